import {Flags} from '@oclif/core'
import {init} from '../sync/init'
import {BaseCommand, serverFlags} from '../ui/command'
import {pickProject} from '../ui/prompts'
import {plain} from '../ui/terminal'

export default class Init extends BaseCommand {
  static override summary = 'Link this folder to a SysON project.'
  static override description =
    'Writes .sysonrc and syson-manifest.json, which belong in Git. No model file and no element changes.'
  static override examples = [
    '<%= config.bin %> init --url http://localhost:8080 --project Rover --create',
    '<%= config.bin %> init --remote staging --url https://syson.example.com --project Rover',
  ]
  static override flags = {
    ...serverFlags,
    create: Flags.boolean({description: 'Make the project if the server has none of that name.'}),
    root: Flags.string({description: 'The subfolder that holds the model files.', helpValue: 'FOLDER'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Init)
    const {create, root} = flags
    const project = flags.project || (await pickProject(this.terminal, this.linkOptions(flags)))
    const result = await init({...this.linkOptions(flags), project, create, root})
    this.report(result, () => {
      this.terminal.print(
        `Linked this folder to ${result.created ? 'the new project ' : ''}${plain(result.name)} at ${result.url}.`,
      )
      this.terminal.print(
        `Next: syson-sync ${result.created ? 'push' : 'status'}${flags.remote ? ` --remote ${flags.remote}` : ''}`,
      )
    })
  }
}
