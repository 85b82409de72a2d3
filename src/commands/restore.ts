import {Args, Flags} from '@oclif/core'
import {restore} from '../local/history/restore'
import {BaseCommand, serverFlags} from '../ui/command'
import {showRestore} from '../ui/history-results'

export default class Restore extends BaseCommand {
  static override summary = 'Bring elements back as a commit had them. It writes only files.'
  static override description =
    'Their notes, expose lines, places, satisfy and connections come too, and names follow later renames.'
  static override examples = [
    '<%= config.bin %> restore Gearbox',
    '<%= config.bin %> restore R1 Rover::Vehicle --from v1',
  ]
  static override args = {
    elements: Args.string({
      description: 'Qualified names, short names, or plain names that are unique.',
      multiple: true,
      required: true,
    }),
  }
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    from: Flags.string({
      description: 'A commit, tag or branch. By default, the last commit that had each element.',
      helpValue: 'REV',
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Restore)
    const result = await restore({...this.linkOptions(flags), elements: args.elements, from: flags.from})
    await this.showPathsFromHere()
    this.report(result, () => showRestore(this.terminal, result))
  }
}
