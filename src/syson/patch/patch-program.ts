/**
 * A patch as one guarded expression. SysON handles one request of a project at a time, so checking and writing in the
 * same expression is a compare-and-swap. Objects are numbered from 1: first the selection, then those created.
 */
import type {Handle, Patch, Setting} from '../../model/patch'
import {fieldInAql, writeField, writeRows} from '../client/aql'
import {pageHead, type PageChange} from '../project/ledger-page'
import {STAMP_PREFIX, stampHead} from '../project/stamp'

export interface StampChange {
  rootId: string
  /** The annotation that the root had when it was read. */
  expected: string | undefined
  /** Missing when the stamp is only to be checked. */
  source?: string
  /** For a new document: a part of its stamp that no other may have, since another clone may be making it too. */
  unique?: string
}

export const PATCH_VARIABLES = [
  'size',
  'oldValues',
  'oldLinks',
  'deleted',
  'classes',
  'values',
  'links',
  'oldStamps',
  'stamps',
] as const
export const PAGE_VARIABLES = ['oldPages', 'pages', 'unique'] as const
export type PatchData = Record<(typeof PATCH_VARIABLES | typeof PAGE_VARIABLES)[number], string>

export const APPLIED = 'applied'
export const STALE = 'stale'

/** Evaluates `body` for each row, with `c` its fields, `o` its object and `f` its feature. */
function each(rows: string, iterator: string, body: string, hasFeature = true): string {
  const feature = hasFeature ? 'let f = o.eClass().getEStructuralFeature(c->at(2)) in ' : ''
  return `${rows}.tokenize(';')->${iterator}(row | let c = row.tokenize(',') in let o = all->at(c->first().toInteger()) in ${feature}${body})`
}

const VALUE = `f.eType.ePackage.eFactoryInstance.createFromString(f.eType, ${fieldInAql('c->at(3)')})`
const isStored = (feature: string): string =>
  `(let v = o.eGet(${feature}.name) in v <> null and v <> ${feature}.defaultValue)`
// The ZIP shows only what is stored, while SysON's getters compute these when they are not.
const COMPUTED_FLAGS = ['isEnd', 'isConstant']
export const UNCOUNTED = [...COMPUTED_FLAGS, 'declaredShortName', 'memberName', 'memberShortName', 'elementId']
const STAMPS = `o.eAnnotations->select(a | a.source <> null and a.source.startsWith('${STAMP_PREFIX}'))`
const REFERRING = ['Specialization', 'Membership', 'Import', 'Annotation', 'FeatureChaining', 'Dependency']

const GUARDS = [
  each('oldValues', 'forAll', `if c->size() = 2 then not ${isStored('f')} else o.eGet(f.name) = ${VALUE} endif`),
  each(
    'oldLinks',
    'forAll',
    'o.eGet(f.name)->asSequence()->collect(t | t.getURIFragment()) = (if c->size() = 2 then Sequence{} else c->drop(2) endif)',
  ),
  each(
    'deleted',
    'forAll',
    `o.eClass().eAllAttributes->select(a | not (a.derived or a.transient or a.many or Sequence{'${UNCOUNTED.join("', '")}'}->includes(a.name)) and ${isStored('a')})->size() <= c->at(2).toInteger()`,
    false,
  ),
  `(if deleted = '' then true else let gone = ${each('deleted', 'collect', 'o', false)}->asOrderedSet() in ` +
    `let known = all->asOrderedSet() in ` +
    `editingContext.contents()->select(r | r.eResource().getURI().toString().startsWith('sirius'))` +
    `->collect(r | r.eAllContents({${REFERRING.map((type) => `sysml::${type}`).join(' | ')}}))` +
    `->forAll(r | known->includes(r) or r.oclIsKindOf(sysml::OwningMembership) or ` +
    `r.target->asSequence()->concat(if r.oclIsKindOf(sysml::Dependency) then r.source->asSequence() else Sequence{} endif)` +
    `->forAll(t | gone->excludes(t))) endif)`,
  each(
    'oldStamps',
    'forAll',
    `if c->at(2) = '=' then ${STAMPS}->isEmpty() else ${STAMPS}->exists(a | a.source.startsWith(${fieldInAql('c->at(2)')})) endif`,
    false,
  ),
]

/** Adds an annotation to `object`, after those of its own that the operation `kept` leaves. */
export function annotate(object: string, source: string, kept: string): string {
  // The data is all in `source`: one entry in an annotation's `details` makes SysON's own delete throw.
  return (
    `let a = ecore::EAnnotation.ePackage.eFactoryInstance.create(ecore::EAnnotation) in Sequence{` +
    `a.eSet('source', ${source}), ${object}.eSet('eAnnotations', ${object}.eAnnotations->asSequence()${kept}->append(a))}`
  )
}

const TARGETS = 'c->drop(2)->collect(t | all->at(t.toInteger()))'
const WRITES = [
  each('values', 'collect', `if c->size() = 2 then o.eUnset(f) else o.eSet(f, ${VALUE}) endif`),
  each(
    'links',
    'collect',
    `if c->size() = 2 then o.eUnset(f) else o.eSet(f, if f.many then ${TARGETS} else all->at(c->at(3).toInteger()) endif) endif`,
  ),
  each('stamps', 'collect', annotate('o', fieldInAql('c->at(2)'), `->sub(${STAMPS})`), false),
]

const NEW_STAMPS = each('stamps', 'collect', STAMPS, false)

