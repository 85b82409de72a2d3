import {Args, Flags} from '@oclif/core'
import {listOperations} from '../local/operations'
import {undo} from '../sync/undo/undo'
import {BaseCommand, serverFlags} from '../ui/command'
import {showOperations, showUndo} from '../ui/undo-results'

export default class Undo extends BaseCommand {
  static override summary = 'Reverse the last push, pull or sync, and keep what was done since.'
  static override description =
    'A push is reversed in SysON and in your files. A pull is reversed in your files alone. An undo can be undone too.'
  static override examples = ['<%= config.bin %> undo', '<%= config.bin %> undo --list', '<%= config.bin %> undo 12']
  static override args = {
    number: Args.integer({description: 'The operation to reverse, as --list shows it. The latest by default.', min: 1}),
  }
  static override flags = {
    ...serverFlags,
    list: Flags.boolean({description: 'Show the operations that can be undone, and change nothing.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Undo)
    await this.showPathsFromHere()
    if (flags.list) {
      const operations = await listOperations()
      return this.report({operations}, () => showOperations(this.terminal, operations))
    }
    const result = await undo({...this.linkOptions(flags), number: args.number})
    this.report(result, () => showUndo(this.terminal, result))
  }
}
