// What makes a figure untidy: things that overlap, lines that go astray, and a shape that fits no page.

const LONGEST = 4

const overlap = (a, b) =>
  a.x < b.x + b.width - 0.5 && b.x < a.x + a.width - 0.5 && a.y < b.y + b.height - 0.5 && b.y < a.y + a.height - 0.5
const holds = (a, b) =>
  a.x <= b.x + 0.5 && a.y <= b.y + 0.5 && a.x + a.width >= b.x + b.width - 0.5 && a.y + a.height >= b.y + b.height - 0.5
const liesIn = (node, outer) => !!node.outer && (node.outer === outer || liesIn(node.outer, outer))
const segmentsOf = ({points}) =>
  points.slice(1).map(({x, y}, at) => ({
    x: Math.min(x, points[at].x),
    y: Math.min(y, points[at].y),
    width: Math.abs(x - points[at].x),
    height: Math.abs(y - points[at].y),
  }))
const pairsOf = (all) => all.flatMap((one, at) => all.slice(0, at).map((other) => [one, other]))

function faultsOf({nodes, edges, bounds}) {
  const boxes = nodes.filter(({node}) => node.role === 'top' || node.role === 'nested')
  const ports = nodes.filter(({node}) => node.role === 'port')
  const holders = new Set(boxes.map(({node}) => node.outer))
  const labels = [...nodes, ...edges].filter(({words}) => words.lines.length > 0)
  const said = ({words}) => `"${words.lines.join(' ')}"`
  const faults = []
  for (const [a, b] of pairsOf([...boxes, ...ports]))
    if (overlap(a, b) && !liesIn(a.node, b.node) && !liesIn(b.node, a.node))
      faults.push(`${said(a)} overlaps ${said(b)}`)
  for (const [a, b] of pairsOf(labels))
    if (overlap(a.words, b.words)) faults.push(`${said(a)} is printed over ${said(b)}`)
  for (const label of labels)
    for (const box of [...boxes, ...ports].filter((one) => overlap(label.words, one))) {
      const mayHold = box === label || holders.has(box.node) || (label.node && liesIn(label.node, box.node))
      if (!mayHold || !holds(box, label.words)) faults.push(`${said(label)} lies on ${said(box)}`)
    }
  for (const line of edges) {
    const {from, to} = line.edge
    const isInItsWay = ({node}) =>
      node.shape !== 'lifeline' && !(holders.has(node) && [from, to].some((end) => end === node || liesIn(end, node)))
    const crosses = (box) => segmentsOf(line).some((segment) => overlap(segment, box))
    const touches = (point, end) =>
      point &&
      holds(
        nodes.find(({node}) => node === end),
        {...point, width: 0, height: 0},
      )
    if (!touches(line.points[0], from) || !touches(line.points.at(-1), to)) faults.push('a line misses one of its ends')
    const isAtCorner = (point, end) => {
      const box = boxes.find(({node}) => node === end && /usage|definition/.test(node.shape))
      const isNear = (at, start, length) => [start, start + length].some((side) => Math.abs(at - side) < 3)
      return box && point && isNear(point.x, box.x, box.width) && isNear(point.y, box.y, box.height)
    }
    if (isAtCorner(line.points[0], from) || isAtCorner(line.points.at(-1), to)) faults.push('a line ends at a corner')
    if (segmentsOf(line).some(({width, height}) => width > 1 && height > 1)) faults.push('a line is slanted')
    for (const box of boxes.filter(isInItsWay).filter(crosses)) faults.push(`a line runs through ${said(box)}`)
    for (const label of labels) if (crosses(label.words)) faults.push(`a line runs through the words ${said(label)}`)
  }
  if (Math.max(bounds.width / bounds.height, bounds.height / bounds.width) > LONGEST)
    faults.push(`it measures ${Math.round(bounds.width)} by ${Math.round(bounds.height)}`)
  return faults
}

module.exports = {faultsOf}
