// What a person sees of a project's diagrams, read from SysON's own JSON with none of syson-sync's keys.
import {subtrees} from '../../src/model/element'
import {namePath} from '../../src/model/names'
import {OpenDiagram} from '../../src/syson/project/open-diagram'
import {rootsOf} from '../../src/syson/project/project-zip'

const styled = (one) => one && [one.customizedStyleProperties?.toSorted() ?? [], one.style]

/** Opens each diagram first, since SysON refreshes one only then. */
export async function looks({project}) {
  const open = []
  for (const {id, content} of (await project.snapshot()).diagrams)
    if (content.nodes) open.push(await OpenDiagram.open(project, id))
  await project.untilSaved()
  return looksIn(await project.snapshot().finally(() => open.forEach((one) => one.close())))
}

/** Gives a list of looks for each identity. */
export function looksIn({documents, diagrams}) {
  const elements = new Map(subtrees(rootsOf(documents)).map((one) => [one.id, one]))
  const nameOf = (id) => (elements.has(id) ? namePath(elements.get(id)).join('::') : id)
  const found = new Map()
  const add = (identity, look) => found.set(identity, [...(found.get(identity) ?? []), look])
  for (const {name, targetId, content} of diagrams) {
    const place = `${nameOf(targetId)} "${name}"`
    for (const {targetObjectId, width, hidden, index} of content.columns ?? [])
      add(`${place} column ${targetObjectId}`, {state: [hidden, index], numbers: [width]})
    if (!content.nodes) continue
    const {nodeLayoutData, edgeLayoutData} = content.layoutData
    const identities = new Map()
    const visit = (node, outer, targetId = undefined) => {
      const label = node.insideLabel ?? node.outsideLabels[0]
      const step = node.targetObjectId === targetId ? label?.text : `${nameOf(node.targetObjectId)} ${node.type}`
      const identity = `${outer} / ${step}`
      identities.set(node.id, identity)
      const {position, size} = nodeLayoutData[node.id] ?? {}
      const chosen = [node, label].map((one) => one?.customizedStyleProperties?.length > 0 && styled(one))
      const numbers = position ? [position.x, position.y, size.width, size.height] : []
      if (node.state !== 'Hidden')
        add(identity, {
          kind: node.descriptionId,
          state: [node.state, node.pinned, node.collapsingState, chosen],
          numbers,
        })
      for (const child of [...node.borderNodes, ...node.childNodes]) visit(child, identity, node.targetObjectId)
    }
    for (const node of content.nodes) visit(node, place)
    for (const edge of content.edges.filter(({state}) => state !== 'Hidden')) {
      const ends = [edge.sourceId, edge.targetId].map((id) => identities.get(id) ?? 'an edge')
      const numbers = (edgeLayoutData[edge.id]?.bendingPoints ?? []).flatMap(({x, y}) => [x, y])
      const chosen = edge.customizedStyleProperties?.length > 0 && styled(edge)
      add(`edge ${edge.style.sourceArrow} ${edge.style.targetArrow} ${ends.join(' -> ')}`, {
        kind: edge.descriptionId,
        state: [edge.state, chosen],
        numbers,
      })
    }
  }
  return found
}

/** `lacking` are those that the copy has not in the same state and within a pixel. `recast` counts those of another kind. */
export function agreement(original, copy) {
  const isSame = (a, b) =>
    JSON.stringify(a.state) === JSON.stringify(b.state) &&
    a.numbers.every((number, at) => Math.abs(number - b.numbers[at]) <= 1)
  let recast = 0
  const lacking = [...original].flatMap(([identity, all]) => {
    const free = [...(copy.get(identity) ?? [])]
    return all.flatMap((look) => {
      const at = free.findIndex((other) => isSame(look, other))
      if (at >= 0 && free.splice(at, 1)[0].kind !== look.kind) recast++
      return at >= 0 ? [] : `${identity}${copy.has(identity) ? ' differs' : ' is missing'}`
    })
  })
  return {total: [...original.values()].flat().length, lacking, recast}
}
