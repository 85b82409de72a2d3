/** The names that find nothing, each with what might have been meant. */
import {distance} from 'fastest-levenshtein'
import {ownerOf, type Element, type Link, type Reference, type UnresolvedLink} from '../../model/element'
import {addTo} from '../../model/groups'
import {allMembers, isMember, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {namePath, ownNames} from '../../model/names'
import type {Compilation} from '../compile/compile'
import {expectedClass} from '../compile/origins'
import {firstUnresolved, type Locator} from '../diagnostics'
import {writeQualifiedName} from '../language/quoting'
import {writeReference} from '../print/speller'
import {expectedWords} from './references'
import {called} from './rule'
import type {Located} from './validate'

/** Looking for a near name is slow, and nobody reads more hints than this in one run. */
const MAX_HINTS = 200
const MAX_CANDIDATES = 20

/** The top-level packages of the standard library, for when that library is not at hand. */
export const STANDARD_PACKAGE = new RegExp(
  '^(ISQ\\w*|SI|SIPrefixes|USCustomaryUnits|\\w+(Functions|Performances|Values|Calculations|Metadata)|Base|Clocks|Collections|' +
    'KerML|SysML|Links|Metaobjects|Objects|Observation|Occurrences|Performances|SpatialFrames|Transfers|Triggers|Actions|' +
    'Allocations|AnalysisCases|Attributes|Calculations|Cases|Connections|Constraints|Flows|Interfaces|Items|Metadata|Parts|' +
    'Ports|Requirements|StandardViewDefinitions|States|UseCases|VerificationCases|Views|AnalysisTooling|TradeStudies|' +
    'StateSpaceRepresentation|CauseAndEffect|CausationConnections|ShapeItems|SpatialItems|Quantities|Time|' +
    'MeasurementReferences|RequirementDerivation|DerivationConnections)$',
)

class Hints {
  private readonly byName = new Map<string, Element[]>()

  constructor(
    private readonly compilation: Compilation,
    library: readonly Element[],
  ) {
    const roots = [...[...compilation.trees.values()].map(({root}) => root), ...library]
    for (const member of roots.flatMap((root) => allMembers(root))) {
      for (const name of ownNames(subjectOf(member))) addTo(this.byName, name, member)
    }
  }

  hintFor(link: UnresolvedLink): string {
    const {segments} = link.reference.spelling
    const [first = ''] = segments
    const finds = (path: string[]): boolean =>
      !!this.compilation.resolver.lookUp(link.holder, link.reference.feature, {segments: path})
    const importable = (this.byName.get(first) ?? [])
      .filter((member) => isA(member.owner, 'Package'))
      .slice(0, MAX_CANDIDATES)
      .map((member) => [...namePath(ownerOf(member)), first])
      .find((path) => finds([...path, ...segments.slice(1)]))
    if (importable) return `; add "private import ${writeQualifiedName(importable)};"`
    const near = segments
      .flatMap((segment, at) => this.nearNames(segment).map((name) => segments.with(at, name)))
      .find(finds)
    return near ? `; did you mean ${writeReference({segments: near})}?` : ''
  }

  private nearNames(name: string): string[] {
    const limit = Math.min(3, Math.ceil(name.length / 3))
    return [...this.byName.keys()]
      .filter((other) => other !== name && Math.abs(other.length - name.length) <= limit)
      .map((other) => ({other, apart: distance(name.toLowerCase(), other.toLowerCase())}))
      .filter(({apart}) => apart <= limit)
      .sort((a, b) => a.apart - b.apart)
      .slice(0, MAX_CANDIDATES)
      .map(({other}) => other)
  }
}

const TYPE_FEATURES = ['type', 'superclassifier', 'conjugatedPortDefinition', 'general']

function isInside(part: Element | undefined, whole: Element): boolean {
  return !!part && (part === whole || isInside(part.owner, whole))
}

/** Leaves out the names that only follow from another, and without the library those that it could supply. */
function worthTelling(compilation: Compilation, hasLibrary: boolean): UnresolvedLink[] {
  const {resolver, unresolved} = compilation
  const open = new Map<Element | undefined, Link[]>()
  for (const link of unresolved) {
    const isChained = link.holder.type === 'FeatureChaining'
    const relationship = (isChained && link.holder.owner?.owner) || link.holder
    if (isA(relationship, 'Import') || isA(relationship, 'Specialization')) addTo(open, relationship.owner, link)
    // A feature with no type of its own has that of its value.
    for (let part = link.holder.owner; part && !isMember(part); part = part.owner)
      if (part.type === 'FeatureValue') addTo(open, part.owner, {...link, holder: part})
  }
  const known = new Map<Reference, boolean>()
  const isExcused = (link: Link): boolean => {
    const {holder, reference} = link
    if (!known.has(reference))
      known
        .set(reference, false)
        .set(reference, excuses(link, TYPE_FEATURES.includes(reference.feature) || isA(holder, 'Import')))
    return known.get(reference) === true
  }
  const excuses = (link: Link, isDefinition: boolean): boolean => {
    if (!hasLibrary && STANDARD_PACKAGE.test(link.reference.spelling?.segments[0] ?? '')) return true
    const searched = resolver.searchedFor(link)
    if (searched.length === 0) return !link.reference.spelling?.global
    const causes = searched
      .flatMap((scope) => open.get(scope) ?? [])
      .filter(({holder}) => !isInside(link.holder, holder))
    if (!isDefinition && causes.some(({holder}) => !isA(holder, 'Import'))) return true
    // Every type inherits features from the library.
    return !hasLibrary && ((!isDefinition && searched.some((scope) => isA(scope, 'Type'))) || causes.some(isExcused))
  }
  return firstUnresolved(compilation).filter((link) => !isExcused(link))
}

export function unresolvedNames(
  compilation: Compilation,
  locator: Locator,
  library: readonly Element[],
  hasLibrary: boolean,
): Located[] {
  let hints: Hints | undefined
  return worthTelling(compilation, hasLibrary).map((link, at) => {
    const {holder, reference} = link
    const other = compilation.resolver.lookUp(holder, '', reference.spelling)
    const isOfOtherKind = other && !isA(other, expectedClass(reference.feature))
    const hint = at < MAX_HINTS && !isOfOtherKind ? (hints ??= new Hints(compilation, library)).hintFor(link) : ''
    const kind = isOfOtherKind
      ? ` as ${expectedWords(holder, reference.feature)}, which is expected here: it is ${called(other)}`
      : ''
    return {...locator.unresolved(link, 'warning', kind + hint), element: holder, missing: reference.spelling.segments}
  })
}