const PAGES = `o.eAnnotations->select(a | a.source <> null and a.source.startsWith(${fieldInAql('c->at(2)')}))`
const PAGE_GUARD = each(
  'oldPages',
  'forAll',
  `if c->at(3) = '=' then ${PAGES}->isEmpty() else ${PAGES}->exists(a | a.source.startsWith(${fieldInAql('c->at(3)')})) endif`,
  false,
)
const UNIQUE_GUARD =
  `unique.tokenize(';')->forAll(part | editingContext.contents()->select(r | r.eResource().getURI().toString().startsWith('sirius'))` +
  `->filter(sysml::Namespace)->forAll(o | ${STAMPS}->forAll(a | not a.source.contains(${fieldInAql('part')}))))`
const PAGE_WRITE = each(
  'pages',
  'collect',
  `if c->size() = 2 then Sequence{o.eSet('eAnnotations', o.eAnnotations->asSequence()->sub(${PAGES}))} ` +
    `else ${annotate('o', fieldInAql('c->at(3)'), `->sub(${PAGES})`)} endif`,
  false,
)

/**
 * Answers `stale`, or `applied` followed by the IDs of the new objects, and then by those of the new stamps and pages.
 * Without pages it is the program that releases with no ledger send, which the sandbox must know too.
 */
export function patchProgram(selection: string, hasPages = true): string {
  const guards = hasPages ? [...GUARDS, PAGE_GUARD, UNIQUE_GUARD] : GUARDS
  const writes = hasPages ? [...WRITES, PAGE_WRITE] : WRITES
  const annotations = hasPages ? [NEW_STAMPS, each('pages', 'collect', PAGES, false)] : [NEW_STAMPS]
  return (
    // An unknown ID is dropped from the selection without a word.
    `if ${selection}->size() <> size.toInteger() then Sequence{'${STALE}'} else ` +
    `if (let all = ${selection} in ${guards.join(' and ')}) then ` +
    `let package = self.eClass().ePackage in ` +
    `let made = classes.tokenize(';')->collect(name | package.eFactoryInstance.create(package.getEClassifier(name))) in ` +
    `let all = ${selection}->concat(made) in let done = Sequence{${writes.join(', ')}} in ` +
    `Sequence{'${APPLIED}'}->concat(made->collect(o | o.getURIFragment()))` +
    annotations.map((list) => `->concat(${list}->collect(a | a.getURIFragment()))`).join('') +
    ` else Sequence{'${STALE}'} endif endif`
  )
}

export const PATCH_PROGRAM = patchProgram('selection')

const ROWS_AT_ONCE = 1000

/** A page whose `source` is the expected one is only checked. */
export function patchData(
  patch: Patch,
  stamps: StampChange[],
  pages: readonly PageChange[] = [],
): {data: PatchData; selection: string[]} {
  const numbers = new Map<string, number>()
  const select = (handle: Handle): void => {
    if (typeof handle === 'string' && !numbers.has(handle)) numbers.set(handle, numbers.size + 1)
  }
  for (const {rootId} of [...stamps, ...pages]) select(rootId)
  for (const {object} of patch.expected) select(object)
  for (const setting of patch.settings)
    [setting.object, ...('targets' in setting ? setting.targets : [])].forEach(select)
  patch.referrers.forEach(select)

  const number = (handle: Handle): number =>
    typeof handle === 'string' ? numbers.get(handle)! : numbers.size + handle + 1
  // A large patch has a million rows, which take several times the memory of their text.
  const rowsOf = (settings: Setting[], row: (setting: Setting) => (string | number)[] | false): string => {
    const texts: string[] = []
    for (let at = 0; at < settings.length; at += ROWS_AT_ONCE) {
      const rows = settings.slice(at, at + ROWS_AT_ONCE).map(row)
      texts.push(writeRows(rows.filter((fields) => fields !== false)))
    }
    return texts.filter(Boolean).join(';')
  }
  const values = (settings: Setting[]): string =>
    rowsOf(
      settings,
      (one) =>
        'attribute' in one && [
          number(one.object),
          one.attribute,
          ...(one.value === undefined ? [] : [writeField(String(one.value))]),
        ],
    )
  const links = (settings: Setting[], write: (target: Handle) => string | number): string =>
    rowsOf(settings, (one) => 'targets' in one && [number(one.object), one.reference, ...one.targets.map(write)])
  // New objects are put together before they join the model, where every change notifies its listeners.
  const settings = patch.settings.toSorted(
    (a, b) => Number(typeof a.object === 'string') - Number(typeof b.object === 'string'),
  )
  const data = {
    size: String(numbers.size),
    oldValues: values(patch.expected.filter((one) => !('attribute' in one && COMPUTED_FLAGS.includes(one.attribute)))),
    oldLinks: links(patch.expected, String),
    deleted: writeRows(
      patch.deleted.map(({id, attributes}) => [
        number(id),
        attributes.filter((name) => !UNCOUNTED.includes(name)).length,
      ]),
    ),
    classes: patch.create.join(';'),
    values: values(settings),
    links: links(settings, number),
    oldStamps: writeRows(stamps.map(({rootId, expected}) => [number(rootId), writeField(stampHead(expected))])),
    stamps: writeRows(
      stamps.flatMap(({rootId, source}) => (source === undefined ? [] : [[number(rootId), writeField(source)]])),
    ),
    unique: writeRows(stamps.flatMap(({unique}) => (unique === undefined ? [] : [[writeField(unique)]]))),
    oldPages: writeRows(
      pages.map(({rootId, prefix, expected}) => [number(rootId), writeField(prefix), writeField(pageHead(expected))]),
    ),
    pages: writeRows(
      pages
        .filter(({source, expected}) => source !== expected)
        .map(({rootId, prefix, source}) => [
          number(rootId),
          ...[prefix, source].flatMap((text) => (text ? writeField(text) : [])),
        ]),
    ),
  }
  return {data, selection: [...numbers.keys()]}
}
