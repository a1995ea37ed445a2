// The report arrives as JSON and is only ever shown as strings, so users' text cannot be markup.
#let report = json(bytes(sys.inputs.report))
// In a part of a long report: see pdf_parts.py.
#let in-parts = "part" in report
#let doc = report.document
#let accent = rgb("#17456e")
#let muted = luma(90)

#let inline-formulas = for (latex, nodes) in report.inline {
  ((latex): math.equation(alt: latex, formula(nodes)))
}

#let anchor(key) = if key in report.targets [#metadata(none)#label("to:" + key)]
#let link-to(key, body) = if in-parts {
  if key in report.targets { link("place:" + key, body) } else { body }
} else {
  context {
    let found = query(label("to:" + key))
    if found == () { body } else { link(found.first().location(), body) }
  }
}

#let run(part) = {
  if type(part) == str { return part }
  let body = part.text
  if "footnote" in part { return footnote(numbering: _ => body, part.footnote.map(run).join()) }
  if "math" in part { return inline-formulas.at(body) }
  if "code" in part { body = text(font: "DejaVu Sans Mono", size: 0.8em, body) }
  if "italic" in part { body = emph(body) }
  if "bold" in part { body = strong(body) }
  if "subscript" in part { body = sub(typographic: false, body) }
  if "superscript" in part { body = super(typographic: false, body) }
  if "link" in part { body = link(part.link, text(fill: accent, body)) }
  else if "target" in part { body = link-to(part.target, body) }
  body
}
#let runs(parts) = for part in parts { run(part) }
#let marks(list) = if list.len() > 0 { super(typographic: false, list.join(",")) }

#let caption(part) = {
  set text(size: 9.5pt)
  let number = report.numbers.at(part.key, default: none)
  if number != none { strong(number + ". ") }
  runs(part.caption)
}

#let column-heading(column) = {
  runs(column.heading)
  if column.at("unit", default: "") != "" { linebreak(); box("(" + column.unit + ")") }
}

#let cell(column, content, padding) = {
  if type(content) == array { content = content.first() }  // beside its unrounded number
  if type(content) == str { content = (text: if content == "" { () } else { (content,) }) }
  let notes = marks(content.at("marks", default: ()))
  if "numeric" in column {
    box({
      runs(content.text)
      if notes != none { box(width: 0pt, align(left, box(width: 2em, notes))) }
      if padding != "" { hide(padding) }
    })
  } else { runs(content.text); notes }
}

#let data-table(part) = {
  let count = part.columns.len()
  let padding = report.padding.at(part.key)
  let share = report.scales.at(part.key)
  let body = {
    block(sticky: true, below: 0.7em, { anchor(part.key); caption(part) })
    set text(size: share * if count > 8 { 8pt } else { 9pt }, number-width: "tabular")
    set par(justify: false, leading: 0.5em)
    table(
      columns: count,
      // Spread over the page, unless that would leave a few columns far apart.
      column-gutter: if count > 4 { 1fr } else { 1em },
      stroke: none,
      inset: (x: share * if count > 8 { 3.5pt } else { 5pt }, y: 3pt),
      align: (x, y) => {
        let side = if "numeric" in part.columns.at(x) { right } else { left }
        side + if y == 0 { bottom } else { top }
      },
      table.header(
        table.hline(stroke: 0.8pt),
        ..part.columns.map(column-heading),
        table.hline(stroke: 0.4pt),
      ),
      ..for (row, pads) in part.rows.zip(padding) {
        part.columns.zip(row, pads).map(args => cell(..args))
      },
      table.hline(stroke: 0.8pt),
    )
    set text(size: 8.5pt)
    for note in part.at("notes", default: ()) {
      block(above: 0.6em, { if note.mark != "" { marks((note.mark,)); [ ] }; runs(note.text) })
    }
  }
  // A short table stays on one page; a long one runs on, and repeats its headings.
  block(above: 1.5em, below: 1.5em, width: 100%, breakable: part.key not in report.short, body)
}

#let picture(part) = block(breakable: false, above: 1.5em, below: 1.5em, width: 100%, context {
  let source = bytes(report.pictures.at(part.key))
  let natural = measure(image(source, format: "svg"))
  let width = calc.min(16cm, natural.width, 21cm * (natural.width / natural.height))
  anchor(part.key)
  align(center, image(source, format: "svg", width: width, alt: report.described.at(part.key)))
  block(above: 0.6em, caption(part))
})

#let equation(part) = block(width: 100%, breakable: false, layout(room => {
  let body = math.equation(block: true, alt: part.latex, formula(report.displayed.at(part.latex)))
  // One that is too wide is set smaller, since an equation cannot be broken into lines.
  let share = (room.width - 2cm) / calc.max(measure(body).width, 1pt)
  anchor(part.key)
  grid(
    columns: (1cm, 1fr, 1cm),
    align: (left, center + horizon, right + horizon),
    none, text(size: calc.clamp(share, 0.2, 1) * 1em, body), report.numbers.at(part.key, default: none),
  )
}))

#let reference(part) = block(spacing: 0.75em, {
  set par(justify: false)
  anchor(part.key)
  grid(columns: (2.4em, 1fr), report.numbers.at(part.key, default: none), runs(part.text))
})

