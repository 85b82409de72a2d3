import {existsSync} from 'node:fs'
import {openProject} from '../../cookbook/target'
import {SyncError} from '../../errors'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, outputFlag} from '../../ui/cookbook-command'
import {safePath} from '../../workspace/disk/safe-path'
import {writeWhole} from '../../workspace/disk/stored-json'

export default class ProjectDownload extends CookbookCommand {
  static override summary = "Save the project's ZIP, diagrams included."
  static override examples = ['<%= config.bin %> project download -o rover.zip']
  static override flags = {...serverFlags, output: outputFlag}

  async run(): Promise<void> {
    const {flags} = await this.parse(ProjectDownload)
    const project = await openProject(this.linkOptions(flags))
    const file =
      flags.output ??
      safePath(project.name)
        .replaceAll('/', '-')
        .replace(/\.sysml$/i, '.zip')
    if (!flags.output && existsSync(file))
      throw new SyncError('refused', `${file} exists already.`, ['Name the file to write with -o.'])
    await writeWhole(file, await project.download())
    this.done({id: project.id, name: project.name, file}, `Saved ${project.name} as ${file}.`)
  }
}
