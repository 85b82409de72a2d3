/** Which compartments and ports each kind of box has, and what goes into them. */
import {namingReference, ownedThrough, relationshipsOf, type Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {generalsOf} from '../../sysml/compile/filters'

type Test = (element: Element) => boolean

const exactly =
  (type: string): Test =>
  (element) =>
    element.type === type
const heldBy =
  (type: string): Test =>
  (element) =>
    element.owner?.type === type
const constraint =
  (isAssumed: boolean): Test =>
  ({owner}) =>
    owner?.type === 'RequirementConstraintMembership' && (owner.attributes.kind === 'requirement') !== isAssumed
const isParameter: Test = (element) => isA(element, 'Feature') && element.attributes.direction !== undefined

/** What a compartment lists, by its title. */
const ROWS: Record<string, Test | undefined> = {
  doc: exactly('Documentation'),
  attributes: exactly('AttributeUsage'),
  enums: exactly('EnumerationUsage'),
  references: exactly('ReferenceUsage'),
  occurrences: exactly('OccurrenceUsage'),
  items: exactly('ItemUsage'),
  parts: exactly('PartUsage'),
  ports: exactly('PortUsage'),
  ends: ({attributes, owner}) => !!attributes.isEnd || owner?.type === 'EndFeatureMembership',
  interfaces: exactly('InterfaceUsage'),
  allocations: exactly('AllocationUsage'),
  parameters: isParameter,
  actions: exactly('ActionUsage'),
  'perform actions': (element) => isA(element, 'PerformActionUsage') && !isA(element, 'StateUsage'),
  states: exactly('StateUsage'),
  'exhibit states': exactly('ExhibitStateUsage'),
  constraints: exactly('ConstraintUsage'),
  requirements: exactly('RequirementUsage'),
  concerns: exactly('ConcernUsage'),
  'satisfy requirements': exactly('SatisfyRequirementUsage'),
  'require constraints': constraint(false),
  'assume constraints': constraint(true),
  frames: heldBy('FramedConcernMembership'),
  subject: heldBy('SubjectMembership'),
  actors: heldBy('ActorMembership'),
  stakeholders: heldBy('StakeholderMembership'),
  objective: heldBy('ObjectiveMembership'),
}

/** The boxes that can lie anywhere in a compartment, by its title. */
const NESTED: Record<string, Test | undefined> = {
  interconnection: ({type}) => ['PartUsage', 'ActionUsage', 'SatisfyRequirementUsage'].includes(type),
  'action flow': (element) => isA(element, 'ActionUsage') && !isA(element, 'StateUsage'),
  'state transition': exactly('StateUsage'),
}

const PART =
  'action flow,state transition,states,exhibit states,perform actions,interconnection,satisfy requirements,requirements,concerns'
const PEOPLE = 'subject,actors,stakeholders'
const STATE = 'actions,state transition,states,exhibit states,perform actions'
const CASE = 'subject,actors,objective,perform actions'

/** Each has `doc` first. */
const TITLES: Record<string, string | undefined> = {
  AcceptActionUsage: 'perform actions',
  ActionDefinition: 'parameters,items,actions,action flow,perform actions',
  ActionUsage: 'parameters,attributes,items,actions,action flow,perform actions',
  AllocationDefinition: 'parts,ends,perform actions',
  AllocationUsage: 'allocations,perform actions',
  AttributeDefinition: 'attributes',
  AttributeUsage: 'attributes,references',
  CaseDefinition: CASE,
  CaseUsage: `attributes,ports,${CASE}`,
  ConcernDefinition: `attributes,requirements,assume constraints,require constraints,${PEOPLE}`,
  ConcernUsage: `attributes,assume constraints,require constraints,ports,${PEOPLE}`,
  ConnectionDefinition: 'attributes,parts,ends,perform actions',
  ConstraintDefinition: 'constraints',
  ConstraintUsage: 'attributes,constraints,ports',
  EnumerationDefinition: 'enums',
  ExhibitStateUsage: STATE,
  InterfaceDefinition: 'attributes,interfaces,ports,parts,ends,perform actions',
  InterfaceUsage: 'attributes,ports,perform actions',
  ItemDefinition: 'attributes',
  ItemUsage: 'attributes,ports,references',
  MetadataDefinition: 'attributes,references',
  OccurrenceDefinition: 'attributes,occurrences',
  OccurrenceUsage: 'occurrences',
  PartDefinition: `attributes,ports,actions,parts,${PART}`,
  PartUsage: `attributes,actions,parts,ports,${PART}`,
  PerformActionUsage: 'items,actions,action flow,perform actions',
  PortDefinition: 'attributes,ports,references,items',
  PortUsage: 'attributes,references,ports,items',
  RequirementDefinition: `attributes,requirements,${PEOPLE},frames,require constraints,assume constraints`,
  RequirementUsage: `attributes,ports,${PEOPLE},frames,require constraints,assume constraints`,
  SatisfyRequirementUsage: `attributes,assume constraints,require constraints,ports,${PEOPLE}`,
  StateDefinition: STATE,
  StateUsage: STATE,
  UseCaseDefinition: CASE,
  UseCaseUsage: `attributes,ports,${CASE}`,
}

export function hasCompartments({type}: Element): boolean {
  return type in TITLES
}

export function titlesOf(element: Element): string[] {
  return hasCompartments(element) ? ['doc', ...(TITLES[element.type]?.split(',') ?? [])] : []
}

/** Nothing for a compartment that is a list. */
export function nestedIn(title: string): Test | undefined {
  return NESTED[title]
}

function ownMembers(element: Element): Element[] {
  return membersOf(element).flatMap((member) => (subjectOf(member) === member ? [] : subjectOf(member)))
}

/** The features that it has from the model's own types, and has not redefined. */
function inheritedBy(element: Element): Element[] {
  const all = generalsOf(element)
    .filter(({library}) => library === undefined)
    .flatMap(ownMembers)
    .filter((one) => isA(one, 'Feature') && one.owner?.attributes.visibility !== 'private' && one !== element)
  const replaced = new Set([...ownMembers(element), ...all].flatMap(generalsOf))
  return all.filter((one) => !replaced.has(one))
}

export interface Entry {
  element: Element
  isInherited: boolean
}

function entries(element: Element, test: Test | undefined, inherits = true): Entry[] {
  if (!test) return []
  // The ends of an interface are ports, though they are written in its header.
  const ends = element.type === 'InterfaceUsage' ? ownedThrough(element, 'EndFeatureMembership') : []
  const own = [...new Set([...ownMembers(element), ...ends])].filter(test)
  const inherited = inherits ? inheritedBy(element).filter(test) : []
  return [
    ...inherited.map((one) => ({element: one, isInherited: true})),
    ...own.map((one) => ({element: one, isInherited: false})),
  ]
}

export function rowsOf(element: Element, title: string): Entry[] {
  const rows = entries(element, ROWS[title])
  if (title === 'subject')
    return rows
      .filter(({isInherited}) => !isInherited)
      .concat(rows)
      .slice(0, 1)
  if (title !== 'objective') return rows
  return rows.flatMap((row) => [row, ...entries(row.element, ROWS.doc)])
}

/** What sits on its border. */
export function portsOf(element: Element): Entry[] {
  const {type} = element
  if (type === 'ActionDefinition' || type === 'ActionUsage') {
    const isPin: Test = (one) => (one.type === 'ReferenceUsage' && isParameter(one)) || one.type === 'ItemUsage'
    return entries(element, isPin, false)
  }
  const items = type === 'PortDefinition' || type === 'PortUsage' ? entries(element, exactly('ItemUsage'), false) : []
  const hasPorts = titlesOf(element).includes('ports')
  return [...(hasPorts ? entries(element, exactly('PortUsage')) : []), ...items]
}

/** The feature that a member such as `require r;` stands for. */
export function referencedBy(usage: Element | undefined): Element | undefined {
  const [reference] = usage ? relationshipsOf(usage, 'ReferenceSubsetting') : []
  return reference && namingReference(reference)?.target
}
