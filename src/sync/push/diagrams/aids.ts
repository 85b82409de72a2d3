/** SysON draws only the elements that a view names one by one, by the view's very first type. Aids tell it the rest. */
import {randomUUID} from 'node:crypto'
import type {Properties} from '../../../diagram/file/arrangement'
import {isNameless, termsIn} from '../../../diagram/file/keys'
import {namedBy, type Terms} from '../../../diagram/file/terms'
import {insideOfView, opensBox} from '../../../diagram/meaning/pictures'
import {exposedBy, exposedInSyson, isBox, standardKindOf, standardTypeOf} from '../../../diagram/scene/exposure'
import {isDropped} from '../../../diagram/scene/notation'
import {boxesOf} from '../../../diagram/scene/shown'
import {namingReference, relationshipsOf, type Element} from '../../../model/element'
import {hasInsideAid, INSIDE_AID, isDrawingAid} from '../../../model/members'
import {emptyPatch, type Handle, type Patch} from '../../../model/patch'
import type {DiagramState} from '../../compare/diagrams/diagram-state'

/** What the aids of a view are to name. */
interface Targets {
  /** A standard view definition to be typed by. */
  type: Element | undefined
  /** The memberships to expose. */
  exposed: Set<Element>
  showsInside: boolean
}

export type Aims = (view: Element) => Targets

/** The lines of a view's file that may need an aid, without those that a colleague has taken off the diagram. */
function droppedLines(view: Element, states: readonly DiagramState[]): [string, Properties][] {
  return states
    .filter(({owner}) => owner?.id === view.id)
    .flatMap(({local, remote, recorded, hasLostInside}) =>
      [...(local?.items ?? [])].filter(
        ([key, line]) => 'dropped' in line && (hasLostInside || !(remote && recorded?.had(key))),
      ),
    )
}

/** The elements that a view is to show, though its text cannot name them: the file's, and those that have aids already. */
function namelessIn(view: Element, lines: [string, Properties][], terms: Terms): Element[] {
  const filed = lines.flatMap(([key]) => terms.find(termsIn(key).at(-1) ?? '') ?? [])
  const held = view.relationships.flatMap(
    (aid) => (isDrawingAid(aid) && aid.type === 'MembershipExpose' && namedBy(aid)) || [],
  )
  return [...held, ...filed].filter((one) => isNameless(terms.of(one)) && !isDropped(one))
}

/** `drawn` are the views that get their first diagram. A diagram that someone has drawn by hand gets no inside. */
export function aimsIn(terms: Terms, states: readonly DiagramState[], drawn: readonly DiagramState[] = []): Aims {
  return (view) => {
    const lines = droppedLines(view, states)
    const showsInside =
      drawn.some(({owner}) => owner?.id === view.id) ||
      hasInsideAid(view) ||
      lines.some(([key, line]) => opensBox(key, line, terms))
    const inside = showsInside ? insideOfView(view, terms) : undefined
    const native = exposedInSyson(view)
    const shown = [
      ...exposedBy(view).filter(isBox),
      ...namelessIn(view, lines, terms),
      ...(inside ? boxesOf(inside) : []),
    ]
    const [typing] = relationshipsOf(view, 'FeatureTyping')
    const type = standardTypeOf(view) ?? (inside && terms.find(`StandardViewDefinitions::${inside.kind}`))
    const isPlain = standardKindOf(type) === 'GeneralView' || type === (typing && namingReference(typing)?.target)
    return {
      type: isPlain && !inside ? undefined : type,
      exposed: new Set(shown.flatMap((one) => (!native.has(one) && one.owner) || [])),
      showsInside: !!inside && !!type,
    }
  }
}

/**
 * SysON drops a type that another of the view's types specializes. So the view's own typings are said to type a blank
 * feature in the aid instead. Text goes by what owns a typing, and never shows this.
 */
function isSetAside(typing: Element): boolean {
  return typing.references.some(({feature, target}) => feature === 'typedFeature' && target !== typing.owner)
}

export function needsAids(view: Element, aims: Aims): boolean {
  const {type, exposed, showsInside} = aims(view)
  const held = view.relationships.filter(isDrawingAid).map((aid) => namingReference(aid)?.target)
  const wanted = new Set<Element | undefined>(type ? [type, ...exposed] : exposed)
  return (
    held.length !== wanted.size ||
    !held.every((one) => wanted.has(one)) ||
    hasInsideAid(view) !== showsInside ||
    relationshipsOf(view, 'FeatureTyping').some((one) => isSetAside(one) !== !!type)
  )
}

export function aidsPatch(views: readonly Element[], aims: Aims): Patch {
  const patch = emptyPatch()
  const link = (object: Handle, reference: string, ...targets: Handle[]): void =>
    void patch.settings.push({object, reference, targets})
  const create = (type: string, links: Record<string, Handle> = {}): Handle => {
    const object = patch.create.push(type) - 1
    patch.settings.push({object, attribute: 'elementId', value: randomUUID()})
    if (type !== 'Feature') patch.settings.push({object, attribute: 'isImplied', value: true})
    for (const [reference, target] of Object.entries(links)) link(object, reference, target)
    return object
  }
  for (const view of new Set(views.filter((one) => needsAids(one, aims)))) {
    const {type, exposed, showsInside} = aims(view)
    const held = new Map(view.relationships.filter(isDrawingAid).map((aid) => [namingReference(aid)?.target, aid.id]))
    const typed = type ? create('Feature') : view.id
    for (const {id} of relationshipsOf(view, 'FeatureTyping')) link(id, 'typedFeature', typed)
    const typings = type
      ? [create('FeatureTyping', {type: type.id, typedFeature: view.id, ownedRelatedElement: typed})]
      : []
    for (const object of showsInside ? typings : [])
      patch.settings.push({object, attribute: 'declaredName', value: INSIDE_AID})
    link(
      view.id,
      'ownedRelationship',
      ...typings,
      ...view.relationships.flatMap((one) => (isDrawingAid(one) ? [] : one.id)),
      ...[...exposed].map((one) => held.get(one) ?? create('MembershipExpose', {importedMembership: one.id})),
    )
    patch.expected.push({
      object: view.id,
      reference: 'ownedRelationship',
      targets: view.relationships.map(({id}) => id),
    })
  }
  return patch
}