#let title-block = {
  let institutes = doc.at("institutes", default: ())
  set par(justify: false)
  v(1.2cm)
  text(size: 11pt, fill: muted, doc.at("kind", default: ""))
  block(above: 1.2em, text(size: 24pt, weight: "bold", fill: accent, doc.code))
  block(above: 1em, text(size: 16pt, hyphenate: false, doc.title))
  block(above: 1.4em, text(size: 11pt, report.edition))
  for credit in report.credits { block(above: 0.8em, text(size: 11pt, credit)) }
  line(length: 100%, stroke: 0.8pt + accent)
  par(doc.at("authors", default: ()).map(author => {
    let place = institutes.position(name => name == author.institute)
    box({ author.name; if place != none { marks((str(place + 1),)) } })
  }).join(", "))
  set text(size: 9pt)
  for (index, name) in institutes.enumerate() {
    block(spacing: 0.55em, { if "authors" in doc { marks((str(index + 1),)); [ ] }; name })
  }
}

#let section(part) = {
  let numbering = if part.number != "" { (..) => part.number }
  let title = heading(level: part.level, outlined: part.listed, numbering: numbering, part.title)
  if in-parts or part.key in report.targets [#title#label("to:" + part.key)] else { title }
}

#let blocks(parts, outermost: false) = for (index, part) in parts.enumerate() {
  if part.type == "contents" or part.at("on_new_page", default: false) { pagebreak(weak: true) }
  if in-parts and outermost [#metadata(index)<piece>]
  if part.type == "paragraph" {
    // The sentence that opens a section stays with the table or figure that it announces.
    let next = parts.at(index + 1, default: (type: none)).type
    let opens = index == 0 or parts.at(index - 1).type == "section"
    let announces = opens and next in ("table", "figure", "picture")
    block(sticky: announces or next == "equation", par(runs(part.text)))
  }
  else if part.type == "title" { title-block }
  else if part.type == "contents" { outline(title: "Contents", depth: 2, indent: 1.4em) }
  else if part.type == "section" { section(part) }
  else if part.type == "heading" { block(sticky: true, above: 1.2em, strong(runs(part.text))) }
  else if part.type == "table" { data-table(part) }
  else if part.type in ("figure", "picture") { picture(part) }
  else if part.type == "equation" { equation(part) }
  else if part.type == "reference" { reference(part) }
  else if "first_number" in part { enum(start: part.first_number, ..part.items.map(blocks)) }
  else { list(..part.items.map(blocks)) }
}

#let notice = doc.at("notice", default: "")
#let top-margin = 2.7cm
#let page-number() = here().page() + if in-parts { report.part.pages_before } else { 0 }
#set document(title: doc.code + ": " + doc.title, date: none)
#set text(font: ("Libertinus Serif", "STIXGeneral", "DejaVu Serif"), size: 10.5pt, lang: "en", region: "gb")
// Ligatures would spoil searching and copying.
#set text(ligatures: false)
#set par(justify: true, leading: 0.62em, spacing: 1em)
#set page(
  paper: "a4",
  margin: (x: 2.5cm, top: top-margin, bottom: 2.5cm),
  header: context if page-number() > 1 {
    set text(size: 8.5pt, fill: muted)
    doc.code; h(1fr); report.edition
    v(-0.6em); line(length: 100%, stroke: 0.4pt + muted)
  },
  footer: context {
    set text(size: 8.5pt, fill: muted)
    text(fill: rgb("#9b1c1c"), notice); h(1fr)
    if in-parts { numbering("1 / 1", page-number(), report.part.pages_in_all) }
    else { counter(page).display("1 / 1", both: true) }
  },
)
#show heading: it => block(sticky: true, above: if it.level == 1 { 1.9em } else { 1.5em }, below: 0.9em, {
  set text(size: (13pt, 11.5pt, 10.5pt).at(calc.min(it.level, 3) - 1), fill: accent)
  if it.numbering != none { (it.numbering)(); h(0.7em) }
  it.body
})
#show math.equation: set text(font: ("New Computer Modern Math", "Libertinus Serif", "STIXGeneral"))
// A unit such as mol/kg stays on one line.
#show regex("\\b[a-zA-Zµμ]{1,4}/[a-zA-Zµμ]{1,3}\\b"): box
#show footnote.entry: set text(size: 8.5pt)
#show outline.entry.where(level: 1): set block(above: 0.9em)
#let key-of(element) = str(element.label).slice("to:".len())
#let address(element) = if in-parts { "place:" + key-of(element) } else { element.location() }
#show outline.entry: it => link(address(it.element), it.indented(
  if it.prefix() != none { box(width: auto, it.prefix()) }, it.inner(), gap: 0.7em,
))

#blocks(report.pieces, outermost: true)

#if in-parts {
  [#metadata(none)<end>]
  context {
    let at-top(mark) = mark.location().position().y < top-margin + 0.01pt
    let last = query(<piece>).rev().find(at-top)
    let places = (:)
    for element in query(selector(heading).or(metadata)) {
      if element.has("label") and str(element.label).starts-with("to:") {
        let at = element.location().position()
        places.insert(key-of(element), (at.page, at.x.pt(), at.y.pt()))
      }
    }
    [#metadata((
      pages: locate(<end>).page(),
      last_at_top: if last != none { (piece: last.value, page: last.location().page()) },
      places: places,
    ))<layout>]
  }
  // On one last page, which is thrown away.
  if report.part.elsewhere != () {
    page(height: auto, for part in report.part.elsewhere { counter(page).update(part.page); section(part) })
  }
}
