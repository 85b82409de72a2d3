import {openServer} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand} from '../../ui/cookbook-command'

export default class ProjectList extends CookbookCommand {
  static override summary = "List the server's projects."
  static override examples = ['<%= config.bin %> project list --url http://localhost:8080']
  static override flags = {url: serverFlags.url, remote: serverFlags.remote, timeout: serverFlags.timeout}

  async run(): Promise<void> {
    const {flags} = await this.parse(ProjectList)
    this.list(await (await openServer(this.linkOptions(flags))).listProjects())
  }
}
