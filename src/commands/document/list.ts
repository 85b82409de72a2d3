import {openProject} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand} from '../../ui/cookbook-command'

export default class DocumentList extends CookbookCommand {
  static override summary = "List the project's documents."
  static override examples = ['<%= config.bin %> document list --project Rover']
  static override flags = serverFlags

  async run(): Promise<void> {
    const {flags} = await this.parse(DocumentList)
    const {documents} = await (await openProject(this.linkOptions(flags))).snapshot()
    this.list(documents.map(({id, name}) => ({id, name})))
  }
}
