/** A review as plain data, which each format then writes in its own way. */
import type {Impact} from '../../analysis/usages'
import type {Diagnostic} from '../../errors'
import {addTo} from '../../model/groups'
import type {Change} from '../../sysml/changes'
import type {ViewChange} from './views'

export const FINDING_CODES = [
  'broken-reference',
  'lost-satisfy',
  'lost-verify',
  'requirement-text',
  'diagram-loss',
] as const
export type FindingCode = (typeof FINDING_CODES)[number]

export interface Detail {
  /** `type`, `value`, `multiplicity`, `direction`, `ends`, `text`, `order`, `short name`, or `declaration` for anything else. */
  aspect: string
  before: string
  after: string
}

export interface DescribedChange extends Change {
  /** The qualified name of the nearest package, which is the element itself if it is one. */
  package: string
  details: Detail[]
  /** How many members came or went inside it. */
  count?: number
  /** The member's text on each side. */
  text: {before?: string; after?: string}
}

export interface ReviewedChange extends DescribedChange {
  impact: Impact
}

/** Its code is a `FindingCode`, or that of a rule of `check`. */
export interface Finding extends Diagnostic {
  /** The name that finds nothing, as long as no cause is known for that. */
  missing?: string[]
  /** The place among the changes of the one that is behind it. */
  at?: number
}

export interface Picture {
  nodes: {label: string; kind: string; change?: Change['change']}[]
  /** By position in `nodes`. */
  edges: {from: number; to: number; label: string}[]
  /** Changed elements that did not fit. */
  omitted: number
}

export interface RequirementChange {
  /** Its short name. */
  id: string
  name: string
  change: Change['change']
  /** Its text on each side. */
  before: string
  after: string
  /** What else differs, such as its ID, a constraint or the value of an attribute. */
  details: Detail[]
  satisfiedBy: string[]
  verifiedBy: string[]
  satisfiedByBefore: string[]
  verifiedByBefore: string[]
}

export const REQUIREMENT_COLUMNS = ['ID', 'Requirement', 'Text before', 'Text after', 'Satisfied by', 'Verified by']

export interface Report {
  title: string
  findings: Finding[]
  /** Syntax errors in the newer text of the files that have changed. What they leave out was not compared. */
  diagnostics: Diagnostic[]
  /** The changed files that only lend their names: libraries, and KerML that is not switched on. */
  unreviewed?: string[]
  changes: ReviewedChange[]
  views: ViewChange[]
  /** The pictures of what has changed inside states, actions and parts, where no view shows that. */
  insides: ViewChange[]
  requirements: RequirementChange[]
  /** The places among the changes of those that touch each requirement. */
  requirementCauses: ReadonlyMap<RequirementChange, number[]>
  /** Who has made the commits. */
  authors?: string[]
  lacksLibrary?: boolean
  picture: Picture
  previewUrl?: string
}

export const IMPACT_LABELS: Readonly<Record<keyof Impact, string>> = {
  satisfies: 'satisfies',
  verifies: 'verifies',
  subjectOf: 'subject of',
  usedBy: 'used by',
  shownIn: 'shown in',
}

export function impactLists(impact: Impact): [label: string, names: string[]][] {
  const keys = Object.keys(IMPACT_LABELS) as (keyof Impact)[]
  return keys.filter((key) => impact[key].length > 0).map((key) => [IMPACT_LABELS[key], impact[key]])
}

export function byPackage(changes: ReviewedChange[]): [name: string, changes: ReviewedChange[]][] {
  const groups = new Map<string, ReviewedChange[]>()
  for (const change of changes) addTo(groups, change.package, change)
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, group]) => [name || '(top level)', group])
}

export const UNREVIEWED = 'Changed too, and not compared, as a library or as KerML that is not switched on:'

export function summaryOf({changes, views, diagnostics, unreviewed}: Report): string {
  const kinds = (['added', 'removed', 'renamed', 'moved', 'modified'] as const).flatMap((kind) => {
    const {length} = changes.filter(({change}) => change === kind)
    return length > 0 ? `${length} ${kind}` : []
  })
  if (kinds.length > 0) return `${kinds.join(', ')}.`
  if (diagnostics.length > 0 || unreviewed)
    return 'Some text could not be compared. The rest of the model has not changed.'
  return views.length > 0 ? 'Only diagrams have changed.' : 'The model has not changed.'
}
