import {Args, Flags} from '@oclif/core'
import {log} from '../local/history/log'
import {BaseCommand} from '../ui/command'
import {SHALLOW, showLog} from '../ui/history-results'

export default class Log extends BaseCommand {
  static override summary = 'List the commits that changed an element, or anything in it. It needs no server.'
  static override description =
    'It follows renames, moves and changes of kind, and finds deleted elements. Reformatting is no change.'
  static override examples = [
    '<%= config.bin %> log Rover::Vehicle',
    '<%= config.bin %> log R1',
    '<%= config.bin %> log --range v1..v2',
  ]
  static override args = {
    element: Args.string({
      description: 'A qualified name, a short name, or a plain name that is unique. The whole model by default.',
    }),
  }
  static override flags = {range: Flags.string({description: 'Only the commits after A, up to B.', helpValue: 'A..B'})}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Log)
    const result = await log({element: args.element, range: flags.range})
    await this.showPathsFromHere()
    this.report(result, () => showLog(this.terminal, result))
    if (result.isShallow) this.terminal.warn(SHALLOW)
  }
}
