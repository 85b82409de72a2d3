/** The remote text of each document: its stamped text, with a splice for whatever has changed in SysON since. */
import type {Diagnostic} from '../../errors'
import {languageOf, ownerOf, parentOf, rootOf, type Element} from '../../model/element'
import {fingerprint} from '../../model/fingerprint'
import {match, type RootPair} from '../../model/match'
import type {Matching} from '../../model/matching'
import {allMembers, isMember, subjectOf} from '../../model/members'
import {compile, type Compilation, type PathOf} from '../../sysml/compile/compile'
import {Resolver} from '../../sysml/compile/resolver'
import {describe} from '../../sysml/describe'
import {firstUnresolved, Locator} from '../../sysml/diagnostics'
import {saysTheSame} from '../../sysml/print/outline'
import {applyEdits} from '../../sysml/print/retext'
import {Splicer} from '../../sysml/print/splice'
import type {Stamp} from '../../syson/project/stamp'
import type {HeadStart} from './head-start'
import {placesIn} from './stamping'
import type {UndoDamage} from './undo-damage'
import {looksUploadedFrom} from './uploaded'

export interface RemoteSource {
  id: string
  path: string
  root: Element
  stamp?: Stamp
  /** The text to start from when there is no stamp. */
  seed?: string
  /** It came from SysON's upload, and has not been pushed to since. */
  isUploaded: boolean
  /** Every member has the fingerprint that the stamp gives it. */
  isIntact?: boolean
  damage?: UndoDamage
  /** The project's published libraries have changed since the stamp was made. */
  hasOtherLibraries?: boolean
}

export interface RemoteModel {
  /** The remote texts, compiled, by document ID. */
  compilation: Compilation
  /** From that compilation to the stored model. */
  storage: Matching
  /** The `elementId` of each member that its text does not agree with. */
  doubtful: Set<string>
  warnings: Diagnostic[]
}

interface Stamped {
  pairs: [Element, Element][]
  /** The fingerprint that each paired stored member had. */
  fingerprints: Map<Element, string>
  /** Written members that the stamp does not list, because the compiler of that day did not make them, or that were removed by mistake. */
  neverStored: Set<Element>
}

/** Pairs the members of each text that is still the stamped one with the stored members that the stamp names. */
function followStamps(sources: RemoteSource[], {trees}: Compilation): Stamped {
  const stored = new Map(
    sources.flatMap(({root}) => allMembers(root)).map((member) => [subjectOf(member).elementId, member]),
  )
  const written = new Map<Element, Element>()
  const stamped: Stamped = {pairs: [], fingerprints: new Map(), neverStored: new Set()}
  for (const {id, root, stamp, damage} of sources) {
    const tree = trees.get(id)
    if (!stamp || tree?.text !== stamp.text) continue
    const entries = new Map(stamp.members.map((entry) => [entry[1], entry]))
    for (const [member, place] of placesIn(tree)) {
      const [elementId, , print = ''] = entries.get(place) ?? []
      if (elementId === undefined || damage?.lost.some((lost) => lost.elementId === elementId))
        stamped.neverStored.add(member)
      const partner = elementId === undefined ? undefined : stored.get(elementId)
      // After a move in SysON and a push of only one of the two files, both stamps list the member.
      if (!partner || (written.has(partner) && rootOf(partner) !== root)) continue
      written.set(partner, member)
      stamped.fingerprints.set(partner, print)
    }
  }
  return {...stamped, pairs: [...written].map(([partner, member]) => [member, partner])}
}

/** A file may have been given the other extension here. Its document is still in the language that it was in. */
function languageHints(sources: RemoteSource[]): PathOf {
  const hints = new Map(sources.map(({id, root}) => [id, `.${languageOf(root)}`]))
  return (id) => hints.get(id) ?? id
}

function rootPairs(sources: RemoteSource[], {trees}: Compilation): RootPair[] {
  return sources.map(({id, root}) => [trees.get(id)?.root, root])
}

/** What a splice wrote and the parser cannot read must not reach a file. Its member then counts as not shown. */
function compileValid(texts: Map<string, string>, library: readonly Element[], pathOf: PathOf): Compilation {
  const compilation = compile(texts, library, pathOf)
  const valid = [...compilation.trees].map(([id, {text, body, problems}]): [string, string] => {
    const spans = problems.flatMap(({skipped}) => skipped ?? [])
    const outermost = spans.filter(
      (span) => !spans.some((other) => other !== span && other.start <= span.start && span.end <= other.end),
    )
    return [
      id,
      applyEdits(
        text,
        body,
        outermost.map((span) => ({...span, text: ''})),
      ),
    ]
  })
  return valid.every(([id, text]) => text === texts.get(id)) ? compilation : compile(valid, library, pathOf)
}

function compileStarts(sources: RemoteSource[], library: readonly Element[], headStart?: HeadStart): Compilation {
  const starts = sources.flatMap(({id, stamp, seed}): [string, string][] => {
    const text = stamp?.text ?? seed
    return text === undefined ? [] : [[id, text]]
  })
  return headStart?.take(starts, library, languageHints(sources)) ?? compile(starts, library, languageHints(sources))
}

