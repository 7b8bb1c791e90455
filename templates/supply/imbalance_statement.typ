#import "/common/paper/blocks.typ": data-table, details, draw
#import "/common/paper/sheet.typ": data, house-style, letterhead, masthead, quiet, sheets

#show: house-style

#let (letter, chart, days) = data.content

#sheets("statement", letter.sender.name + "  ·  " + letter.title, {
  set text(10.5pt)
  show heading.where(level: 1): set text(16pt)
  show heading.where(level: 2): set text(12pt)
  show heading: set block(below: 0.9em)
  masthead(letterhead(letter.sender), letter.addressee, text(9.5pt, details(letter.reference)))
  heading(letter.title)
  for each in letter.blocks { draw(each) }
  pagebreak(weak: true)
  heading(level: 2, chart.title)
  image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.title + ". " + chart.legend)
  text(9pt, quiet, chart.legend)
  text(9pt, data-table(days, inset: (x: 0.8em, y: 0.42em)))
})
