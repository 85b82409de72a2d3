import {Args} from '@oclif/core'
import {openServer} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand} from '../../ui/cookbook-command'

export default class ProjectCreate extends CookbookCommand {
  static override summary = 'Make an empty project.'
  static override examples = ['<%= config.bin %> project create Rover']
  static override args = {name: Args.string({required: true, description: 'Its name.'})}
  static override flags = {url: serverFlags.url, remote: serverFlags.remote, timeout: serverFlags.timeout}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(ProjectCreate)
    const server = await openServer(this.linkOptions(flags))
    const project = await server.findProject((await server.createProject(args.name)).id)
    this.done(project, `Made ${project.name}, with the ID ${project.id}.`)
  }
}
