import {Flags} from '@oclif/core'
import {EXIT} from '../errors'
import {pull} from '../sync/pull/pull'
import {pathArgs, serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showPull} from '../ui/results'

export default class Pull extends LinkedCommand {
  static override summary = 'Bring the changes made in SysON into your files.'
  static override description = 'Only what changed is edited. Your own changes to other members stay.'
  static override examples = [
    '<%= config.bin %> pull',
    '<%= config.bin %> pull --commit',
    '<%= config.bin %> pull powertrain.sysml --theirs',
  ]
  static override args = pathArgs
  static override flags = {
    ...serverFlags,
    ours: Flags.boolean({description: 'Settle conflicts by keeping your side.', exclusive: ['theirs']}),
    theirs: Flags.boolean({description: "Settle conflicts by keeping SysON's side."}),
    commit: Flags.boolean({description: 'Commit the pulled files, with a message that lists the changes.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Pull)
    const prefer = flags.ours ? 'ours' : flags.theirs ? 'theirs' : undefined
    const result = await pull(await this.link(flags), {paths: args.paths, prefer, commit: flags.commit})
    this.report(result, () => showPull(this.terminal, result))
    if (result.conflicts.length === 0) return
    this.terminal.fail(
      result.conflicts.map(({path, reason}) => `Conflict in ${this.terminal.shown(path)}: ${reason}.`).join('\n'),
      [
        'Settle it in the file and push, or:',
        ['syson-sync pull --ours', 'keep your side'],
        ['syson-sync pull --theirs', "keep SysON's side"],
      ],
    )
    process.exitCode = EXIT.refused
  }
}
