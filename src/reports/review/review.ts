/** Compares two versions of a model's files, in the model's terms. */
import type {ColumnSettings} from '../../analysis/requirement-fields'
import type {MemberChange} from '../../model/changes'
import {parentOf, type Element} from '../../model/element'
import {allMembers, subjectOf} from '../../model/members'
import {neighbourhood, tiesOf} from '../../sysml/compile/neighbourhood'
import {syntaxDiagnostics} from '../../sysml/diagnostics'
import {parseFile} from '../../sysml/syntax/parse'
import type {SyntaxTree} from '../../sysml/syntax/tree'
import {withLevels, type Levels} from '../../sysml/validate/codes'
import {Causes} from './causes'
import {Compared} from './compared'
import {addedFaults} from './faults'
import {findingsOf} from './findings'
import {describeGroup, grouped} from './grouping'
import {changedInsides} from './insides'
import {pictureOf} from './picture'
import type {Report, ReviewedChange} from './report'
import {changedRequirements} from './requirements'
import {changedViews} from './views'

type Texts = ReadonlyMap<string, string>

export interface ReviewOptions {
  /** The library of the older side, if that is another. */
  formerLibrary?: readonly Element[]
  levels?: Levels
  columns?: ColumnSettings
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

/** `diagrams` are the diagram files of the older and the newer side. */
export function review(
  title: string,
  oldTexts: Texts,
  newTexts: Texts,
  library: readonly Element[],
  diagrams: [Texts, Texts] = [new Map(), new Map()],
  {formerLibrary = library, levels, columns}: ReviewOptions = {},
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
  const compared = new Compared([oldTrees, newTrees], [formerLibrary, library], columns)
  const {before, after, matching, changes: found} = compared
  const causes = new Causes(grouped(found, matching))
  const successor = (term: string): string => {
    const element = before.terms.find(term)
    const next = element && matching.after(element)
    return next ? after.terms.of(next) : term
  }
  const ties = {matching, causes, successor}
  const {views, showing} = changedViews(
    [
      {terms: before.terms, files: diagrams[0]},
      {terms: after.terms, files: diagrams[1]},
    ],
    ties,
  )
  const changes = causes.groups.map((group): ReviewedChange => {
    const [{member, before: old, after: now}] = group as [MemberChange]
    const [subject, described] = [subjectOf(member), describeGroup(group, compared)]
    const told = subject.type === 'Documentation' && described.kind !== 'doc' ? (parentOf(subject) ?? subject) : subject
    const whole = old && now ? [] : allMembers(subject).map(subjectOf)
    const shownIn = [...new Set([told, ...whole].flatMap((one) => showing.get(one) ?? []))].sort()
    return {...described, impact: {...(now ? after : before).usages.impactOf(subject, !old || !now), shownIn}}
  })
  const requirementCauses = changedRequirements(causes, before, after, matching)
  const findings = findingsOf(before, after, ties)
  return {
    ...{title, diagnostics, changes, views, requirementCauses},
    findings: [...findings, ...withLevels(addedFaults(before, after, ties, findings), levels)],
    insides: changedInsides([before.terms, after.terms], ties, views),
    requirements: [...requirementCauses.keys()],
    picture: pictureOf(found, before, after, matching),
  }
}
