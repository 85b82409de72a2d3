/** The files that a sync has to compile: those that have changed on either side, and their neighbourhood. */
import {lacksTarget, rootOf, subtree, type Element} from '../../model/element'
import {topNames} from '../../sysml/compile/library-texts'
import {entrancesOf, NameFinder, neighbourhood, type Ties} from '../../sysml/compile/neighbourhood'
import {parseFile} from '../../sysml/syntax/parse'
import type {Pairing} from './pairing'

/** By the files' keys. */
export interface Reach {
  /** Those that a push or pull may have to change. */
  affected: ReadonlySet<string>
  /** Those, and the ones that they take names from. */
  all: ReadonlySet<string>
}

export function wholeReach(files: readonly {key: string}[]): Reach {
  const all = new Set(files.map(({key}) => key))
  return {affected: all, all}
}

/** Both sides have just what was last pushed, and `mark` is that of the project's libraries. */
function isAtRest({remote, local, isExcluded}: Pairing, mark: string | undefined): boolean {
  const {stamp, isIntact, name} = remote?.document ?? {}
  if (!stamp || !isIntact || stamp.deleted || stamp.name !== name || stamp.dependencies !== mark) return false
  return (
    stamp.members.every(([, place]) => place >= 0) &&
    (!!isExcluded || (local?.text === stamp.text && local.path === remote?.path))
  )
}

/** `spares` is how many files that have not changed are to count as affected, so that a push can stamp them. */
export function reachOf(
  pairings: readonly Pairing[],
  mark: string | undefined,
  library: readonly Element[],
  spares = 0,
): Reach {
  const keys = new Map(pairings.map(({key, remote}) => [remote?.document.root, key]))
  const files = pairings.map((pairing) => {
    const {key, remote, local, base, isExcluded} = pairing
    const {root, stamp} = remote?.document ?? {}
    // A stored reference counts even if no text shows it.
    const referred = new Set<string>()
    let isEdited = !isAtRest(pairing, mark)
    for (const element of root ? subtree(root) : []) {
      isEdited ||= lacksTarget(element)
      for (const {target} of element.references)
        if (target && target.library === undefined) referred.add(`\0${keys.get(rootOf(target))}`)
    }
    const texts = new Set(
      [stamp?.text, local?.text, isEdited ? base?.text : undefined].filter((text) => text !== undefined),
    )
    // A text that is the stamped one declares what the stamp's members do, and a stored reference covers its uses.
    const written = [...texts]
      .filter((text) => text !== stamp?.text)
      .map((text) => parseFile((local ?? remote)?.path ?? '', text).root)
    const lists = [...(root ? [root] : []), ...written].map(entrancesOf)
    const entrances = lists.every((list) => list !== undefined) ? [`\0${key}`, ...lists.flat()] : undefined
    return {key, isEdited, isExcluded, texts, referred, entrances}
  })
  const finder = new NameFinder(files.flatMap(({entrances = []}) => entrances.slice(1)))
  const tied = files.map(({texts, referred, ...file}): typeof file & Ties => ({
    ...file,
    mentions: new Set([...referred, ...(file.entrances ?? []), ...[...texts].flatMap((text) => finder.namesIn(text))]),
  }))
  const [edited, others] = [tied.filter((file) => file.isEdited), tied.filter((file) => !file.isEdited)]
  // A name of the library that a pull is about to write must not find a file that has taken it.
  const taken = new Set(library.flatMap(topNames))
  const spare = others
    .filter(({isExcluded}) => !isExcluded)
    .sort((a, b) => a.mentions.size - b.mentions.size)
    .slice(0, spares)
  const using = [taken, ...spare.map(({mentions}) => mentions)].map((mentions) => ({entrances: [], mentions}))
  const found = neighbourhood([...edited, ...using], others)
  if (!found) return wholeReach(pairings)
  const keysOf = (rest: Set<{key: string}>): Set<string> => new Set([...edited, ...spare, ...rest].map(({key}) => key))
  return {affected: keysOf(found.users), all: keysOf(found.all)}
}
