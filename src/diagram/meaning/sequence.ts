/** Lifelines, and the messages between them in the order in which they happen. */
import {parentOf, relationshipsOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {isA} from '../../model/metamodel'
import type {Terms} from '../file/terms'
import {ancestorsOf, isEdge} from '../scene/exposure'
import type {SceneNode} from '../scene/scene'
import {allContents, isBehaviour, withInherited} from './contents'
import {Drawing} from './drawing'
import {endsOf, pathOf, type Path} from './ends'
import {boxWords, declarationOf, pathText, relationWords} from './wording'

const featuresIn = (path: Path): Element[] => path.flatMap(({target}) => target ?? [])
const isEvent = (element: Element): boolean => element.type === 'EventOccurrenceUsage'

/** Its two ends: as it names them, or else the events that say `event message.sourceEvent` and `.targetEvent`. */
function endsOfMessage(message: Element, events: Element[]): Path[] {
  const named = endsOf(message)
  return ['source', 'target'].map((end, at) => {
    const claiming = events.find((event) => {
      const path = pathOf(relationshipsOf(event, 'ReferenceSubsetting')[0])
      return path.at(-2)?.target === message && pathText(path.slice(-1)).startsWith(end)
    })
    return named[at]?.length ? named[at] : claiming ? [{target: claiming}] : []
  })
}

/** In the order of the text, but never before something that a succession puts first. */
function inTime(messages: Map<Element, Path[]>, successions: Element[]): Element[] {
  const momentOf = new Map<Element | undefined, Element>()
  for (const [message, ends] of messages)
    for (const event of ends.flatMap((path) => featuresIn(path.slice(-1)).filter(isEvent))) momentOf.set(event, message)
  const earlier = new Map<Element, Element[]>()
  for (const succession of successions) {
    const [first, then] = endsOf(succession).map((path) => {
      const features = featuresIn(path)
      return features.find((one) => messages.has(one)) ?? momentOf.get(features.at(-1)) ?? features.at(-1)
    })
    if (first && then) addTo(earlier, then, first)
  }
  const [seen, ordered] = [new Set<Element>(), [] as Element[]]
  const visit = (moment: Element): void => {
    if (seen.has(moment)) return
    seen.add(moment)
    earlier.get(moment)?.forEach(visit)
    if (messages.has(moment)) ordered.push(moment)
  }
  for (const message of messages.keys()) visit(message)
  return ordered
}

/** The parts that an end lies in, from the outermost. */
function participantAt(path: Path, root: Element): Element[] {
  const features = featuresIn(path)
  const around = features[0] ? ancestorsOf(features[0]) : []
  const all = [...around.slice(0, Math.max(around.indexOf(root), 0)).reverse(), ...features]
  const isPart = (one: Element): boolean => isA(one, 'ItemUsage') || one.type === 'ReferenceUsage'
  const end = all.findIndex((one) => !isPart(one))
  const parts = end < 0 ? all : all.slice(0, end)
  const [first] = all
  return parts.length > 0 || !first
    ? parts
    : [isEvent(first) || !isBehaviour(first) ? (parentOf(first) ?? first) : first]
}

function addSequence(drawing: Drawing, root: Element, hidden: ReadonlySet<Element>): void {
  const contents = withInherited(root).flatMap((one) => [one, ...(isEdge(one) ? [] : allContents(one))])
  const flows = contents.filter((one) => isA(one, 'Flow') && !hidden.has(one))
  const messages = new Map(flows.map((flow) => [flow, endsOfMessage(flow, contents.filter(isEvent))]))
  const frame = drawing.addNode({
    element: root,
    outer: undefined,
    role: 'top',
    shape: 'frame',
    label: boxWords(root).replaceAll('\n', ' '),
  })
  const lifelines = new Map<string, SceneNode>()
  const lifelineOf = (parts: Element[]): SceneNode => {
    const [element = root, name] = [parts.at(-1), pathText(parts.map((target) => ({target})))]
    const lifeline =
      lifelines.get(name) ??
      drawing.addNode({element, outer: frame, role: 'nested', shape: 'lifeline', label: declarationOf(element, name)})
    lifelines.set(name, lifeline)
    return lifeline
  }
  const successions = contents.filter(({type}) => type === 'SuccessionAsUsage')
  for (const message of inTime(messages, successions)) {
    const ends = messages.get(message) ?? []
    const lost = ends.find((path) => path.length === 0 || !path[0]?.target)
    const [from, to] = lost ? [] : ends.map((path) => lifelineOf(participantAt(path, root)))
    if (from && to) drawing.addEdge(message, 'arrow', relationWords(message), from, to)
    else
      drawing.leftOut.push({
        element: message,
        reason: lost?.length ? `${pathText(lost)} is not found` : 'it does not say who sends it and who gets it',
      })
  }
}

/** A frame for each root. Its edges are in the order of time, and its lifelines in the order of their first message. */
export function sequenceOf(roots: readonly Element[], hidden: ReadonlySet<Element>, terms: Terms): Drawing {
  const drawing = new Drawing(terms)
  for (const root of roots) addSequence(drawing, root, hidden)
  return drawing
}
