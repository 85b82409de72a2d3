/** SysON draws only the elements that a view names one by one, by the view's very first type. Aids tell it the rest. */
import {randomUUID} from 'node:crypto'
import {exposedBy, exposedInSyson, isBox, kindOfView, standardKindOf, type ViewKind} from '../../diagram/exposure'
import {isNameless, termsIn} from '../../diagram/keys'
import {isDropped} from '../../diagram/notation'
import {namedBy, type Terms} from '../../diagram/terms'
import {namingReference, relationshipsOf, type Element, type Value} from '../../model/element'
import {isDrawingAid} from '../../model/members'
import {nameOf} from '../../model/names'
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
    const held = view.relationships
      .filter(isDrawingAid)
      .flatMap((aid) => (aid.type === 'MembershipExpose' && namedBy(aid)) || [])
    return [...held, ...filed].filter((one) => isNameless(terms.of(one)))
  }
}

/** The kind of diagram that a view is to be, or a membership that it is to expose. */
type Aim = ViewKind | Element

function aimOf(aid: Element): Aim | undefined {
  const target = namingReference(aid)?.target
  return aid.type === 'FeatureTyping' ? target && (nameOf(target) as ViewKind) : target
}

function aimsOf(view: Element, nameless: Nameless): Aim[] {
  const native = exposedInSyson(view)
  const shown = new Set([...exposedBy(view).filter(isBox), ...nameless(view).filter((one) => !isDropped(one))])
  const exposed = [...shown].flatMap((one) => (!native.has(one) && one.owner) || [])
  const [[typing], kind] = [relationshipsOf(view, 'FeatureTyping'), kindOfView(view)]
  const isPlain = kind === 'GeneralView' || kind === standardKindOf(typing && namingReference(typing)?.target)
  return isPlain ? exposed : [kind, ...exposed]
}

export function needsAids(view: Element, nameless: Nameless): boolean {
  const held = view.relationships.filter(isDrawingAid).map(aimOf)
  const wanted = new Set<Aim | undefined>(aimsOf(view, nameless))
  return held.length !== wanted.size || !held.every((aim) => wanted.has(aim))
}

function addAid(patch: Patch, view: Element, aim: Aim): Handle {
  const create = (type: string, values: Record<string, Value>, targets: Record<string, Handle> = {}): Handle => {
    const object = patch.create.push(type) - 1
    patch.settings.push(
      ...Object.entries({elementId: randomUUID(), ...values}).map(([attribute, value]) => ({object, attribute, value})),
      ...Object.entries(targets).map(([reference, target]) => ({object, reference, targets: [target]})),
    )
    return object
  }
  if (typeof aim !== 'string') return create('MembershipExpose', {isImplied: true}, {importedMembership: aim.id})
  // SysON drops a type that another of the view's types specializes, and then goes by the first one's qualified name. So
  // the aid holds a namesake of the standard definition, in a package with no name, where no other name can find it.
  const around = (inner: Handle, values: Record<string, Value>): Handle =>
    create('Package', values, {ownedRelationship: create('OwningMembership', {}, {ownedRelatedElement: inner})})
  const type = create('ViewDefinition', {declaredName: aim})
  const ownedRelatedElement = around(around(type, {declaredName: 'StandardViewDefinitions'}), {})
  return create('FeatureTyping', {isImplied: true}, {ownedRelatedElement, type, typedFeature: view.id})
}

export function aidsPatch(views: readonly Element[], nameless: Nameless): Patch {
  const patch = emptyPatch()
  for (const view of new Set(views.filter((one) => needsAids(one, nameless)))) {
    const held = new Map(view.relationships.filter(isDrawingAid).map((aid) => [aimOf(aid), aid.id]))
    const aidFor = (aim: Aim): Handle => held.get(aim) ?? addAid(patch, view, aim)
    const aims = aimsOf(view, nameless)
    const targets = [
      ...aims.filter((aim) => typeof aim === 'string').map(aidFor),
      ...view.relationships.flatMap((one) => (isDrawingAid(one) ? [] : one.id)),
      ...aims.filter((aim) => typeof aim !== 'string').map(aidFor),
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
