/** Lays out both versions of a picture as one, so that what has not changed has the same place in both. */
import {figureFrom, type Figure} from '../../diagram/layout/figure'
import {laidOut} from '../../diagram/layout/figures'
import {wordsOf, type Words} from '../../diagram/layout/words'
import type {SceneNode} from '../../diagram/scene/scene'
import type {SceneEdge} from '../../diagram/scene/scene-edges'
import type {ShownDiagram} from '../../diagram/scene/shown'

const longer = (first: string, second = ''): string => (second.length > first.length ? second : first)

/** All that either side has, under the newer side's keys. Each label is the longer of its two versions. */
function unionOf(before: ShownDiagram, after: ShownDiagram, keyOf: (key: string) => string): ShownDiagram {
  const nodes = new Map<string | undefined, SceneNode>()
  const edges = new Map<string, SceneEdge>()
  for (const [side, key] of [
    [after, (own: string): string => own],
    [before, keyOf],
  ] as const) {
    for (const node of side.nodes) {
      const known = nodes.get(key(node.key))
      if (known) known.label = longer(known.label, node.label)
      else nodes.set(key(node.key), {...node, key: key(node.key), outer: nodes.get(node.outer && key(node.outer.key))})
    }
    for (const edge of side.edges) {
      const [known, from, to] = [edges.get(key(edge.key)), nodes.get(key(edge.from.key)), nodes.get(key(edge.to.key))]
      if (known) known.label = longer(known.label, edge.label)
      else if (from && to) edges.set(key(edge.key), {...edge, key: key(edge.key), from, to})
    }
  }
  return {...after, nodes: [...nodes.values()], edges: [...edges.values()]}
}

/** Another label in the room that was made for these words. */
function relabelled(room: Words, label: string): Words {
  const isOneLine = room.lines.length <= label.split('\n').length
  const words = wordsOf(label, room.size, isOneLine ? Infinity : room.width + 1, room.align)
  return {...words, x: room.x, y: room.y, width: room.width}
}

export async function sharedFigures(
  before: ShownDiagram,
  after: ShownDiagram,
  keys: ReadonlyMap<string, string>,
): Promise<{before: Figure; after: Figure}> {
  const keyOf = (key: string): string => keys.get(key) ?? key
  const whole = await laidOut(unionOf(before, after, keyOf))
  const [nodes, edges] = [
    new Map(whole.nodes.map((one) => [one.node.key, one])),
    new Map(whole.edges.map((one) => [one.edge.key, one])),
  ]
  const figureOf = (side: ShownDiagram, key: (key: string) => string): Figure =>
    figureFrom(
      side.view,
      side.nodes.flatMap((node) => {
        const laid = nodes.get(key(node.key))
        return laid
          ? {...laid, node, words: laid.node.label === node.label ? laid.words : relabelled(laid.words, node.label)}
          : []
      }),
      side.edges.flatMap((edge) => {
        const laid = edges.get(key(edge.key))
        return laid
          ? {...laid, edge, words: laid.edge.label === edge.label ? laid.words : relabelled(laid.words, edge.label)}
          : []
      }),
    )
  return {before: figureOf(before, keyOf), after: figureOf(after, (key) => key)}
}
