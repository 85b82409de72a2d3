import {Flags} from '@oclif/core'
import {EXIT} from '../errors'
import {diff, diffModel} from '../sync/diff'
import {BaseCommand, pathArgs, serverFlags} from '../ui/command'
import {showChanges, showDiff} from '../ui/results'

export default class Diff extends BaseCommand {
  static override summary = 'Show how the files differ from SysON.'
  static override description = "SysON's side is the old one, so a + line is one that only your file has."
  static override examples = ['<%= config.bin %> diff', '<%= config.bin %> diff powertrain.sysml --model']
  static override args = pathArgs
  static override flags = {
    ...serverFlags,
    model: Flags.boolean({description: 'List changed elements rather than lines.'}),
    'exit-code': Flags.boolean({description: 'Exit with 1 if there are differences.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Diff)
    const link = await this.link(flags)
    const result = await (flags.model ? diffModel : diff)(link, args.paths)
    this.report(result, () =>
      'changes' in result ? showChanges(this.terminal, result.changes) : showDiff(this.terminal, result.files),
    )
    if (flags['exit-code'] && ('changes' in result ? result.changes : result.files).length > 0)
      process.exitCode = EXIT.refused
  }
}
