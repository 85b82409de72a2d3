import path from 'node:path'
import {Args} from '@oclif/core'
import {clone} from '../sync/init'
import {BaseCommand, serverFlags} from '../ui/command'
import {pickProject} from '../ui/prompts'
import {count, plain} from '../ui/terminal'

export default class Clone extends BaseCommand {
  static override summary = 'Get a SysON project as text, in a new folder that is linked to it.'
  static override examples = [
    '<%= config.bin %> clone http://localhost:8080 Batmobile',
    '<%= config.bin %> clone http://localhost:8080 Rover rover-model',
  ]
  static override args = {
    url: Args.string({required: true, description: 'The address of the SysON server.'}),
    project: Args.string({description: "The project's name or ID. On a terminal, leave it out to choose from a list."}),
    dir: Args.string({description: "The folder to make. The project's name by default."}),
  }
  static override flags = {timeout: serverFlags.timeout}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Clone)
    this.terminal.root = path.resolve(args.dir ?? '.')
    const project = args.project ?? (await pickProject(this.terminal, {...this.linkOptions(flags), url: args.url}))
    const options = {url: args.url, project, directory: args.dir, listChanges: flags.json === true}
    const result = await clone({...this.linkOptions(flags), ...options})
    const folder = path.relative(process.cwd(), result.directory) || '.'
    const diagrams = result.diagrams ? ` and ${count(result.diagrams.length, 'diagram')}` : ''
    this.report(result, () =>
      this.terminal.print(
        plain(`Cloned ${result.name} into ${folder}: ${count(result.files.length, 'file')}${diagrams}.`),
      ),
    )
  }
}
