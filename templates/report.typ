// Renders cosim/report/content.py, as report.html.j2 does. Its text comes as data, never as markup.

#let (ink, navy, quiet) = (rgb("#1c2530"), rgb("#12395b"), rgb("#5b6670"))
#let (rule, tint) = (rgb("#dde2e7"), rgb("#eef4f9"))
#let serif(size, body, ..style) = text(
  font: ("Libertinus Serif", "DejaVu Serif"), size: size, fill: navy, ..style, body,
)
#let small(body) = text(size: 7.2pt, fill: quiet, body)
#let signed(figure) = figure.replace("-", "−")
#let label(body) = text(size: 6.4pt, weight: "bold", fill: quiet, tracking: 0.5pt, upper(body))

#set text(font: "DejaVu Sans", size: 8.8pt, fill: ink, lang: "en")
#set par(leading: 0.62em, spacing: 1em)
// A long file name or a word with no spaces may break anywhere, rather than leave its cell.
#show regex("[^\s\u{200B}]{30,}"): word => word.text.clusters().join(sym.zws)
#show regex("(\b\w{1,4}|[^\s\w])/\w{1,4}\b"): box // such as €/kWh
#show heading.where(level: 1): it => block(below: 11pt, serif(24pt, weight: "regular", it.body))
#show heading.where(level: 2): it => block(
  width: 100%, above: 20pt, below: 9pt, inset: (bottom: 5pt), stroke: (bottom: 0.6pt + rule),
  sticky: true, serif(15pt, weight: "regular", it.body),
)
#show heading.where(level: 3): it => block(above: 14pt, sticky: true, text(8.8pt, navy, it.body))

#let bar(b) = box(width: 100%, height: 6.5pt, {
  for (start, end, colour) in b.spans {
    place(top + left, dx: start * 100%, rect(width: calc.max(end - start, 0.003) * 100%, height: 100%, fill: rgb(colour)))
  }
  if b.zero != none {
    place(top + left, dx: b.zero * 100%, dy: -3pt, line(angle: 90deg, length: 12.5pt, stroke: 0.5pt + quiet))
  }
  if b.dot != none {
    place(top + left, dx: b.dot * 100% - 2.25pt, dy: 1pt, circle(radius: 2.25pt, fill: ink, stroke: 0.5pt + white))
  }
})

#let legend(b) = if b.legend.len() > 0 {
  let key((colour, name)) = box[#box(square(size: 5.5pt, fill: rgb(colour))) #name]
  block(above: 7pt, below: 7pt, sticky: b.kind == "Figure", text(7.2pt, b.legend.map(key).join(h(1.5em, weak: true))))
}

#let caption(b) = if b.caption != "" { block(above: 6pt, small(b.caption)) }

#let data-table(b) = context {
  set text(7.6pt)
  let kinds = b.columns.map(c => c.holds)
  let numbers = kinds.filter(kind => kind == "number").len()
  let rows = b.rows.filter(row => row.style != "group")
  // A column of numbers is as wide as its widest figure, or the longest word of its heading.
  let width((at, c)) = if c.holds == "text" { c.width * 1fr } else if c.holds == "bar" {
    if numbers > 3 { 19% } else { 34% }
  } else {
    let texts = c.heading.split(" ").map(word => text(6.8pt, strong(word)))
    texts += rows.map(row => text(7.6pt, signed(row.cells.at(at))))
    calc.max(if numbers > 4 and "bar" in kinds { 40pt } else if numbers > 2 { 50pt } else { 70pt }, ..texts.map(t => measure(t).width)) + 10pt
  }
  let cells(row) = if row.style == "group" {
    table.header(level: 2, table.cell(
      colspan: kinds.len(), inset: (top: 9pt), text(navy, weight: "bold", row.cells.first()),
    ))
  } else {
    row.cells.zip(kinds).enumerate().map(((at, (cell, kind))) => table.cell(
      fill: if row.style == "chosen" { tint },
      breakable: false,
      if kind == "bar" { bar(cell) } else {
        let bold = row.style == "sum" or (row.style == "chosen" and at == 0)
        text(weight: if bold { "bold" } else { "regular" }, if kind == "number" { signed(cell) } else { cell })
      },
    ))
  }
  block(breakable: b.rows.len() > 24, above: 10pt, below: 14pt, {
    table(
      columns: b.columns.enumerate().map(width),
      align: (x, y) => (if kinds.at(x) == "number" { right } else { left })
        + if y == 0 { bottom } else if numbers == 0 { top } else { horizon },
      inset: (x: 4pt, y: 4pt),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.4pt + rule }, top: if y == 1 { 0.7pt + navy }),
      table.header(..b.columns.map(c => text(6.8pt, quiet, weight: "bold", c.heading))),
      ..b.rows.map(cells).flatten(),
    )
    legend(b)
    caption(b)
  })
}

