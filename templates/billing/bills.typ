#import "/common/paper/sheet.typ": data, house-style
#import "bill.typ": bill

#show: house-style

#for (index, each) in data.content.bills.enumerate() {
  if data.content.two_sided and index > 0 { pagebreak(to: "odd", weak: true) }
  bill(each, "bill-" + str(index))
}
