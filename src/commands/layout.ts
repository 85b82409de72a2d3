import {Args} from '@oclif/core'
import {layout} from '../local/layout'
import {BaseCommand, serverFlags} from '../ui/command'
import {count, plain} from '../ui/terminal'

export default class Layout extends BaseCommand {
  static override summary = 'Lay out diagrams anew, by rewriting their files. It needs no server.'
  static override description =
    'Boxes, ports and edges get new places. Styles and what is hidden stay. The next push shows it in SysON.'
  static override examples = ['<%= config.bin %> layout RoverViews::structure']
  static override args = {
    views: Args.string({description: 'Views that have diagram files.', multiple: true, required: true}),
  }
  static override flags = {url: serverFlags.url, remote: serverFlags.remote}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Layout)
    const result = await layout({...this.linkOptions(flags), views: args.views})
    this.report(result, () => {
      const changed = result.views.filter((one) => one.changed)
      for (const {view, file} of changed) this.terminal.print(plain(`  ${view}   ${file}`))
      this.terminal.print(
        changed.length > 0
          ? `Laid out ${count(changed.length, 'diagram')}. 'syson-sync push' shows that in SysON, and 'syson-sync undo' takes it back.`
          : 'Already laid out that way.',
      )
    })
  }
}
