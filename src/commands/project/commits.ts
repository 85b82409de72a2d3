import {openProject} from '../../cookbook/target'
import {RestModel} from '../../syson/project/rest-model'
import {serverFlags} from '../../ui/command'
import {CookbookCommand} from '../../ui/cookbook-command'

export default class ProjectCommits extends CookbookCommand {
  static override summary = "List the project's commits. SysON keeps no history, so there is always one."
  static override examples = ['<%= config.bin %> project commits --project Rover']
  static override flags = serverFlags

  async run(): Promise<void> {
    const {flags} = await this.parse(ProjectCommits)
    const commits = await new RestModel(await openProject(this.linkOptions(flags))).commits()
    this.list(commits.map((commit) => ({id: commit['@id'], name: commit.description ?? '', created: commit.created})))
  }
}
