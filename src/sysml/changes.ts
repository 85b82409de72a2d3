/** The changes between two compiled models, in a user's words and with their places. */
import {changesBetween, type ChangeKind, type MemberChange} from '../model/changes'
import type {Element, Language} from '../model/element'
import {match, type RootPair} from '../model/match'
import type {Matching} from '../model/matching'
import {subjectOf} from '../model/members'
import {nameOf} from '../model/names'
import type {Compilation} from './compile/compile'
import {excerptOf, kindOf, qualifiedName} from './describe'
import {Locator} from './diagnostics'
import {parse} from './syntax/parse'

export interface Change {
  change: ChangeKind
  /** The keyword, such as `part def`. */
  kind: string
  /** The qualified name. For a member that has no name, that of what holds it. */
  name: string
  /** The former qualified name of what was renamed or moved. */
  from?: string
  file: string
  line: number
  /** The start of the text of a member that has no name. */
  excerpt?: string
  /** Nothing but its place says that this is a rename, and not one member removed and another added. */
  guess?: true
}

type Compiled = Pick<Compilation, 'trees'>

export interface Matched {
  roots: RootPair[]
  matching: Matching
  /** If they are known already. */
  changes?: MemberChange[]
}

/** Texts with the same key are two versions of one file. `known` are members that are known to be the same. */
export function matchCompilations(before: Compiled, after: Compiled, known?: [Element, Element][]): Matched {
  const keys = new Set([...after.trees.keys(), ...before.trees.keys()])
  const roots = [...keys].map((key): RootPair => [before.trees.get(key)?.root, after.trees.get(key)?.root])
  return {roots, matching: match(roots, known)}
}

export function describeChange(
  {change, member, before, after, isGuess}: MemberChange,
  old: Locator,
  current: Locator,
): Change {
  const subject = subjectOf(member)
  const {file, line} = (after ? current : old).placeOf(subject)
  const former = before && (change === 'renamed' || change === 'moved') ? subjectOf(before) : undefined
  const isNewlyNamed = former && nameOf(former) === undefined && nameOf(subject) !== undefined
  const from = former && [qualifiedName(former), isNewlyNamed && '(unnamed)'].filter(Boolean).join('::')
  return {
    change,
    kind: kindOf(subject),
    name: qualifiedName(subject),
    from,
    file,
    line,
    excerpt: excerptOf(member),
    guess: isGuess,
  }
}

export function modelChanges(
  before: Compiled,
  after: Compiled,
  fileFor: (key: string) => string,
  {roots, matching, changes = changesBetween(roots, matching)} = matchCompilations(before, after),
): Change[] {
  const [old, current] = [new Locator(before, fileFor), new Locator(after, fileFor)]
  return changes.map((change) => describeChange(change, old, current))
}

/** Between two versions of one file, taken by itself, so that a reference counts as it is spelled. */
export function textChanges(before: string, after: string, language?: Language): Change[] {
  const alone = (text: string): Compiled => ({trees: new Map([['', parse(text, language)]])})
  return before === after ? [] : modelChanges(alone(before), alone(after), () => '')
}
