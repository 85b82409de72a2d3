/** Everything that can be found wrong with a model without a server. */
import {distance} from 'fastest-levenshtein'
import type {Diagnostic} from '../errors'
import {ownerOf, rootOf, type Element, type UnresolvedLink} from '../model/element'
import {addTo} from '../model/groups'
import {allMembers, membersOf, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {declaredName, declaredShortName, namePath, namesOf} from '../model/names'
import {compile, type Compilation} from './compile/compile'
import {describe} from './describe'
import {depthDiagnostics, firstUnresolved, Locator, syntaxDiagnostics} from './diagnostics'
import {writeReference} from './print/speller'
import {writeName, writeQualifiedName} from './quoting'
import {hasStandardLibrary} from './compile/library-texts'

/** Looking for a near name is slow, and nobody reads more hints than this in one run. */
const MAX_HINTS = 200
const MAX_CANDIDATES = 20

/** The top-level packages of the standard library that models use most, for when that library is not at hand. */
const STANDARD_PACKAGE = new RegExp(
  '^(ISQ\\w*|SI|SIPrefixes|USCustomaryUnits|\\w+(Functions|Performances|Values|Calculations|Metadata)|Base|Clocks|Collections|' +
    'KerML|SysML|Links|Metaobjects|Objects|Observation|Occurrences|Performances|SpatialFrames|Transfers|Triggers|Actions|' +
    'Allocations|AnalysisCases|Attributes|Calculations|Cases|Connections|Constraints|Flows|Interfaces|Items|Metadata|Parts|' +
    'Ports|Requirements|StandardViewDefinitions|States|UseCases|VerificationCases|Views|AnalysisTooling|TradeStudies|' +
    'StateSpaceRepresentation|CauseAndEffect|CausationConnections|ShapeItems|SpatialItems|Quantities|Time|' +
    'MeasurementReferences|RequirementDerivation|DerivationConnections)$',
)

function ownNames(member: Element): string[] {
  const subject = subjectOf(member)
  return [...new Set([declaredName(subject), declaredShortName(subject)])].filter((name) => name !== undefined)
}

class Hints {
  private readonly byName = new Map<string, Element[]>()

  constructor(
    private readonly compilation: Compilation,
    library: readonly Element[],
  ) {
    const roots = [...[...compilation.trees.values()].map(({root}) => root), ...library]
    for (const member of roots.flatMap((root) => allMembers(root))) {
      for (const name of ownNames(member)) addTo(this.byName, name, member)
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

/** Without the library, a name is reported only where the library could not be what supplies it. */
function withoutLibraryNames(unresolved: UnresolvedLink[], {resolver}: Compilation): UnresolvedLink[] {
  const first = ({reference}: UnresolvedLink): string => reference.spelling.segments[0] ?? ''
  const isLibraryPath = (link: UnresolvedLink): boolean => STANDARD_PACKAGE.test(first(link))
  const importsLibrary = unresolved.some((link) => isA(link.holder, 'Import') && isLibraryPath(link))
  const isType = ({reference}: UnresolvedLink): boolean =>
    ['type', 'superclassifier', 'conjugatedPortDefinition'].includes(reference.feature)
  const opens = new Set(unresolved.filter((link) => isA(link.holder, 'Import')).map(({holder}) => holder))
  const isReexported = [...opens].some(({attributes}) => attributes.visibility === 'public')
  const seesOpenImport = (holder: Element | undefined): boolean =>
    !!holder && (holder.relationships.some((child) => opens.has(child)) || seesOpenImport(holder.owner))
  return unresolved.filter((link) => {
    if (isLibraryPath(link)) return false
    const {segments} = link.reference.spelling
    const start = segments.length > 1 && resolver.lookUp(link.holder, '', {segments: segments.slice(0, -1)})
    if (start) return isA(start, 'Package') && !isReexported
    const mayBeImported = importsLibrary && (isReexported || seesOpenImport(link.holder))
    return !mayBeImported && (isType(link) || isA(link.holder, 'Import'))
  })
}

function unresolvedNames(
  compilation: Compilation,
  locator: Locator,
  library: readonly Element[] | undefined,
): Diagnostic[] {
  const all = firstUnresolved(compilation)
  const links = hasStandardLibrary(library ?? []) ? all : withoutLibraryNames(all, compilation)
  const hints = links.length > 0 ? new Hints(compilation, library ?? []) : undefined
  return links.map((link, at) => locator.unresolved(link, 'warning', at < MAX_HINTS ? hints?.hintFor(link) : ''))
}

function duplicates(roots: Element[], locator: Locator): Diagnostic[] {
  const bodies = [
    roots.flatMap(membersOf),
    ...roots.flatMap((root) => allMembers(root)).map((member) => membersOf(subjectOf(member))),
  ]
  return bodies.flatMap((members) => {
    const seen = new Map<string, Element>()
    return members.flatMap((member): Diagnostic[] => {
      const name = ownNames(member).find((one) => seen.has(one)) ?? ''
      const twin = seen.get(name)
      const earlier = twin && subjectOf(twin)
      for (const one of ownNames(member)) if (!seen.has(one)) seen.set(one, member)
      if (!earlier) return []
      const {file, line} = locator.placeOf(earlier)
      const isSplit = isA(earlier, 'Package') && rootOf(earlier) !== rootOf(member)
      const message = isSplit
        ? `${describe(earlier)} is also declared in ${file}:${line}; they stay two packages, so merge them or rename one`
        : `the name ${writeName(name)} is already used at ${file}:${line}`
      return [
        {
          severity: 'warning',
          code: isSplit ? 'split-package' : 'duplicate',
          message,
          ...locator.placeOf(subjectOf(member)),
        },
      ]
    })
  })
}

function libraryCollisions(roots: Element[], locator: Locator, library: readonly Element[]): Diagnostic[] {
  const taken = new Set(library.flatMap(membersOf).flatMap(ownNames))
  const colliding = roots
    .flatMap(membersOf)
    .map(subjectOf)
    .filter((element) => namesOf(element).some((name) => taken.has(name)))
  return colliding.map((element) => ({
    severity: 'warning',
    code: 'library-name',
    message: `${describe(element)} has the name of a library package, which SysON's own editor will find instead; rename it`,
    ...locator.placeOf(element),
  }))
}

/** `texts` are by path. Without a `library`, its names stay symbolic and raise no warning. */
export function checkTexts(texts: ReadonlyMap<string, string>, library: readonly Element[] | undefined): Diagnostic[] {
  return checkCompilation(compile(texts, library ?? []), library)
}

export function checkCompilation(compilation: Compilation, library: readonly Element[] | undefined): Diagnostic[] {
  const locator = new Locator(compilation)
  const roots = [...compilation.trees.values()].map(({root}) => root)
  const found = [
    ...[...compilation.trees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree)),
    ...unresolvedNames(compilation, locator, library),
    ...depthDiagnostics(compilation, locator, 'warning'),
    ...duplicates(roots, locator),
    ...libraryCollisions(roots, locator, library ?? []),
  ]
  return found.sort((a, b) => (a.file < b.file ? -1 : a.file > b.file ? 1 : a.line - b.line || a.column - b.column))
}
