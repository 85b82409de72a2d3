import {Flags} from '@oclif/core'
import {push} from '../sync/push/push'
import {pathArgs, serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showDeletions, showPush} from '../ui/results'
import {pushFlags, pushOptions} from '../ui/sync-flags'

export default class Push extends LinkedCommand {
  static override summary = 'Send the changes in your files to SysON.'
  static override description =
    "Elements are edited in place, so they keep their IDs and their diagrams. Each file's text, notes included, is stored on the server too."
  static override examples = [
    '<%= config.bin %> push',
    '<%= config.bin %> push powertrain.sysml --dry-run',
    '<%= config.bin %> push --merge',
  ]
  static override args = pathArgs
  static override flags = {
    ...serverFlags,
    'dry-run': Flags.boolean({description: 'Show what would be pushed, and change nothing.'}),
    force: Flags.boolean({
      description: 'Make SysON equal to your files, whatever has changed there, and push broken references.',
    }),
    merge: Flags.boolean({
      description: "Apply your changes on top of SysON's, and leave your files as they are. This is for CI.",
      exclusive: ['force'],
    }),
    ...pushFlags,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Push)
    const result = await push(await this.link(flags), {
      paths: args.paths,
      dryRun: flags['dry-run'],
      force: flags.force,
      merge: flags.merge,
      ...pushOptions(flags),
    })
    this.report(result, () => {
      showPush(this.terminal, result, flags['dry-run'])
      showDeletions(this.terminal, result)
    })
  }
}
