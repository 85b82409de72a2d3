import {Args} from '@oclif/core'
import {blame} from '../local/history/blame'
import {BaseCommand} from '../ui/command'
import {SHALLOW, showBlame} from '../ui/history-results'

export default class Blame extends BaseCommand {
  static override summary = 'Show the last real change of each member of a file. It needs no server.'
  static override examples = ['<%= config.bin %> blame rover.sysml']
  static override args = {file: Args.string({description: 'A model file.', required: true})}

  async run(): Promise<void> {
    const {args} = await this.parse(Blame)
    const result = await blame({file: args.file})
    this.report(result, () => showBlame(this.terminal, result))
    if (result.isShallow) this.terminal.warn(SHALLOW)
  }
}
