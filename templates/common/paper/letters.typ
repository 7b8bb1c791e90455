#import "letter.typ": letter
#import "sheet.typ": data, house-style

#show: house-style

#for (index, each) in data.content.enumerate() { letter(each, "letter-" + str(index)) }
