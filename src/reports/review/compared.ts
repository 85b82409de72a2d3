/** Two versions of a model, matched, and their changes in the model's terms. The review and the history both read them. */
import {ModelVersion} from '../../analysis/model-version'
import type {ColumnSettings} from '../../analysis/requirement-fields'
import {isRequirement} from '../../analysis/requirements'
import {changesBetween, type MemberChange} from '../../model/changes'
import {ownerOf, parentOf, type Element} from '../../model/element'
import {commentText, sameHeader} from '../../model/equality'
import {stepsAfterThens} from '../../model/match'
import {ownName, type Matching} from '../../model/matching'
import {allMembers, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {NAME_ATTRIBUTES} from '../../model/names'
import {describeChange, matchCompilations} from '../../sysml/changes'
import {compileTrees} from '../../sysml/compile/compile'
import {kindOf, qualifiedName} from '../../sysml/describe'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import {detailsOf, shortNameDetails} from './details'
import type {DescribedChange} from './report'

type Trees = Map<string, SyntaxTree>

/** The breaks between the lines of a comment say nothing. */
function isOnlyRewrapped({change, before, after}: MemberChange, matching: Matching): boolean {
  if (change !== 'modified' || !before || !after || !isA(subjectOf(after), 'Comment')) return false
  const words = (member: Element): string =>
    commentText(String(subjectOf(member).attributes.body ?? '')).replace(/\s+/g, ' ')
  return words(before) === words(after) && sameHeader(before, after, matching.after, ['body', ...NAME_ATTRIBUTES])
}

/** For each file that is gone, the new file that has most of its top-level names: a renamed file moves no element. */
function renamedFiles(before: Map<string, SyntaxTree>, after: Map<string, SyntaxTree>): Map<string, string> {
  const names = ({root}: SyntaxTree): string[] => membersOf(root).flatMap((member) => ownName(member) ?? [])
  const fresh = new Map(
    [...after].filter(([file]) => !before.has(file)).map(([file, tree]) => [file, new Set(names(tree))]),
  )
  const renames = new Map<string, string>()
  for (const [file, tree] of [...before].filter(([one]) => !after.has(one))) {
    const own = names(tree)
    const [successor] =
      [...fresh].find(([other]) => after.get(other)?.text === tree.text) ??
      [...fresh].find(([, others]) => own.filter((name) => others.has(name)).length * 2 > own.length) ??
      []
    if (successor !== undefined && fresh.delete(successor)) renames.set(file, successor)
  }
  return renames
}

function packageOf(element: Element | undefined): string {
  return !element ? '' : isA(element, 'Package') ? qualifiedName(element) : packageOf(parentOf(element))
}

/** The `doc` of a requirement is its text, so a change to it is a change to the requirement. */
function asRequirementText(change: DescribedChange, {member, before, after}: MemberChange): DescribedChange {
  const doc = subjectOf(member)
  const requirement = parentOf(doc)
  if (
    doc.type !== 'Documentation' ||
    !requirement ||
    !isRequirement(requirement) ||
    !['added', 'removed', 'modified'].includes(change.change)
  )
    return change
  const body = (member: Element | undefined): string =>
    commentText(String((member && subjectOf(member).attributes.body) ?? ''))
  if (body(before) === body(after)) return change
  const details = [{aspect: 'text', before: body(before), after: body(after)}]
  return {
    ...change,
    change: 'modified',
    kind: kindOf(requirement),
    name: qualifiedName(requirement),
    excerpt: undefined,
    details,
  }
}

export class Compared {
  readonly before: ModelVersion
  readonly after: ModelVersion
  readonly matching: Matching
  readonly changes: MemberChange[]

  /** Each pair is the older side and the newer one. The trees are by path. */
  constructor(
    [oldTrees, newTrees]: [Trees, Trees],
    [oldLibrary, library]: [readonly Element[], readonly Element[]],
    columns?: ColumnSettings,
  ) {
    const renames = renamedFiles(oldTrees, newTrees)
    const formerPaths = new Map([...renames].map(([from, to]) => [to, from]))
    const renamedTrees = new Map([...oldTrees].map(([file, tree]) => [renames.get(file) ?? file, tree]))
    this.before = new ModelVersion(
      compileTrees(renamedTrees, oldLibrary),
      oldLibrary,
      undefined,
      (key) => formerPaths.get(key) ?? key,
      columns,
    )
    this.after = new ModelVersion(compileTrees(newTrees, library), library).withColumns(columns)
    const {roots, matching} = matchCompilations(this.before.compilation, this.after.compilation)
    this.matching = matching
    const all = changesBetween(roots, matching)
    const steps = stepsAfterThens(
      all.flatMap(({before, after, member}) => (before && after ? [] : member)),
      matching,
    )
    // A step that comes or goes takes its `then` along.
    const isWithItsStep = ({member}: MemberChange): boolean =>
      steps.has(member) && matching.isFree(steps.get(member) ?? member)
    this.changes = all.filter(
      (change) => !this.isInDoubt(change) && !isOnlyRewrapped(change, matching) && !isWithItsStep(change),
    )
  }

  describe(found: MemberChange): DescribedChange {
    const {before, after, matching} = this
    const {change, member, before: old, after: now} = found
    const subject = subjectOf(member)
    const described = {
      ...describeChange(found, before.locator, after.locator),
      package: packageOf(subject),
      details: !old
        ? []
        : change === 'modified'
          ? detailsOf(old, member, matching)
          : change === 'renamed'
            ? shortNameDetails(old, member)
            : [],
      count: old && now ? undefined : allMembers(subject).filter(matching.isFree).length,
      text: {before: old && before.sourceOf(old), after: now && after.sourceOf(now)},
    }
    return asRequirementText(described, found)
  }

  /** A member that seems to be gone from a body with an invalid statement may be that statement. */
  private isInDoubt({before: member, change}: MemberChange): boolean {
    const owner = member && change === 'removed' ? this.matching.after(ownerOf(member)) : undefined
    if (!member || !owner) return false
    const {locator, compilation} = this.after
    const body = owner.owner
      ? locator.statementOf(owner.owner)?.body
      : compilation.trees.get(locator.keyOf(owner))?.body
    const text = this.after.textAround(owner)
    return !!body?.statements.some(
      (statement) => !statement.member && text.slice(statement.start, statement.end).includes(ownName(member) ?? '\0'),
    )
  }
}
