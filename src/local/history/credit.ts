/** Who made a change: the author of its commit, or SysON if the commit only brought it from there. */
import type {DescribedChange} from '../../reports/review/report'
import type {RecordedEdit} from '../../workspace/operations'
import type {Workspace} from '../../workspace/workspace'
import {changeHash, isPullCommit, PULL_SUBJECT} from '../commits'
import type {PastCommit} from './past'
import {Step} from './step'

export const SYSON = 'SysON'

function keyOf({change, name, text}: DescribedChange): string {
  return [change, name, text.after?.replace(/\s+/g, ' ')].join('\n')
}

export class Credit {
  private readonly pulledByPath = new Map<string, Set<string>>()

  /** `pulls` are what this clone's pulls did to its files, as far as its record goes back. */
  private constructor(private readonly pulls: readonly (RecordedEdit & {time: string})[]) {}

  static async of({state: {operations}}: Workspace): Promise<Credit> {
    const all = await Promise.all(
      (await operations.numbers()).map((number) => operations.read(number).catch(() => undefined)),
    )
    const pulls = all.flatMap((operation) =>
      operation && ['pull', 'sync'].includes(operation.command) ? operation : [],
    )
    return new Credit(pulls.flatMap(({files, time}) => files.map((edit) => ({...edit, time}))))
  }

  /** A commit by `pull --commit` says so itself. One made by hand is known only in the clone that pulled. */
  authorOf({author, message, date}: PastCommit, step: Step, change: DescribedChange): string {
    const file = [...step.models, ...step.diagrams].find(({path}) => path === change.file)
    const isPull = message.startsWith(PULL_SUBJECT) && isPullCommit(message)
    const isSquashedPull = !!file && isPullCommit(message) && message.includes(changeHash(file.before, file.after))
    if (isSquashedPull || (isPull && change.kind === 'diagram')) return SYSON
    const first = this.pulls.findLast(({path}) => path === change.file)
    const mayBePulled = !!first && !(Date.parse(date) + 1000 < Date.parse(first.time))
    const wasPulled = (): boolean =>
      change.kind === 'diagram'
        ? this.pulls.some(({path, after}) => path === change.file && after === file?.after)
        : this.pulledInto(change.file).has(keyOf(change))
    return mayBePulled && wasPulled() ? SYSON : author
  }

  private pulledInto(file: string): Set<string> {
    const changesIn = (edit: RecordedEdit): string[] => {
      const compared = new Step([edit]).compared()
      return compared.changes.map((change) => keyOf(compared.describe(change)))
    }
    const keys = this.pulledByPath.get(file) ?? new Set(this.pulls.filter(({path}) => path === file).flatMap(changesIn))
    this.pulledByPath.set(file, keys)
    return keys
  }
}
