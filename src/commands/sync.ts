import {EXIT} from '../errors'
import type {PullResult} from '../sync/pull/pull'
import {sync} from '../sync/sync'
import {pathArgs, serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showConflicts, showDeletions, showPull, showPush} from '../ui/results'
import {pullFlags, pullOptions, pushFlags, pushOptions} from '../ui/sync-flags'

export default class Sync extends LinkedCommand {
  static override summary = 'Pull, then push.'
  static override description = 'It reads the project once, and pushes nothing if the pull ends in a conflict.'
  static override examples = ['<%= config.bin %> sync', '<%= config.bin %> sync powertrain.sysml --commit']
  static override args = pathArgs
  static override flags = {...serverFlags, ...pullFlags, ...pushFlags}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Sync)
    const options = {paths: args.paths, ...pullOptions(flags), ...pushOptions(flags)}
    const onPulled = (pulled: PullResult): void => (flags.json ? undefined : showPull(this.terminal, pulled))
    const result = await sync(await this.link(flags), options, {onPulled})
    this.report(result, () => {
      if (result.push) showPush(this.terminal, result.push)
      showDeletions(this.terminal, result.pull, result.push)
    })
    if (result.push) return
    showConflicts(this.terminal, result.pull, 'sync')
    process.exitCode = EXIT.refused
  }
}
