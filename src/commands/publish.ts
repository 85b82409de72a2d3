import path from 'node:path'
import {Args, Flags} from '@oclif/core'
import {publish} from '../local/site/publish'
import {BaseCommand, serverFlags} from '../ui/command'
import {count, plain} from '../ui/terminal'

export default class Publish extends BaseCommand {
  static override summary = 'Write the model as a site that anyone can read in a browser. It needs no server.'
  static override description = 'The site works from a disk, a ZIP or any web server, with no network.'
  static override examples = [
    '<%= config.bin %> publish --output site',
    '<%= config.bin %> publish v1.0 --output site --title Rover',
  ]
  static override args = {
    revision: Args.string({description: 'A tag, a branch or a commit. The files as they are by default.'}),
  }
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    output: Flags.string({
      char: 'o',
      description: 'A folder that is new, empty, or holds an earlier site.',
      helpValue: 'DIR',
      required: true,
    }),
    title: Flags.string({
      description: "The site's name. That of the repository's folder by default.",
      helpValue: 'TEXT',
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Publish)
    await this.showPathsFromHere()
    const result = await publish({
      ...this.linkOptions(flags),
      revision: args.revision,
      output: flags.output,
      title: flags.title,
    })
    for (const one of result.diagnostics) this.terminal.warn({...one, severity: 'warning'})
    this.report(result, () =>
      this.terminal.print(
        plain(`Wrote ${count(result.pages, 'page')}. Open ${path.relative('', result.index)} in a browser.`),
      ),
    )
  }
}
