#import "/common/paper/letter.typ": letter
#import "/common/paper/sheet.typ": data, house-style
#import "bill.typ": bill

#show: house-style

#for (index, each) in data.content.covers.enumerate() { letter(each, "cover-" + str(index)) }
#for (index, each) in data.content.bills.enumerate() { bill(each, "bill-" + str(index)) }