#let chart-grid(b, zoom: 1) = block(breakable: b.panels.len() > 4, above: 10pt, below: 12pt, {
  legend(b)
  grid(
    columns: (zoom * (50% - 7pt),) * 2, column-gutter: 14pt, row-gutter: 11pt, align: bottom,
    ..b.panels.map(p => block(breakable: false, {
      block(below: 4pt, text(7.2pt, weight: "bold", p.title))
      image(bytes(p.svg), format: "svg", width: 100%, alt: p.title)
    })),
  )
  caption(b)
})

#let conclusion(b) = block(width: 100%, fill: tint, inset: 12pt, above: 12pt, {
  label(b.label)
  block(above: 9pt, below: 12pt, par(leading: 8pt, serif(18pt, weight: "bold", b.headline)))
  par(b.text)
  if b.key_figures.len() > 0 {
    if b.key_figures_caption != "" { block(above: 13pt, below: 6pt, small(emph(b.key_figures_caption))) } else { v(3pt) }
    let across = if b.key_figures.len() < 6 { b.key_figures.len() } else { 4 }
    layout(room => {
      let widest = calc.max(..b.key_figures.map(t => measure(serif(16pt, weight: "bold", t.value)).width))
      let size = 16pt * calc.min(1, (room.width / across - 12pt) / widest)
      let key-figure(t) = block(
        width: 100%, inset: (top: 5pt), stroke: (top: 0.6pt + rgb("#b9c9d8")),
        stack(spacing: 5pt, small(t.label), serif(size, weight: "bold", t.value), text(6.4pt, quiet, t.detail)),
      )
      grid(columns: (1fr,) * across, gutter: 8pt, ..b.key_figures.map(key-figure))
    })
  }
})

#let bullet-list(b) = block(
  width: 100%, above: 12pt,
  ..if b.caution { (fill: rgb("#fdf7ea"), stroke: (left: 2pt + rgb("#e69f00")), inset: 10pt) },
  {
    set text(if b.caution { 8.4pt } else { 7.6pt })
    if b.title != "" { block(below: 7pt, sticky: true, label(b.title)) }
    list(spacing: 0.8em, ..b.entries)
  },
)

#let render(b) = if b.kind == "Paragraph" {
  if b.style == "heading" { heading(level: 3, outlined: false, b.text) } else {
    block(sticky: true, if b.style == "small" { small(b.text) } else { b.text })
  }
} else if b.kind == "DefinitionList" {
  set text(8.4pt)
  let entry((name, line)) = (text(navy, weight: "bold", name), line)
  grid(columns: (auto, 1fr), column-gutter: 12pt, row-gutter: 6.5pt, ..b.entries.map(entry).flatten())
} else {
  (Conclusion: conclusion, BulletList: bullet-list, Table: data-table, Figure: chart-grid).at(b.kind)(b)
}

#let sections(all, pattern) = for (at, s) in all.enumerate() {
  heading(level: 2)[#box(width: 1.6em, text(rgb("#8a939c"), numbering(pattern, at + 1)))#s.title]
  s.blocks.map(render).join()
}

#if "figures" in sys.inputs {
  set page(width: 190mm, height: auto, margin: 7mm, fill: white)
  json(bytes(sys.inputs.figures)).map(render).join(pagebreak())
} else {
  let r = json(bytes(sys.inputs.report))
  set document(title: r.title, author: if r.author == "" { () } else { r.author }, date: none)
  set page(
    paper: "a4", margin: (x: 17mm, top: 16mm, bottom: 19mm),
    footer: context small(grid(
      columns: (1fr, auto), gutter: 2em, r.title, counter(page).display("1 / 1", both: true),
    )),
  )
  let first-page(zoom) = {
    heading(level: 1, if r.title.clusters().len() > 48 { text(17pt, r.title) } else { r.title })
    line(length: 100%, stroke: 1.2pt + navy)
    block(above: 9pt, grid(
      columns: r.byline.len(), column-gutter: 24pt,
      ..r.byline.map(((name, line)) => stack(spacing: 5pt, label(name), line)),
    ))
    r.opening.map(b => if b.kind == "Figure" { chart-grid(b, zoom: zoom) } else { render(b) }).join()
  }
  // The roof figure shrinks, so that page one still fits when there are many warnings.
  context {
    let fits(zoom) = measure(first-page(zoom), width: 176mm).height < 260mm
    first-page((..(1, 0.8, 0.6).filter(fits), 1).first())
  }
  if r.sections.len() > 0 { pagebreak() }
  sections(r.sections, "1")
  if r.appendix.len() > 0 {
    pagebreak()
    heading(level: 1)[Appendix]
    sections(r.appendix, "A")
  }
}
