/** SysON draws only the elements that a view names one by one, by the view's very first type. Aids tell it the rest. */
import {randomUUID} from 'node:crypto'
import {exposedBy, exposedInSyson, isBox, standardKindOf, standardTypeOf} from '../../diagram/exposure'
import {isNameless, termsIn} from '../../diagram/keys'
import {isDropped} from '../../diagram/notation'
import {namedBy, type Terms} from '../../diagram/terms'
import {namingReference, relationshipsOf, type Element} from '../../model/element'
import {isDrawingAid} from '../../model/members'
import {emptyPatch, type Handle, type Patch} from '../../model/patch'
import type {DiagramState} from './diagram-state'

/** The elements that a view is to show, though its text cannot name them. */
export type Nameless = (view: Element) => Element[]

/** Those of the file, unless a colleague has taken them off, and those that have their aids already. */
export function namelessIn(terms: Terms, states: readonly DiagramState[]): Nameless {
  return (view) => {
    const lines = states
      .filter(({owner}) => owner?.id === view.id)
      .flatMap(({local, remote, recorded}) =>
        [...(local?.items ?? [])].filter(([key, line]) => 'dropped' in line && !(remote && recorded?.had(key))),
      )
    const filed = lines.flatMap(([key]) => terms.find(termsIn(key).at(-1) ?? '') ?? [])
    const held = view.relationships.filter(isDrawingAid).flatMap((aid) => namedBy(aid) ?? [])
    return [...held, ...filed].filter((one) => isNameless(terms.of(one)))
  }
}

/** What each aid of a view is to name: a membership to expose, or a type. */
function wantedAids(view: Element, nameless: Nameless): Element[] {
  const native = exposedInSyson(view)
  const shown = new Set([...exposedBy(view).filter(isBox), ...nameless(view).filter((one) => !isDropped(one))])
  const exposed = [...shown].flatMap((one) => (!native.has(one) && one.owner) || [])
  const [typing] = relationshipsOf(view, 'FeatureTyping')
  const type = standardTypeOf(view)
  const isNeeded =
    type && standardKindOf(type) !== 'GeneralView' && type !== (typing && namingReference(typing)?.target)
  return isNeeded ? [type, ...exposed] : exposed
}

export function needsAids(view: Element, nameless: Nameless): boolean {
  const held = view.relationships.filter(isDrawingAid).map((aid) => namingReference(aid)?.target)
  const wanted = new Set<Element | undefined>(wantedAids(view, nameless))
  return held.length !== wanted.size || !held.every((target) => wanted.has(target))
}

export function aidsPatch(views: readonly Element[], nameless: Nameless): Patch {
  const patch = emptyPatch()
  for (const view of new Set(views.filter((one) => needsAids(one, nameless)))) {
    const held = new Map(view.relationships.filter(isDrawingAid).map((aid) => [namingReference(aid)?.target, aid.id]))
    const aidFor = (target: Element, isType: boolean): Handle => {
      const object = held.get(target) ?? patch.create.push(isType ? 'FeatureTyping' : 'MembershipExpose') - 1
      if (typeof object === 'string') return object
      patch.settings.push(
        {object, attribute: 'elementId', value: randomUUID()},
        {object, attribute: 'isImplied', value: true},
        {object, reference: isType ? 'type' : 'importedMembership', targets: [target.id]},
        ...(isType ? [{object, reference: 'typedFeature', targets: [view.id]}] : []),
      )
      return object
    }
    const wanted = wantedAids(view, nameless)
    const targets = [
      ...wanted.filter(standardKindOf).map((type) => aidFor(type, true)),
      ...view.relationships.flatMap((one) => (isDrawingAid(one) ? [] : one.id)),
      ...wanted.filter((one) => !standardKindOf(one)).map((membership) => aidFor(membership, false)),
    ]
    patch.expected.push({
      object: view.id,
      reference: 'ownedRelationship',
      targets: view.relationships.map(({id}) => id),
    })
    patch.settings.push({object: view.id, reference: 'ownedRelationship', targets})
  }
  return patch
}
