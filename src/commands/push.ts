import {Flags} from '@oclif/core'
import {push} from '../sync/push/push'
import {pathArgs, serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showPush} from '../ui/results'

export default class Push extends LinkedCommand {
  static override summary = 'Send the changes in your files to SysON.'
  static override description =
    "Elements are edited in place, so they keep their IDs and their diagrams. Each file's text, notes included, is stored on the server too."
  static override examples = ['<%= config.bin %> push', '<%= config.bin %> push powertrain.sysml --dry-run']
  static override args = pathArgs
  static override flags = {
    ...serverFlags,
    'dry-run': Flags.boolean({description: 'Show what would be pushed, and change nothing.'}),
    force: Flags.boolean({
      description: 'Overwrite changes made in SysON to the same files, and push broken references.',
    }),
    'skip-invalid': Flags.boolean({description: 'Leave out the statements that have syntax errors.'}),
    'allow-diagram-loss': Flags.boolean({description: 'Push even if a view that has a diagram is deleted.'}),
    draw: Flags.boolean({description: 'Make a diagram for each standard view that has none.'}),
    strict: Flags.boolean({description: 'Refuse if any name does not resolve.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Push)
    const result = await push(await this.link(flags), {
      paths: args.paths,
      dryRun: flags['dry-run'],
      force: flags.force,
      skipInvalid: flags['skip-invalid'],
      allowDiagramLoss: flags['allow-diagram-loss'],
      strict: flags.strict,
      draw: flags.draw,
    })
    this.report(result, () => showPush(this.terminal, result, flags['dry-run']))
  }
}
