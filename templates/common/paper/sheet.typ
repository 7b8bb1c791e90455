// The page, the type and the letterhead that every document shares.

#let data = json(bytes(sys.inputs.data))

#let accent = rgb("#17457a")
#let quiet = rgb("#4d5663")
#let wash = rgb("#edf2f8")
#let hairline = 0.4pt + rgb("#c3cad4")

#let margin = 0.6in

#let house-style(body) = {
  set document(title: data.title, date: none)
  set page(paper: "us-letter", margin: margin)
  set text(font: "Libertinus Serif", lang: data.language, number-width: "tabular", ligatures: false)
  show heading: set text(fill: accent)
  body
}

// Text in which a word too long for a whole line, such as an identifier, may break anywhere.
#let _long-word = regex("\S{14,}")
#let wrapped(words) = if type(words) != str or not words.contains(_long-word) { words } else {
  show _long-word: word => box(word.text.clusters().chunks(2).map(array.join).join(box()))
  words
}

// One document's pages, numbered by themselves. `key` is unique within the file.
#let sheets(key, running-title, body) = {
  let (first, last) = (label(key + "-first"), label(key + "-last"))
  let header = context {
    let before = locate(first).page() - 1
    let number = here().page() - before
    let count = data.page_label
      .replace("%(page)s", str(number))
      .replace("%(pages)s", str(locate(last).page() - before))
    set text(8pt, quiet)
    grid(columns: (1fr, auto), gutter: 1em, if number > 1 { running-title }, count)
  }
  page(header: header, header-ascent: 9pt)[#metadata(none)#first#body#metadata(none)#last]
}

// Sets text smaller, as far as is needed to keep it within a box.
#let fitted(width, height, size, body) = context {
  let at(size) = block(width: width, text(size, body))
  let size = size
  while size > 4pt and measure(at(size)).height > height { size -= 0.5pt }
  at(size)
}

#let stacked(lines) = lines.map(wrapped).join(linebreak())

#let letterhead(sender) = {
  block(below: 7pt, text(if sender.name.len() > 40 { 13pt } else { 19pt }, accent, weight: "bold", sender.name))
  block(above: 0pt, text(9pt, quiet, sender.lines.join("  ·  ")))
}

// Folded in three, a sheet shows this area through the window of a No. 10 envelope.
#let window = (left: 0.95in, top: 2.15in, width: 3.4in, height: 0.9in)

// The top of a first page: `above` the address, and `beside` it where the window cannot reach.
#let masthead(above, addressee, beside) = grid(
  columns: (5.4in - margin, 1fr),
  if addressee.len() == 0 { pad(right: 0.25in, above) } else {
    let room = window.top - margin
    block(height: room, below: 0pt, fitted(4.55in, room - 0.15in, 9.5pt, above))
    block(height: window.height + 0.1in, above: 0pt, inset: (left: window.left - margin), {
      set par(leading: 0.45em)
      fitted(window.width, window.height, 11pt, stacked(addressee))
    })
  },
  beside,
)