/** For documents that all hold just what they were stamped with. */
export function stampedModel(sources: RemoteSource[], library: readonly Element[], headStart?: HeadStart): RemoteModel {
  const compilation = compileStarts(sources, library, headStart)
  const storage = match(rootPairs(sources, compilation), followStamps(sources, compilation).pairs)
  return {compilation, storage, doubtful: new Set(), warnings: []}
}

export function splicedModel(sources: RemoteSource[], library: readonly Element[], headStart?: HeadStart): RemoteModel {
  const written = compileStarts(sources, library, headStart)
  const {pairs, fingerprints, neverStored} = followStamps(sources, written)
  const matching = match(rootPairs(sources, written), pairs)
  const intact = new Set(sources.flatMap(({root, isIntact}) => (isIntact ? root : [])))
  const changed = new Map(
    [...fingerprints].map(([member, print]) => [member, !intact.has(rootOf(member)) && print !== fingerprint(member)]),
  )
  for (const member of sources.flatMap(({root, isUploaded}) => (isUploaded ? allMembers(root) : []))) {
    const text = matching.before(member)
    if (text && looksUploadedFrom(text, member, matching.after)) changed.set(member, false)
  }
  const omitted = new Map<Element, string>()
  const stampedPlaces = new Map(
    sources.flatMap(({stamp}) => stamp?.members.map(([elementId], at) => [elementId, at] as const) ?? []),
  )
  const splicer = new Splicer(written.trees.values(), {
    matching,
    resolver: new Resolver(
      sources.map(({root}) => root),
      library,
    ),
    hasChanged: (member) => changed.get(member),
    stampedPlace: (member) => stampedPlaces.get(subjectOf(member).elementId),
    hasOtherLibraries: sources.some((source) => source.hasOtherLibraries),
    wasStored: (member) => !neverStored.has(member),
    omit: (element, reason) => omitted.set(element, reason),
  })
  const texts = new Map(sources.map(({id, root}) => [id, splicer.document(written.trees.get(id), root)]))
  const isSame = [...texts].every(
    ([id, text]) => written.trees.get(id)?.text === text && !written.trees.get(id)?.problems[0],
  )
  const compilation = isSame ? written : compileValid(texts, library, languageHints(sources))
  const storage = isSame ? matching : match(rootPairs(sources, compilation), followStamps(sources, compilation).pairs)
  const unverified = sources.flatMap(({root}) => allMembers(root)).filter((member) => changed.get(member) !== false)
  const emptied = new Set(sources.flatMap(({damage}) => damage?.emptied ?? []))
  for (const member of emptied) omitted.delete(member)
  const {doubtful, warnings} = verify(
    sources,
    {compilation, storage},
    unverified.filter((member) => !emptied.has(member)),
    omitted,
  )
  const gone = goneFromLibraries(sources, compilation, (member) => changed.get(storage.after(member) ?? member))
  return {compilation, storage, doubtful, warnings: [...warnings, ...gone]}
}

/** An upgrade clears the references to what a library has dropped. Their names stay in the text, for its author to mend. */
function goneFromLibraries(
  sources: RemoteSource[],
  compilation: Compilation,
  hasChanged: (written: Element) => boolean | undefined,
): Diagnostic[] {
  const upgraded = new Map(sources.flatMap(({id, path, hasOtherLibraries}) => (hasOtherLibraries ? [[id, path]] : [])))
  const locator = new Locator(compilation, (id) => upgraded.get(id) ?? id)
  const memberOf = (part: Element): Element => (isMember(part) || !part.owner ? part : memberOf(part.owner))
  return (upgraded.size > 0 ? firstUnresolved(compilation) : [])
    .filter(({holder}) => upgraded.has(locator.keyOf(holder)) && hasChanged(memberOf(holder)))
    .map((link) => ({
      ...locator.unresolved(link, 'warning', " since the project's libraries have changed"),
      code: 'gone',
    }))
}

function verify(
  sources: RemoteSource[],
  {compilation, storage}: Pick<RemoteModel, 'compilation' | 'storage'>,
  members: Element[],
  omitted: Map<Element, string>,
): Pick<RemoteModel, 'doubtful' | 'warnings'> {
  const locator = new Locator(compilation, (id) => sources.find((source) => source.id === id)?.path ?? id)
  const warning = (code: string, element: Element, message: string): Diagnostic => {
    let shown: Element | undefined = element
    while (shown && !storage.before(shown)) shown = parentOf(shown)
    return {severity: 'warning', code, message, ...locator.placeOf(storage.before(shown ?? rootOf(element))!)}
  }
  const warnings = [...omitted].map(([element, reason]) =>
    warning(
      'not-in-text',
      element,
      `${describe(element)} cannot be written in full: ${reason}. It stays as it is in SysON`,
    ),
  )
  const doubtful = new Set<string>()
  for (const member of members) {
    const [subject, written] = [subjectOf(member), storage.before(member)]
    const isExplained = omitted.has(subject) || !storage.before(ownerOf(member))
    if (isExplained || (written && saysTheSame(written, member, storage.after))) continue
    doubtful.add(subject.elementId)
    warnings.push(
      warning(
        'differs',
        subject,
        `${describe(subject)} holds something in SysON that this text does not say. It stays as it is there`,
      ),
    )
  }
  return {doubtful, warnings}
}
