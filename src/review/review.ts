/** Compares two versions of a model's files, in the model's terms. */
import {changesBetween, type MemberChange} from '../model/changes'
import {ownerOf, parentOf, type Element} from '../model/element'
import {commentText} from '../model/equality'
import {ownName} from '../model/matching'
import {allMembers, membersOf, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {describeChange, matchCompilations} from '../sysml/changes'
import {compileTrees} from '../sysml/compile/compile'
import {kindOf, qualifiedName} from '../sysml/describe'
import {Locator, syntaxDiagnostics} from '../sysml/diagnostics'
import {indentAt, reindent} from '../sysml/syntax/chunks'
import {parseFile} from '../sysml/syntax/parse'
import type {SyntaxTree} from '../sysml/syntax/tree'
import {detailsOf} from './details'
import {findingsOf, isRequirement, type Side} from './findings'
import {Usages} from './impact'
import {pictureOf} from './picture'
import type {Report, ReviewedChange} from './report'
import {changedRequirements} from './requirements'
import {changedViews, type Version} from './views'

type Texts = ReadonlyMap<string, string>

export interface ReviewOptions {
  /** The library of the older side, if that is another. */
  formerLibrary?: readonly Element[]
}

function parseAll(texts: Texts): Map<string, SyntaxTree> {
  return new Map([...texts].map(([file, text]) => [file, parseFile(file, text)]))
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
      [...fresh].find(([, others]) => own.filter((name) => others.has(name)).length * 2 > own.length) ?? []
    if (successor !== undefined && fresh.delete(successor)) renames.set(file, successor)
  }
  return renames
}

function sideOf(trees: Map<string, SyntaxTree>, library: readonly Element[], fileFor?: (key: string) => string): Side {
  const compilation = compileTrees(trees, library)
  return {
    compilation,
    locator: new Locator(compilation, fileFor),
    usages: new Usages([...trees.values()].map(({root}) => root)),
  }
}

function textOf({locator, compilation}: Side, member: Element | undefined): string | undefined {
  const statement = member && locator.statementOf(member)
  const text = member && compilation.trees.get(locator.keyOf(member))?.text
  return statement && text && reindent(text.slice(statement.start, statement.end), indentAt(text, statement.start), '')
}

function packageOf(element: Element | undefined): string {
  return !element ? '' : isA(element, 'Package') ? qualifiedName(element) : packageOf(parentOf(element))
}

/** The `doc` of a requirement is its text, so a change to it is a change to the requirement. */
function asRequirementText(change: ReviewedChange, {member, before, after}: MemberChange): ReviewedChange {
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

/** `diagrams` are the diagram files of the older and the newer side. */
export function review(
  title: string,
  oldTexts: Texts,
  newTexts: Texts,
  library: readonly Element[],
  diagrams: [Texts, Texts] = [new Map(), new Map()],
  {formerLibrary = library}: ReviewOptions = {},
): Report {
  const [oldTrees, newTrees] = [parseAll(oldTexts), parseAll(newTexts)]
  const diagnostics = [...newTrees].flatMap(([file, tree]) => syntaxDiagnostics(file, tree))
  const renames = renamedFiles(oldTrees, newTrees)
  const formerPaths = new Map([...renames].map(([from, to]) => [to, from]))
  const before = sideOf(
    new Map([...oldTrees].map(([file, tree]) => [renames.get(file) ?? file, tree])),
    formerLibrary,
    (key) => formerPaths.get(key) ?? key,
  )
  const after = sideOf(newTrees, library)
  const {roots, matching} = matchCompilations(before.compilation, after.compilation)

  // A member that seems to be gone from a body with an invalid statement may be that statement.
  const isInDoubt = ({before: member, change}: MemberChange): boolean => {
    if (!member) return false
    const owner = change === 'removed' ? matching.after(ownerOf(member)) : undefined
    const body =
      owner &&
      (owner.owner ? after.locator.statementOf(owner.owner)?.body : newTrees.get(after.locator.keyOf(owner))?.body)
    const text = (owner && newTrees.get(after.locator.keyOf(owner))?.text) ?? ''
    return !!body?.statements.some(
      (one) => !one.member && text.slice(one.start, one.end).includes(ownName(member) ?? '\0'),
    )
  }
  const found = changesBetween(roots, matching).filter((change) => !isInDoubt(change))
  const changes = found.map((one) => {
    const subject = subjectOf(one.member)
    const isWhole = !one.before || !one.after
    const change: ReviewedChange = {
      ...describeChange(one, before.locator, after.locator),
      package: packageOf(subject),
      details: one.change === 'modified' && one.before ? detailsOf(one.before, one.member, matching) : [],
      count: isWhole ? allMembers(subject).filter(matching.isFree).length : undefined,
      impact: (one.after ? after : before).usages.impactOf(subject, isWhole),
      text: {before: textOf(before, one.before), after: textOf(after, one.after)},
    }
    return asRequirementText(change, one)
  })
  const changed = new Map(found.map(({member}, at) => [subjectOf(member), at]))
  const versionOf = ({compilation: {trees}}: Side, files: Texts): Version => ({
    roots: [...trees.values()].map(({root}) => root),
    files,
  })
  return {
    title,
    findings: findingsOf(before, after, matching),
    diagnostics,
    changes,
    views: changedViews([versionOf(before, diagrams[0]), versionOf(after, diagrams[1])], library, matching, changed),
    requirements: changedRequirements(found, before, after, matching),
    picture: pictureOf(found, before, after, matching),
  }
}
