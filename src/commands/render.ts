import path from 'node:path'
import {Args, Flags} from '@oclif/core'
import {publicDiagnostic} from '../errors'
import {DEFAULT_OUTPUT, render} from '../local/render'
import {BaseCommand, serverFlags} from '../ui/command'
import {count, plain} from '../ui/terminal'

export default class Render extends BaseCommand {
  static override summary = 'Draw views or other elements, from the text and the diagram files. It needs no server.'
  static override description =
    'A view with no diagram file, and any other element, gets the kind of picture that fits it.'
  static override examples = [
    '<%= config.bin %> render',
    '<%= config.bin %> render RoverViews::structure --output docs',
    '<%= config.bin %> render Rover::Vehicle --format png',
  ]
  static override args = {
    views: Args.string({
      description: 'Views or other elements, qualified if need be. All views by default.',
      multiple: true,
    }),
  }
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    format: Flags.option({
      description: 'The kind of file.',
      options: ['svg', 'png'] as const,
      default: 'svg' as const,
    })(),
    output: Flags.string({
      char: 'o',
      description: 'The folder to write to.',
      helpValue: 'DIR',
      default: DEFAULT_OUTPUT,
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Render)
    const {views, diagnostics, root} = await render({
      ...this.linkOptions(flags),
      views: args.views,
      output: flags.output,
      format: flags.format,
    })
    this.terminal.root = root
    for (const one of diagnostics) this.terminal.warn({...one, severity: 'warning'})
    this.report({views, diagnostics: diagnostics.map(publicDiagnostic)}, () => {
      for (const {view, file} of views) this.terminal.print(plain(`  ${view}   ${path.relative('', file)}`))
      this.terminal.print(
        views.length > 0
          ? `Drew ${count(views.length, 'view')}.`
          : 'No view exposes anything. Name an element to draw it with no view.',
      )
    })
  }
}
