// A formula arrives as a tree of data, and each node becomes a call. Nothing is evaluated.
#let sign(character) = $#symbol(character)$.body

#let operator(node) = {
  let body = sign(node.text)
  if node.stretches { return math.mid(body) }
  if node.size != none { return math.stretch(body, size: node.size * 1em) }
  // Such as the minus of a negative number, or a decimal comma.
  let tight = node.after == 0 and (node.before == 0 or node.text == ",")
  if tight and not node.large { math.class("normal", body) } else { body }
}

#let words(node) = {
  let body = text(node.text)
  body = if node.italic { math.italic(body) } else { math.upright(body) }
  if node.bold { math.bold(body) } else { body }
}

#let indices(node, base, below, above) = {
  if base == none { base = [] }
  if node.place == "left" { math.attach(base, bl: below, tl: above) }
  else if node.place == "right" { math.attach(math.scripts(base), b: below, t: above) }
  else { math.attach(math.limits(base, inline: node.place == "stacked"), b: below, t: above) }
}

#let spanned(node, base) = {
  let over = if node.brace { math.overbrace } else { math.overline }
  let under = if node.brace { math.underbrace } else { math.underline }
  if node.above { over(base) } else { under(base) }
}

#let fenced(node, body) = math.lr({
  // Typst takes the first and the last for the brackets, so a missing one needs a stand-in.
  math.class("opening", if node.left == "" { box() } else { sign(node.left) })
  body
  math.class("closing", if node.right == "" { box() } else { sign(node.right) })
})

#let cells(node, rows) = {
  let point = $&$.body
  let line(row) = row.chunks(2).map(pair => pair.join(point)).join(point + h(2em))
  if node.lines and node.alone { return rows.map(line).join(linebreak()) }
  let placed(cell, side) = if side == "left" { point + cell } else if side == "right" { cell + point } else { cell }
  let rows = rows.map(row => if node.lines { (line(row),) } else { row.zip(node.sides).map(pair => placed(..pair)) })
  math.mat(delim: none, column-gap: 1em, row-gap: 0.35em, ..rows)
}

#let formula(nodes) = {
  []
  for node in nodes {
    let kind = node.type
    let index(name) = if node.at(name) != () { formula(node.at(name)) }
    if kind == "letter" { sign(node.text) }
    else if kind == "upright" { math.upright(text(node.text)) }
    else if kind == "words" { words(node) }
    else if kind == "operator" { operator(node) }
    else if kind == "space" { h(node.width * 1em) }
    else if kind == "fraction" {
      let (above, below) = (formula(node.above), formula(node.below))
      if node.ruled { math.frac(above, below) } else { math.vec(delim: none, above, below) }
    }
    else if kind == "root" { math.root(index("degree"), formula(node.body)) }
    else if kind == "indices" { indices(node, formula(node.base), index("below"), index("above")) }
    else if kind == "accent" { math.accent(formula(node.base), node.mark) }
    else if kind == "spanned" { spanned(node, formula(node.base)) }
    else if kind == "fenced" { fenced(node, formula(node.body)) }
    else if kind == "sized" { (if node.display { math.display } else { math.inline })(formula(node.body), cramped: false) }
    else if kind == "grid" { cells(node, for row in node.rows { (for cell in row { (formula(cell),) },) }) }
  }
}

