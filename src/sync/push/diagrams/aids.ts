/** SysON draws only the elements that a view names one by one, by the view's very first type. Aids tell it the rest. */
import {randomUUID} from 'node:crypto'
import {isNameless, termsIn} from '../../../diagram/file/keys'
import {namedBy, type Terms} from '../../../diagram/file/terms'
import {exposedBy, exposedInSyson, isBox, standardKindOf, standardTypeOf} from '../../../diagram/scene/exposure'
import {isDropped} from '../../../diagram/scene/notation'
import {namingReference, relationshipsOf, type Element} from '../../../model/element'
import {isDrawingAid} from '../../../model/members'
import {emptyPatch, type Handle, type Patch} from '../../../model/patch'
import type {DiagramState} from '../../compare/diagrams/diagram-state'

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

/** What each aid of a view is to name: a standard view definition to be typed by, or a membership to expose. */
function targetsOf(view: Element, nameless: Nameless): Element[] {
  const native = exposedInSyson(view)
  const shown = new Set([...exposedBy(view).filter(isBox), ...nameless(view).filter((one) => !isDropped(one))])
  const exposed = [...shown].flatMap((one) => (!native.has(one) && one.owner) || [])
  const [[typing], type] = [relationshipsOf(view, 'FeatureTyping'), standardTypeOf(view)]
  const isPlain =
    !type || standardKindOf(type) === 'GeneralView' || type === (typing && namingReference(typing)?.target)
  return isPlain ? exposed : [type, ...exposed]
}

/**
 * SysON drops a type that another of the view's types specializes. So the view's own typings are said to type a blank
 * feature in the aid instead. Text goes by what owns a typing, and never shows this.
 */
function isSetAside(typing: Element): boolean {
  return typing.references.some(({feature, target}) => feature === 'typedFeature' && target !== typing.owner)
}

export function needsAids(view: Element, nameless: Nameless): boolean {
  const held = view.relationships.filter(isDrawingAid).map((aid) => namingReference(aid)?.target)
  const wanted = new Set<Element | undefined>(targetsOf(view, nameless))
  const isRetyped = [...wanted].some(standardKindOf)
  const typings = relationshipsOf(view, 'FeatureTyping')
  return (
    held.length !== wanted.size ||
    !held.every((one) => wanted.has(one)) ||
    typings.some((one) => isSetAside(one) !== isRetyped)
  )
}

export function aidsPatch(views: readonly Element[], nameless: Nameless): Patch {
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
  for (const view of new Set(views.filter((one) => needsAids(one, nameless)))) {
    const held = new Map(view.relationships.filter(isDrawingAid).map((aid) => [namingReference(aid)?.target, aid.id]))
    const targets = targetsOf(view, nameless)
    const type = targets.find(standardKindOf)
    const typed = type ? create('Feature') : view.id
    for (const {id} of relationshipsOf(view, 'FeatureTyping')) link(id, 'typedFeature', typed)
    link(
      view.id,
      'ownedRelationship',
      ...(type ? [create('FeatureTyping', {type: type.id, typedFeature: view.id, ownedRelatedElement: typed})] : []),
      ...view.relationships.flatMap((one) => (isDrawingAid(one) ? [] : one.id)),
      ...targets.flatMap((one) =>
        one === type ? [] : (held.get(one) ?? create('MembershipExpose', {importedMembership: one.id})),
      ),
    )
    patch.expected.push({
      object: view.id,
      reference: 'ownedRelationship',
      targets: view.relationships.map(({id}) => id),
    })
  }
  return patch
}
