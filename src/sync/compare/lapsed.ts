/**
 * Takes out of the last synced text what the file does not descend from: the pulled changes that a switch, a reset or a
 * stash has taken away. Those have lapsed, and are incoming again. What this clone pushed stays, as its user's own.
 */
import {diffLines} from 'diff'
import {settleConflicts} from '../../sysml/merge/conflicts'
import {merge} from '../../sysml/merge/merge'
import {TextChange} from '../../sysml/merge/text-change'
import {KEYWORDS} from '../../sysml/language'
import {baseOf, type Base, type Journal, type Sync} from '../../workspace/journal'
import {EditTracer, type Edit} from './edit-tracer'
import type {FileHistory} from './file-history'
import type {Descent, FileState, UndonePush, Version} from './file-state'
import {languageOfPath} from '../../sysml/language'

/** Two texts that differ in more lines than this are taken to differ everywhere. */
const MAX_LINES = 500

/** The change that one entry of the journal made. */
interface Step {
  at: number
  sync: Sync
  before: Base | undefined
  after: Base | undefined
}

/** What a step has that the file lacks. */
interface Lack {
  names: string[]
  undo(base: Base | undefined): Base | undefined
}

/** The changed lines, their neighbours and their words. Nothing if there are too many. */
function touchedBy(before: string, after: string): Set<string> | undefined {
  const lines = diffLines(before, after, {maxEditLength: MAX_LINES})?.flatMap(({value, added, removed}, at, all) => {
    const own = value
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean)
    if (!added && !removed) return [at > 0 && own[0], at < all.length - 1 && own.at(-1)].filter((line) => !!line)
    return [...own, ...(value.match(/[\p{L}\p{N}_]+/gu) ?? []).filter((word) => !KEYWORDS.has(word))]
  })
  return lines && new Set(lines.map(String))
}

class Lapses {
  /** Most steps touched other lines than the user has, and so need not be parsed. */
  private readonly touched: Set<string> | undefined

  constructor(
    private readonly tracer: EditTracer,
    private readonly local: Version | undefined,
    private readonly journal: Journal,
  ) {
    this.touched = touchedBy(journal.at(-1)?.text ?? '', local?.text ?? '')
  }

  async of(step: Step): Promise<Lack[]> {
    const {before, after} = step
    if (!before || !after) return before || after ? this.ofFile(step) : []
    return [...(await this.ofPath(step.at, before, after)), ...(await this.ofMembers(step, before, after))]
  }

  private async ofFile({at, before, after}: Step): Promise<Lack[]> {
    const edit: Edit = {before: before?.text, after: after?.text, stateIn: (version) => version?.text}
    return (await this.tracer.has(edit, at)) ? [] : [{names: [], undo: () => before}]
  }

  private async ofPath(at: number, before: Base, after: Base): Promise<Lack[]> {
    const edit: Edit = {before: before.path, after: after.path, stateIn: (version) => version?.path}
    if (before.path === after.path || this.local?.path !== before.path || (await this.tracer.has(edit, at))) return []
    return [{names: [], undo: (base) => base && {...base, path: before.path, label: before.label}}]
  }

  private async ofMembers({at}: Step, before: Base, after: Base): Promise<Lack[]> {
    const {local, touched} = this
    if (before.text === after.text || local?.text === after.text) return []
    const theirs = touched && touchedBy(before.text, after.text)
    if (touched && theirs && ![...touched].some((word) => theirs.has(word))) return []
    const change = new TextChange(before.text, after.text, languageOfPath(after.path), this.journal.at(-1)?.text)
    // To keep one's own side of a conflict is a decision, although the member is then as it was before the pull.
    const contested = this.journal.slice(at).flatMap((sync) => sync.contested ?? [])
    const overruled = new Set(contested.length > 0 && (await this.tracer.isHandEdited()) ? contested : [])
    const traced = change.edits
      .filter(({name}) => !overruled.has(name))
      .map((edit) => ({
        edit,
        stateIn: (version: Version | undefined) => change.stateIn(version?.text ?? '', edit),
        hasSibling: (version: Version | undefined) =>
          change.edits.some((one) => one.after && change.stateIn(version?.text ?? '', one) === one.after),
      }))
    const whole = {before: before.text, after: after.text, stateIn: (version?: Version) => version?.text}
    // Spacing is no edit to any member.
    const isRespaced = change.edits.length === 0 && local?.text === before.text && !(await this.tracer.has(whole, at))
    const lacking = new Set<(typeof change.edits)[number]>()
    const isPlain = ({edit, stateIn}: (typeof traced)[number]): boolean => stateIn(local) === edit.before
    for (const one of traced.filter(isPlain))
      if (!(await this.tracer.has({...one.edit, ...one}, at))) lacking.add(one.edit)
    // Git takes a pull away whole, so the rest of it was not edited further but never there.
    const isDoubted =
      lacking.size > 0 &&
      traced.every(({edit, stateIn}) => edit.after === undefined || stateIn(local) !== edit.after) &&
      !(await this.tracer.isHandEdited())
    for (const one of traced.filter((other) => !isPlain(other)))
      if (!(await this.tracer.has({...one.edit, ...one}, at, isDoubted))) lacking.add(one.edit)
    if (lacking.size === 0 && !isRespaced) return []
    const undo = (base: Base | undefined): Base | undefined => {
      const kept = change.applying(change.edits.filter((edit) => !lacking.has(edit)))
      const options = {prefer: 'ours', keepsDeletions: true} as const
      return (
        base && {
          path: base.path,
          label: base.label,
          text: merge(after.text, base.text, kept, {...options, language: languageOfPath(base.path)}).text,
        }
      )
    }
    return [{names: [...new Set([...lacking].map(({name}) => name))].filter(Boolean), undo}]
  }
}

