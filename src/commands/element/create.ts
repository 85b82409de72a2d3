import {Flags} from '@oclif/core'
import {createElementIn} from '../../cookbook/edits'
import {openProject} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, elementArg, elementLine} from '../../ui/cookbook-command'

export default class ElementCreate extends CookbookCommand {
  static override summary = 'Make an element inside another.'
  static override examples = ['<%= config.bin %> element create Powertrain --type PartDefinition --name Brake']
  static override args = {parent: elementArg}
  static override flags = {
    ...serverFlags,
    type: Flags.string({required: true, description: 'A class, or a keyword such as "part def".', helpValue: 'T'}),
    name: Flags.string({required: true, description: 'Its name.', helpValue: 'N'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(ElementCreate)
    const created = await createElementIn(
      await openProject(this.linkOptions(flags)),
      args.parent,
      flags.type,
      flags.name,
    )
    this.done(created, elementLine(created))
  }
}
