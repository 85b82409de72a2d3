import {Flags} from '@oclif/core'
import {classNamed, infoOfRecord} from '../../cookbook/elements'
import {openProject} from '../../cookbook/target'
import {RestModel} from '../../syson/project/rest-model'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, elementLine} from '../../ui/cookbook-command'

export default class ElementList extends CookbookCommand {
  static override summary = "List the project's elements, relationships included."
  static override examples = ['<%= config.bin %> element list --type PartDefinition']
  static override flags = {
    ...serverFlags,
    type: Flags.string({description: 'Only those of exactly this class, or keyword.', helpValue: 'T'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(ElementList)
    const type = flags.type && classNamed(flags.type)
    const records = await new RestModel(await openProject(this.linkOptions(flags))).elements()
    this.list(
      records.map(infoOfRecord).filter((one) => !type || one.type === type),
      elementLine,
    )
  }
}
