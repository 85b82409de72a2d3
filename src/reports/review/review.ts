/** Compares two versions of a model's files, in the model's terms. */
import {ModelVersion} from '../../analysis/model-version'
import {isRequirement} from '../../analysis/requirements'
import {changesBetween, type MemberChange} from '../../model/changes'
import {ownerOf, parentOf, type Element} from '../../model/element'
import {commentText, sameHeader} from '../../model/equality'
import {ownName, type Matching} from '../../model/matching'
import {allMembers, membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {NAME_ATTRIBUTES} from '../../model/names'
import {describeChange, matchCompilations} from '../../sysml/changes'
import {compileTrees} from '../../sysml/compile/compile'
import {neighbourhood, tiesOf} from '../../sysml/compile/neighbourhood'
import {kindOf, qualifiedName} from '../../sysml/describe'
import {syntaxDiagnostics} from '../../sysml/diagnostics'
import {parseFile} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import {withLevels, type Levels} from '../../sysml/validate/codes'
import {detailsOf, shortNameDetails} from './details'
import {addedFaults} from './faults'
import {findingsOf} from './findings'
import {pictureOf} from './picture'
import type {Report, ReviewedChange} from './report'
import {changedRequirements} from './requirements'
import {changedViews, type Version} from './views'

type Texts = ReadonlyMap<string, string>

export interface ReviewOptions {
  /** The library of the older side, if that is another. */
  formerLibrary?: readonly Element[]
  levels?: Levels
}

type Trees = Map<string, SyntaxTree>

/** Both sides, without the files that they share and that have nothing to do with the others. */
function parseSides(oldTexts: Texts, newTexts: Texts, isWhole: boolean): [Trees, Trees] {
  const isShared = (file: string): boolean => oldTexts.get(file) === newTexts.get(file)
  const parseEdited = (texts: Texts): Trees =>
    new Map([...texts].flatMap(([file, text]) => (isShared(file) ? [] : [[file, parseFile(file, text)]])))
  const [older, newer] = [parseEdited(oldTexts), parseEdited(newTexts)]
  const shared = [...newTexts]
    .filter(([file]) => isShared(file))
    .map(([file, text]) => {
      const tree = parseFile(file, text)
      return {file, tree, ...tiesOf(tree.root)}
    })
  const edited = [...older.values(), ...newer.values()].map(({root}) => tiesOf(root))
  const reached = new Map(
    [...((!isWhole && neighbourhood(edited, shared)?.all) || shared)].map(({file, tree}) => [file, tree]),
  )
  const side = (texts: Texts, treeOf: (file: string, text: string) => SyntaxTree | undefined): Trees =>
    new Map(
      [...texts].flatMap(([file, text]) =>
        [treeOf(file, text)].flatMap((tree) => (tree ? [[file, tree] as const] : [])),
      ),
    )
  return [
    // A tree can be compiled only once.
    side(oldTexts, (file, text) => (reached.has(file) ? parseFile(file, text) : older.get(file))),
    side(newTexts, (file) => reached.get(file) ?? newer.get(file)),
  ]
}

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
  {formerLibrary = library, levels}: ReviewOptions = {},
): Report {
  // Any file may use what another library or diagram file changes.
  const isWhole =
    formerLibrary !== library ||
    diagrams.some((side) => [...side.keys()].some((file) => diagrams[0].get(file) !== diagrams[1].get(file)))
  const [oldTrees, newTrees] = parseSides(oldTexts, newTexts, isWhole)
  const unchanged = new Set(oldTexts.values())
  const diagnostics = [...newTrees].flatMap(([file, tree]) =>
    unchanged.has(tree.text) ? [] : syntaxDiagnostics(file, tree),
  )
  const renames = renamedFiles(oldTrees, newTrees)
  const formerPaths = new Map([...renames].map(([from, to]) => [to, from]))
  const renamedTrees = new Map([...oldTrees].map(([file, tree]) => [renames.get(file) ?? file, tree]))
  const before = new ModelVersion(
    compileTrees(renamedTrees, formerLibrary),
    formerLibrary,
    diagrams[0],
    (key) => formerPaths.get(key) ?? key,
  )
  const after = new ModelVersion(compileTrees(newTrees, library), library, diagrams[1])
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
  const found = changesBetween(roots, matching).filter(
    (change) => !isInDoubt(change) && !isOnlyRewrapped(change, matching),
  )
  const changes = found.map((one) => {
    const subject = subjectOf(one.member)
    const isAll = !one.before || !one.after
    const change: ReviewedChange = {
      ...describeChange(one, before.locator, after.locator),
      package: packageOf(subject),
      details: !one.before
        ? []
        : one.change === 'modified'
          ? detailsOf(one.before, one.member, matching)
          : one.change === 'renamed'
            ? shortNameDetails(one.before, one.member)
            : [],
      count: isAll ? allMembers(subject).filter(matching.isFree).length : undefined,
      impact: (one.after ? after : before).usages.impactOf(subject, isAll),
      text: {before: one.before && before.sourceOf(one.before), after: one.after && after.sourceOf(one.after)},
    }
    return asRequirementText(change, one)
  })
  const changed = new Map(found.map(({member}, at) => [subjectOf(member), at]))
  const versionOf = ({roots}: ModelVersion, files: Texts): Version => ({
    roots: [...roots.values()],
    files,
  })
  const findings = findingsOf(before, after, matching)
  return {
    title,
    findings: [...findings, ...withLevels(addedFaults(before, after, matching, found, findings), levels)],
    diagnostics,
    changes,
    views: changedViews([versionOf(before, diagrams[0]), versionOf(after, diagrams[1])], library, matching, changed),
    requirements: changedRequirements(found, before, after, matching),
    picture: pictureOf(found, before, after, matching),
  }
}
