/** What is shown of the nodes and edges that no file has heard of. */
import type {Wish} from '../../../diagram/file/arrangement'
import type {Terms} from '../../../diagram/file/terms'
import {endsOf} from '../../../diagram/meaning/ends'
import {insideOfView} from '../../../diagram/meaning/pictures'
import {counterpartsOf, surplusEdgeTest} from '../../../diagram/scene/counterparts'
import {filteredOut, isEdge, kindOfView} from '../../../diagram/scene/exposure'
import {firstStates, FREE_COMPARTMENTS, type Looked} from '../../../diagram/scene/first-states'
import {isStartOrDone} from '../../../diagram/scene/notation'
import type {SceneNode} from '../../../diagram/scene/scene'
import type {SceneEdge} from '../../../diagram/scene/scene-edges'
import type {ShownDiagram} from '../../../diagram/scene/shown'
import {hasInsideAid, subjectOf} from '../../../model/members'
import {nameOf} from '../../../model/names'
import {kindOf} from '../../../sysml/describe'
import {isList, labelOf} from '../../../syson/project/representation'
import type {NodeItem, Reading} from '../../compare/diagrams/reading'
import {dropEdit, type Edit} from './edits'

export type IsNew = (item: NodeItem) => boolean

/** The picture that a diagram is to show, if it shows an inside. */
export function intendedIn({owner}: Reading, terms: Terms): ShownDiagram | undefined {
  return hasInsideAid(owner) ? insideOfView(owner, terms) : undefined
}

function lookedAt({drawn}: Reading, isNew: IsNew): Looked[] {
  return [...drawn.values()].flatMap((item) => {
    if (item.kind !== 'node') return []
    const {node, outer} = item
    const state = {isList: isList(node), isHidden: node.modifiers.includes('Hidden'), isNew: isNew(item)}
    return {...item, ...state, label: labelOf(node)?.text ?? '', outerKey: outer?.key}
  })
}

/** A `start` or `done` says nothing if SysON cannot draw the line to it. */
function looseMarkers({drawn}: Reading, isNew: IsNew): Wish[] {
  const ends = new Set([...drawn.values()].flatMap((item) => (item.kind === 'edge' ? [item.from, item.to] : [])))
  return [...drawn.values()].flatMap((item) =>
    item.kind === 'node' && item.role === 'nested' && isStartOrDone(item.element) && isNew(item) && !ends.has(item)
      ? {key: item.key, name: 'hidden', value: ''}
      : [],
  )
}

export function firstShown(reading: Reading, terms: Terms, isNew: IsNew): Wish[] {
  const [{owner}, picture] = [reading, intendedIn(reading, terms)]
  const kind = picture?.kind ?? kindOfView(owner)
  const states = firstStates(kind, filteredOut(owner), lookedAt(reading, isNew), picture?.nodes)
  return picture ? [...states, ...looseMarkers(reading, isNew)] : states
}

export function surplusEdges(reading: Reading, terms: Terms, isNew: (key: string) => boolean): Wish[] {
  const isSurplus = surplusEdgeTest(intendedIn(reading, terms))
  return [...reading.drawn.values()].flatMap(({kind, key, element, isVisible}) =>
    kind === 'edge' && isVisible && isNew(key) && isSurplus(element) ? {key, name: 'hidden', value: ''} : [],
  )
}

/** SysON has a `start` or a `done` only where one is dropped. This drops them into the boxes that are new. */
export function markerDrops(reading: Reading, terms: Terms, isNew: IsNew): Edit[] {
  const picture = intendedIn(reading, terms)
  if (!picture) return []
  const nodes = lookedAt(reading, isNew)
  const boxes = counterpartsOf(picture.nodes, nodes)
  return picture.nodes.flatMap((marker) => {
    const box = marker.outer && boxes.get(marker.outer)
    const target = nodes.find(({outerKey, label}) => outerKey === box?.key && label === FREE_COMPARTMENTS[picture.kind])
    const element = picture.edges
      .filter(({from, to}) => from === marker || to === marker)
      .flatMap((edge) => (isEdge(edge.element) && endsOf(edge.element).at(edge.from === marker ? 0 : -1)) || [])
      .flatMap((step) => (step.target ? subjectOf(step.target) : []))
      .find(isStartOrDone)
    const id = target?.isNew && !boxes.has(marker) && reading.drawn.get(target.key)?.id
    return id && element && (marker.shape === 'start' || marker.shape === 'done') ? [dropEdit(element, id)] : []
  })
}

/** What the picture of its inside has and the diagram lacks, in words. */
export function lackedBy(reading: Reading, terms: Terms): string[] {
  const picture = intendedIn(reading, terms)
  const visible = [...reading.drawn.values()].filter(({isVisible}) => isVisible)
  const shown = new Set(visible.map(({element}) => element))
  const named = ({shape, element}: SceneNode): string =>
    shape === 'start' || shape === 'done' ? shape : (nameOf(element) ?? kindOf(element))
  const line = ({element, from, to}: SceneEdge): string =>
    `the ${element.type === 'FeatureValue' ? 'binding' : kindOf(element)} from ${named(from)} to ${named(to)}`
  const boxes = picture?.nodes.filter(({shape, role}) => (role === 'top' || role === 'nested') && shape === 'usage')
  return [
    ...(boxes ?? []).flatMap(({element}) =>
      shown.has(element) ? [] : `the ${kindOf(element)} ${nameOf(element) ?? ''}`.trim(),
    ),
    ...(picture?.edges ?? []).flatMap((edge) => (shown.has(edge.element) ? [] : line(edge))),
  ]
}
