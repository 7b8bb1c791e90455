// Lays out a BillView, from billing/documents/bills.py.

#import "/common/paper/blocks.typ": cell-length, data-table, details, emphasised
#import "/common/paper/sheet.typ": accent, fitted, hairline, letterhead, masthead, quiet, sheets, stacked, wrapped

#let _cell-inset = (x: 6pt, y: 3.2pt)

#let _section(title) = heading(level: 2, title)

#let _headline(it) = block(width: 100%, fill: accent, inset: 9pt, radius: 3pt, {
  set text(white)
  stack(
    spacing: 6pt,
    it.label,
    text(if it.amount.len() > 14 { 15pt } else { 23pt }, weight: "bold", it.amount),
    text(10.5pt, weight: "semibold", it.remark),
  )
})

#let _summary(rows) = table(
  columns: (1fr, auto), align: (left, right), inset: (x: 0pt, y: 3.2pt),
  stroke: (_, y) => if y == rows.len() - 1 { (top: 0.7pt + accent) },
  ..rows.slice(0, -1).flatten(), ..rows.last().map(strong),
)

#let _chart(it) = {
  let tallest = 40pt
  let bar(month, colour) = stack(
    spacing: 2pt,
    text(6.5pt, month.short_figure),
    rect(
      width: 10.5pt, height: tallest * month.height / 100,
      fill: if not month.estimated { colour }, stroke: if month.estimated { 0.7pt + colour },
    ),
  )
  _section(it.title)
  set par(leading: 2pt)
  figure(alt: it.description, grid(
    columns: (1fr,) * it.months.len(), rows: (tallest + 7pt, auto), align: (_, y) => center + (bottom, top).at(y),
    ..it.months.slice(0, -1).map(month => bar(month, accent.lighten(50%))),
    bar(it.months.last(), accent),
    grid.hline(stroke: hairline),
    ..it.months.map(month => grid.cell(inset: (top: 3pt), text(6.5pt, quiet, month.label + "\n" + month.year))),
  ))
  if it.legend != "" { block(above: 4pt, par(leading: 3pt, text(7.5pt, quiet, it.legend))) }
}

// The reads stand beside the chart, unless their figures need the whole width.
#let _use(it) = {
  let is-wide = it.reads != none and it.reads.rows.any(row => row.map(cell-length).sum() > 48)
  let reads = {
    _section(it.headings.metering)
    if it.reads != none { text(9pt, data-table(it.reads, inset: (x: 4pt, y: 3pt))) }
  }
  let notes = for note in it.metering_notes { par(text(9pt, wrapped(note))) }
  if is-wide { reads }
  block(above: 10pt, grid(
    columns: (1fr, 3in), column-gutter: 0.25in,
    if is-wide { notes } else { reads + notes },
    _chart(it.chart),
  ))
}

#let _stub(it) = block(width: 100%, height: 1.55in, stroke: (top: (paint: quiet, thickness: 0.6pt, dash: "dashed")), {
  let blank = box(width: 1.1in, height: 15pt, baseline: 4pt, stroke: 0.6pt + quiet)
  place(top, dy: 7pt, grid(
    columns: (1fr, 1fr, 2.5in), column-gutter: 12pt, row-gutter: 9pt, align: top,
    grid.cell(colspan: 3, text(weight: "semibold", accent, it.stub.instruction)),
    fitted(2.2in, 0.95in, 9pt, stacked(it.addressee)),
    fitted(2.2in, 0.95in, 9.5pt, stacked((text(quiet, it.headings.pay_to), ..it.stub.pay_to))),
    fitted(2.5in, 0.95in, 9.5pt, {
      set grid(align: (left + horizon, right + horizon))
      details((..it.stub.details.map(((label, value)) => (label, strong(wrapped(value)))), (it.headings.enclosed, blank)))
    }),
  ))
  place(bottom + right, text(11pt, font: "DejaVu Sans Mono", it.stub.scan_line))
})

#let _top(it) = masthead(
  {
    letterhead(it.sender)
    if it.emergency != "" { block(above: 6pt, strong(it.emergency)) }
    block(above: 1.5em, details(it.service, gap: 0.55em))
  },
  it.addressee,
  {
    block(below: 7pt, heading(it.title))
    details(it.account, gap: 0.5em)
    _headline(it.headline)
    block(above: 4pt, _summary(it.summary))
  },
)

#let bill(it, key) = sheets(key, it.sender.name + "  ·  " + it.reference, {
  set text(9.5pt)
  set par(leading: 0.45em, spacing: 0.7em)
  show heading.where(level: 1): set text(14pt)
  show heading.where(level: 2): set text(10.5pt)
  show heading: set block(above: 10pt, below: 5.5pt)

  _top(it)
  if it.stub != none { place(bottom, float: true, clearance: 8pt, _stub(it)) }
  for notice in it.notices { block(spacing: 3pt, emphasised(notice, padding: 5pt)) }
  _use(it)
  _section(it.headings.charges)
  text(9pt, data-table(it.charges, inset: _cell-inset, before-note: "  "))
  if it.activity != none {
    _section(it.headings.activity)
    text(9pt, data-table(it.activity, inset: _cell-inset))
  }
  if it.messages.len() > 0 {
    _section(it.headings.messages)
    for message in it.messages { par(wrapped(message)) }
  }
  block(above: 9pt, for each in it.small_print { par(text(8pt, quiet, wrapped(each))) })
})
