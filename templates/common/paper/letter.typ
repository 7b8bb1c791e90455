#import "blocks.typ": details, draw
#import "sheet.typ": letterhead, masthead, sheets

#let letter(it, key) = sheets(key, it.sender.name + "  ·  " + it.title, {
  set text(11pt)
  show heading.where(level: 1): set text(16pt)
  show heading.where(level: 2): set text(12pt)
  show heading: set block(below: 0.9em)
  masthead(letterhead(it.sender), it.addressee, text(9.5pt, details(it.reference)))
  heading(it.title)
  for each in it.blocks { draw(each) }
})
