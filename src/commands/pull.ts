import {EXIT} from '../errors'
import {pull} from '../sync/pull/pull'
import {pathArgs, serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showConflicts, showDeletions, showPull} from '../ui/results'
import {pullFlags, pullOptions} from '../ui/sync-flags'

export default class Pull extends LinkedCommand {
  static override summary = 'Bring the changes made in SysON into your files.'
  static override description = 'Only what changed is edited. Your own changes to other members stay.'
  static override examples = [
    '<%= config.bin %> pull',
    '<%= config.bin %> pull --commit',
    '<%= config.bin %> pull powertrain.sysml --theirs',
  ]
  static override args = pathArgs
  static override flags = {...serverFlags, ...pullFlags}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Pull)
    const result = await pull(await this.link(flags), {paths: args.paths, ...pullOptions(flags)})
    this.report(result, () => {
      showPull(this.terminal, result)
      showDeletions(this.terminal, result)
    })
    if (result.conflicts.length === 0) return
    showConflicts(this.terminal, result, 'pull')
    process.exitCode = EXIT.refused
  }
}
