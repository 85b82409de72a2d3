import {existsSync} from 'node:fs'
import {Args, Flags} from '@oclif/core'
import {EXIT, SyncError} from '../errors'
import {reviewRange} from '../local/review'
import {commitOf} from '../local/revisions'
import {diff, diffModel} from '../sync/diff'
import type {LinkOptions} from '../sync/link/link'
import type {Change} from '../sysml/changes'
import {serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showChanges, showDiff} from '../ui/results'
import {Workspace} from '../workspace/workspace'

export default class Diff extends LinkedCommand {
  static override summary = 'Show how the files differ from SysON, or how the model differs between Git revisions.'
  static override description = "SysON's side is the old one, so a + line is one that only your file has."
  static override examples = [
    '<%= config.bin %> diff',
    '<%= config.bin %> diff powertrain.sysml --model',
    '<%= config.bin %> diff main..HEAD --model',
  ]
  static override args = {
    paths: Args.string({
      description: 'Files or folders. With --model, REV or REV..REV may come first.',
      multiple: true,
    }),
  }
  static override flags = {
    ...serverFlags,
    model: Flags.boolean({description: 'List changed elements rather than lines.'}),
    'exit-code': Flags.boolean({description: 'Exit with 1 if there are differences.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Diff)
    const result =
      (await this.betweenRevisions(args.paths ?? [], flags.model, this.linkOptions(flags))) ??
      (await (flags.model ? diffModel : diff)(await this.link(flags), args.paths))
    this.report(result, () =>
      'changes' in result ? showChanges(this.terminal, result.changes) : showDiff(this.terminal, result.files),
    )
    const differs = 'notCompared' in result || ('changes' in result ? result.changes : result.files).length > 0
    if (flags['exit-code'] && differs) process.exitCode = EXIT.refused
  }

  /** Nothing if the first argument is a path. */
  private async betweenRevisions(
    [range, ...paths]: string[],
    isModel: boolean,
    options: LinkOptions,
  ): Promise<{changes: Change[]; notCompared?: string[]} | undefined> {
    if (range === undefined || existsSync(range) || /\.(sysml|kerml)$/i.test(range)) return undefined
    const workspace = await Workspace.open(process.cwd(), false)
    if (!/\.\.(?![/\\])/.test(range) && !(await commitOf(workspace, range))) return undefined
    if (!isModel)
      throw new SyncError('usage', 'Revisions are compared as models only.', [
        [`syson-sync diff ${range} --model`, 'list the changed elements'],
        [`git diff ${range}`, 'show the changed lines'],
      ])
    const {report, files} = await reviewRange(workspace, range, options)
    const isSelected = workspace.selection(process.cwd(), paths, files)
    this.terminal.root = workspace.folder.root
    for (const error of report.diagnostics)
      this.terminal.warn({...error, severity: 'warning', message: `not compared: ${error.message}`})
    const notCompared = [...new Set(report.diagnostics.map(({file}) => file))].filter(isSelected)
    return {changes: report.changes.filter(({file}) => isSelected(file)), ...(notCompared[0] && {notCompared})}
  }
}
