/** Gathers the evidence on one diagram, and has the rule judge it. */
import type {Arrangement, Aspect} from '../../../diagram/file/arrangement'
import {tryDiagramFile} from '../../../diagram/file/file'
import {renamed} from '../../../diagram/file/renaming'
import type {Names} from '../../../local/diagram-names'
import type {FileVersion, History} from '../../../workspace/git/history'
import {withEnoughPast, type FilePast} from '../../../workspace/git/past'
import {liveBranches} from '../../decide/ledger'
import type {Viewpoint} from '../../decide/timeline'
import type {DiagramCells} from './diagram-cells'
import {differingAspects, givenWay, ruleOnDiagram, verdictsOf, type AspectVerdict} from './diagram-ruling'
import type {Sides, Verdicts} from './diagram-state'

export interface DiagramJudge {
  history: History
  names: Names
  cells: DiagramCells
  viewpoint: Viewpoint
  /** The file wins wherever it says something. */
  isForced?: boolean
}

/** Every version of the file that the rule may look at, with a commit whose text explains its names. */
function versionsIn({commits, editsElsewhere, tips}: FilePast): [FileVersion | undefined, commit: string][] {
  return [
    ...commits.map(({id, file}): [FileVersion | undefined, string] => [file, id]),
    ...[...editsElsewhere].flatMap(([commit, {before, after}]): [FileVersion | undefined, string][] =>
      before?.text === after?.text
        ? []
        : [
            [before, `${commit}^`],
            [after, commit],
          ],
    ),
    ...tips.map(({file}): [FileVersion | undefined, string] => [file, 'HEAD']),
  ]
}

export async function judgeDiagram(sides: Sides, judge: DiagramJudge): Promise<Verdicts> {
  const {history, names, cells, viewpoint, isForced} = judge
  const {paths, recorded, page} = sides
  const ways = new Map<Aspect, AspectVerdict | undefined>(
    differingAspects(sides).map((aspect) => [aspect, givenWay(sides, aspect, isForced)]),
  )
  const open = [...ways].flatMap(([aspect, given]) => (given ? [] : aspect))
  const syncs = recorded?.stored.syncs ?? []
  const arrangements = new Map<string | undefined, Arrangement | undefined>()
  const translate = async (text: string | undefined, commit: string): Promise<void> => {
    if (arrangements.has(text)) return
    const file = tryDiagramFile(text)
    const clues = {ids: recorded?.stored.ids, past: {history, paths, commit}}
    arrangements.set(text, file && renamed(file, (await names.renamingFor(file, clues)).renaming))
  }
  if (open.length > 0) {
    const question = {paths, commits: syncs.flatMap(({waiting}) => waiting), branches: liveBranches(page)}
    const {verdicts} = await withEnoughPast(history, question, async (past) => {
      for (const [version, commit] of versionsIn(past)) await translate(version?.text, commit)
      for (const {kept} of syncs) await translate(kept, 'HEAD')
      return ruleOnDiagram({sides, cells, past, viewpoint, read: (version) => arrangements.get(version?.text)}, open)
    })
    for (const [aspect, verdict] of verdicts) ways.set(aspect, verdict)
  }
  return verdictsOf(sides, new Map([...ways].flatMap(([aspect, verdict]) => (verdict ? [[aspect, verdict]] : []))))
}
