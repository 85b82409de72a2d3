/** The changes between two compiled models, in a user's words and with their places. */
import {changesBetween, type ChangeKind} from '../model/changes'
import {match, type RootPair} from '../model/match'
import type {Matching} from '../model/matching'
import {subjectOf} from '../model/members'
import type {Compilation} from '../sysml/compile/compile'
import {excerptOf, kindOf, qualifiedName} from '../sysml/describe'
import {Locator} from '../sysml/diagnostics'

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
}

/** Texts with the same key are two versions of one file. */
export function matchCompilations(before: Compilation, after: Compilation): {roots: RootPair[]; matching: Matching} {
  const keys = new Set([...after.trees.keys(), ...before.trees.keys()])
  const roots = [...keys].map((key): RootPair => [before.trees.get(key)?.root, after.trees.get(key)?.root])
  return {roots, matching: match(roots)}
}

export function modelChanges(
  before: Compilation,
  after: Compilation,
  fileFor: (key: string) => string,
  {roots, matching} = matchCompilations(before, after),
): Change[] {
  const [old, current] = [new Locator(before, fileFor), new Locator(after, fileFor)]
  return changesBetween(roots, matching).map(({change, before: former, after: member}) => {
    const subject = subjectOf((member ?? former)!)
    const {file, line} = (member ? current : old).placeOf(subject)
    const from = former && (change === 'renamed' || change === 'moved') ? qualifiedName(subjectOf(former)) : undefined
    return {
      change,
      kind: kindOf(subject),
      name: qualifiedName(subject),
      from,
      file,
      line,
      excerpt: excerptOf((member ?? former)!),
    }
  })
}
