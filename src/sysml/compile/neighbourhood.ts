/** Which files can matter to an edit. A lookup gets into a file only through one of its top-level names. */
import {attributeOf, subtree, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {namesOf, namingRelationship} from '../../model/names'

export interface Ties {
  /** The names that lead into the file from the top level. Nothing if any name might. */
  entrances: string[] | undefined
  /** Every name that it uses. */
  mentions: ReadonlySet<string>
}

export function entrancesOf(root: Element): string[] | undefined {
  const isOpen = (member: Element): boolean =>
    isA(member, 'Import') ? attributeOf(member, 'visibility') === 'public' : !!namingRelationship(subjectOf(member))
  return root.relationships.some(isOpen) ? undefined : root.relationships.flatMap((one) => namesOf(subjectOf(one)))
}

export function tiesOf(root: Element): Ties {
  const entrances = entrancesOf(root)
  const mentions = new Set(entrances)
  for (const {references} of subtree(root))
    for (const {spelling} of references) for (const name of spelling?.segments ?? []) mentions.add(name)
  return {entrances, mentions}
}

export interface Neighbourhood<T> {
  /** Those that use an edited file, at any remove. */
  users: Set<T>
  /** The users, and all that they or the edited files use. */
  all: Set<T>
}

/** Nothing if any file could matter. */
export function neighbourhood<T extends Ties>(
  edited: readonly Ties[],
  others: readonly T[],
): Neighbourhood<T> | undefined {
  if ([...edited, ...others].some(({entrances}) => !entrances)) return undefined
  const [declaring, using] = [new Map<string, T[]>(), new Map<string, T[]>()]
  for (const file of others) for (const name of file.entrances ?? []) addTo(declaring, name, file)
  const tops = new Set([...declaring.keys(), ...edited.flatMap(({entrances}) => entrances ?? [])])
  for (const file of others) for (const name of file.mentions) if (tops.has(name)) addTo(using, name, file)
  const reached = new Set<Ties>(edited)
  for (const {entrances} of reached)
    for (const name of entrances ?? []) for (const file of using.get(name) ?? []) reached.add(file)
  const users = new Set(others.filter((file) => reached.has(file)))
  for (const {mentions} of reached)
    for (const name of mentions) for (const file of declaring.get(name) ?? []) reached.add(file)
  return {users, all: new Set(others.filter((file) => reached.has(file)))}
}

/** For finding the names that a text may use without parsing it. It errs only towards too many. */
export class NameFinder {
  /** By their longest word, which is spelled the same however the name is quoted. */
  private readonly byWord = new Map<string, string[]>()

  constructor(names: Iterable<string>) {
    for (const name of new Set(names)) {
      const [longest = ''] = (/[\p{Cc}\\]/u.test(name) ? [] : wordsIn(name)).sort((a, b) => b.length - a.length)
      addTo(this.byWord, longest, name)
    }
  }

  namesIn(text: string): string[] {
    return ['', ...new Set(wordsIn(text))].flatMap((word) => this.byWord.get(word) ?? [])
  }
}

function wordsIn(text: string): string[] {
  return text.match(/[A-Za-z_]\w*/g) ?? []
}
