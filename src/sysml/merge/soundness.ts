/** What is wrong with a merged text that was wrong with neither side, as far as one file can tell. */
import {parentOf, type Element, type Language, type Link} from '../../model/element'
import {match} from '../../model/match'
import {allMembers, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {ownNames} from '../../model/names'
import {compileTrees} from '../compile/compile'
import {qualifiedName} from '../describe'
import {parse} from '../syntax/parse'

interface Alone {
  root: Element
  isValid: boolean
  unresolved: Link[]
}

function alone(text: string, language: Language): Alone {
  const tree = parse(text, language)
  return {
    root: tree.root,
    isValid: tree.problems.length === 0,
    unresolved: compileTrees(new Map([['', tree]]), []).unresolved,
  }
}

const spelled = ({reference}: Link): string => reference.spelling?.segments.join('::') ?? ''

function duplicatesIn({root}: Alone): number {
  const bodies = [root, ...allMembers(root).map(subjectOf)].map((owner) =>
    membersOf(owner).map(subjectOf).flatMap(ownNames),
  )
  return bodies.reduce((sum, names) => sum + names.length - new Set(names).size, 0)
}

/** The qualified names of the members that one side has deleted, and the other has begun to use. */
export function deletedButUsed(merged: string, sides: [string, string], language: Language): string[] {
  const result = alone(merged, language)
  if (result.unresolved.length === 0) return []
  const [ours, theirs] = [alone(sides[0], language), alone(sides[1], language)]
  const usedBy = (user: Alone, deleter: Alone): string[] => {
    // A member that has moved to another file comes back through an import, or is used from there already.
    const known = new Set(user.unresolved.map(spelled))
    if (deleter.unresolved.some((link) => isA(link.holder, 'Import') && !known.has(spelled(link)))) return []
    const elsewhere = new Set(deleter.unresolved.map(spelled))
    const matching = match([[user.root, result.root]])
    return result.unresolved.flatMap((link) => {
      const former = matching
        .before(link.holder)
        ?.references.find((reference) => spelled({...link, reference}) === spelled(link))
      const target = former?.target && subjectOf(former.target)
      const isGone = target && matching.isFree(target) && parentOf(target)?.owner && !elsewhere.has(spelled(link))
      return isGone ? qualifiedName(target) : []
    })
  }
  return [...usedBy(ours, theirs), ...usedBy(theirs, ours)]
}

export function isSoundMerge(merged: string, sides: [string, string], language: Language): boolean {
  const result = alone(merged, language)
  const most = Math.max(...sides.map((side) => duplicatesIn(alone(side, language))))
  return result.isValid && duplicatesIn(result) <= most && deletedButUsed(merged, sides, language).length === 0
}