/** What the file had on the way to the journal's first entry, and `HEAD` has not, only Git knows. Nothing if Git does not. */
async function firstSteps({journal, document}: FileState, history: FileHistory): Promise<Step[] | undefined> {
  const [sync] = journal
  const commit = sync?.anchor ?? sync?.head
  const first = baseOf(sync)
  if (!sync || !first) return []
  // The first release kept no journal. What its base has beyond the text last pushed, it got by a pull.
  const stamp = sync.serial === undefined && !document?.stamp?.lineage ? document?.stamp : undefined
  const pulled = stamp ? [{at: 0, sync, before: {...first, text: stamp.text}, after: first}] : []
  if (!commit) return pulled
  const fork = await history.git.mergeBase(commit, 'HEAD')
  if (!fork) return (await history.git.isShallow()) ? undefined : []
  const asBase = (version: Version | undefined): Base | undefined =>
    version && {...version, label: version.path === first.path ? first.label : version.path}
  const step = {at: 0, sync: {...sync, isOwn: false}, before: asBase(await history.at(fork))}
  if (sync.anchor) return [{...step, after: first}]
  return [{...step, after: asBase(await history.at(commit))}, ...pulled]
}

export interface LapseOptions {
  mark: Sync['file']
  /** This clone's pushes lapse too, unless they came from where `HEAD` is now. */
  keepsOwnPushes?: boolean
}

export async function withoutLapsed(file: FileState, history: FileHistory, options: LapseOptions): Promise<Descent> {
  const {journal} = file
  const synced = baseOf(journal.at(-1))
  const local = file.local && {...file.local, text: settleConflicts(file.local.text, 'theirs')}
  const isAsSynced = local?.text === synced?.text && local?.path === synced?.path
  if (isAsSynced || !(await history.git.head())) return {base: synced}
  const first = await firstSteps(file, history)
  if (!first) return {}
  const later = journal.map((sync, at) => ({at, sync, before: baseOf(journal[at - 1]), after: baseOf(sync)})).slice(1)

  const tracer = new EditTracer(history, journal, local, options.mark)
  const lapses = new Lapses(tracer, local, journal)
  const isFromHere = async ({branch, head = 'HEAD'}: Sync): Promise<boolean> =>
    branch === (await history.git.branch()) && (await history.git.mergeBase(head, 'HEAD')) === head
  let base = synced
  const lapsedNames: string[] = []
  const undonePushes: UndonePush[] = []
  for (const step of [...first, ...later].reverse()) {
    const {isOwn, head, branch, serial, firstSerial = serial} = step.sync
    const staysOwn = isOwn && (!options.keepsOwnPushes || (await isFromHere(step.sync)))
    if (!head && step.at > 0) continue
    if (staysOwn && branch === (await history.git.branch()) && (await tracer.isHandEdited())) continue
    const lacks = await lapses.of(step)
    const names = lacks.flatMap((lack) => lack.names)
    if (!staysOwn) {
      base = lacks.reduce((so, lack) => lack.undo(so), base)
      lapsedNames.push(...names)
    } else if (lacks.length > 0) undonePushes.push({branch, serial: firstSerial, names})
  }
  if (base?.text === synced?.text) return {base, undonePushes, isPlacedByGit: !(await tracer.isHandEdited())}
  // Putting a text together by members may space it otherwise than the file that says the same.
  if (base && local && new TextChange(base.text, local.text, languageOfPath(local.path)).edits.length === 0)
    base = {...base, text: local.text}
  return {base, withoutLapsed: base?.text ?? '', lapsedNames, undonePushes}
}
