// The blocks of common/paper/blocks.py.

#import "sheet.typ": accent, hairline, quiet, wash, wrapped

#let details(pairs, gap: 0.6em) = {
  let shown = pairs.filter(((_, value)) => value != "")
  grid(
    columns: (auto, 1fr), column-gutter: 1.2em, row-gutter: gap,
    ..shown.map(((label, value)) => (text(quiet, label), wrapped(value))).flatten(),
  )
}

#let _cell(cell, before-note) = if type(cell) == str { wrapped(cell) } else {
  if cell.text != "" { wrapped(cell.text) }
  if cell.text != "" and cell.note != "" { before-note }
  if cell.note != "" { text(0.86em, quiet, wrapped(cell.note)) }
}

#let cell-length(cell) = if type(cell) == str { cell.len() } else {
  calc.max(cell.text.len(), cell.note.len())
}

// Columns of short cells take what they need; the first and any wordy ones share the rest.
#let _width(it, x) = {
  let is-wordy = it.rows.any(row => cell-length(row.at(x, default: "")) > 32)
  if x == 0 { 4fr } else if is-wordy { 3fr } else { auto }
}

#let data-table(it, inset: (x: 0.6em, y: 0.5em), before-note: linebreak()) = {
  let count = it.headers.len()
  let row(cells) = if cells.len() == 1 and count > 1 {
    let subheading = text(accent, weight: "semibold", _cell(cells.first(), before-note))
    (table.header(level: 2, table.cell(colspan: count, align: left, subheading)),)
  } else { cells.map(cell => _cell(cell, before-note)) }
  set par(leading: 0.4em)
  set table.cell(breakable: false)
  table(
    columns: range(count).map(x => _width(it, x)),
    align: range(count).map(x => if x in it.figures { right } else { left }),
    inset: inset,
    stroke: (x: none, top: none, bottom: hairline),
    fill: (_, y) => if y == 0 { wash },
    table.header(..it.headers.map(header => text(0.9em, accent, weight: "semibold", header))),
    ..it.rows.map(row).flatten(),
    ..if it.total.len() > 0 {
      let cells = it.total.map(each => table.cell(stroke: (top: 0.7pt + accent, bottom: none), strong(each)))
      (table.footer(repeat: false, ..cells),)
    },
  )
}

#let emphasised(it, padding: 0.9em) = block(
  width: 100%, inset: padding, fill: wash, stroke: (left: 2.5pt + accent),
  [#strong(it.title) #wrapped(it.text)],
)

#let _signatures(labels) = block(breakable: false, grid(
  columns: (1fr, 1fr), column-gutter: 2.5em,
  ..labels.map(label => pad(top: 3em, block(
    width: 100%, stroke: (top: 0.6pt), inset: (top: 0.45em), text(0.85em, quiet, label),
  ))),
))

#let draw(it) = (
  Heading: () => heading(level: 2, it.text),
  Paragraph: () => par(wrapped(it.text)),
  Bullets: () => list(..it.points.map(wrapped)),
  Details: () => details(it.values.pairs()),
  Table: () => text(0.9em, data-table(it)),
  Box: () => emphasised(it),
  Signatures: () => _signatures(it.labels),
).at(it.kind)()
