// A supplier's document. Users' text comes as JSON strings, which Typst never reads as markup.
#let order = json(bytes(sys.inputs.data))
#let (year, month, day) = order.made
#let quiet = text.with(size: 8.5pt, fill: luma(70))

// A word that is wider than its place may break anywhere. Thai has no spaces, and breaks by itself.
#let fitted(width, words) = if words.split().any(word => word.clusters().len() * 3.3mm > width) {
  show regex("[\S--\p{Thai}]{4,}"): word => context {
    if measure(word).width > width { word.text.clusters().map(box).join() } else { word }
  }
  words
} else { words }

#set document(title: "Order of " + order.date, date: datetime(year: year, month: month, day: day))
#set text(font: json(bytes(sys.inputs.fonts)), size: 10pt, ligatures: false)
#set page(
  paper: "a4",
  margin: (x: 14mm, top: 16mm, bottom: 28mm),
  footer: context quiet({
    let name = order.shop.name.clusters()
    [Order of #order.date]
    if name != () [, from #name.slice(0, calc.min(name.len(), 35)).join()#if name.len() > 35 […]]
    h(1fr)
    [Page #counter(page).display() of #counter(page).final().first()]
  }),
)

#let party(title, who) = if who.name != "" or who.lines != () {
  quiet(title)
  for line in (strong(fitted(80mm, who.name)), ..who.lines.map(fitted.with(80mm))) {
    linebreak()
    line
  }
}

#text(size: 20pt, strong[Order]) #h(1fr) #order.date
#grid(
  columns: (1fr, 1fr),
  gutter: 10mm,
  party([To], order.supplier), party([From, and deliver to], order.shop),
)

#if sys.inputs.lacks_glyphs == "true" {
  block(stroke: 0.5pt, inset: 6pt, width: 100%)[
    Some characters could not be printed, and are shown as boxes. Please go by the codes, or ask us
    for this order as a spreadsheet.
  ]
}

#if order.deliveries == () {
  v(4mm)
  text(size: 13pt, strong[Nothing is ordered today.])
} else {
  quiet[Prices are those in our records. Please tell us if yours differ, or if anything is short.]
}

#for delivery in order.deliveries {
  let code(body) = if order.has_codes { (body,) } else { () }
  let first = code(none).len()
  let sum(title, cases, amount) = (
    table.cell(colspan: first + 2, title), cases, table.cell(colspan: 4, amount),
  )
  v(4mm)
  table(
    columns: (..code(29mm), 1fr, 21mm, auto, 18mm, 20mm, auto, auto),
    align: (x, _) => if x < first + 2 { left } else { right },
    stroke: (_, y) => (bottom: if y == 1 { 0.7pt } else if y > 1 { 0.3pt + luma(170) }),
    inset: (x: 1.4mm, y: 1.8mm),
    table.header(
      table.cell(colspan: first + 7, text(size: 13pt, strong[Deliver on #delivery.date])),
      ..(
        ..code[Your code], [Item], [Our code], [Cases], [Case size], [Quantity], [Unit price],
        [Amount],
      ).map(quiet),
    ),
    ..delivery.lines.map(line => (
      ..code(fitted(26mm, line.code)),
      fitted(if order.has_codes { 40mm } else { 68mm }, line.name),
      quiet(fitted(18mm, line.id)),
      strong(line.cases),
      fitted(15mm, line.size),
      (if line.cases == "" { strong } else { text })(fitted(17mm, line.quantity)),
      line.price,
      line.amount,
    ).map(table.cell.with(breakable: line.values().sum().len() > 300))).flatten(),
    table.hline(stroke: 0.7pt),
    ..if delivery.fee != none {
      sum([Goods], none, delivery.value) + sum([Delivery fee], none, delivery.fee)
    },
    ..sum(strong[Total, #delivery.count], strong(delivery.cases), strong(delivery.total)),
  )
}

#if order.deliveries.len() > 1 {
  align(right, strong[All deliveries #h(4mm) #order.total #h(1mm)])
}
