import {Flags} from '@oclif/core'
import {readText} from '../../cookbook/documents'
import {insertText} from '../../cookbook/edits'
import {openProject} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, elementArg, elementLine} from '../../ui/cookbook-command'

export default class ElementInsert extends CookbookCommand {
  static override summary = "Add SysML text to an element through SysON's own importer, and name what it drops."
  static override examples = ["<%= config.bin %> element insert Powertrain --text 'part def Brake;'"]
  static override args = {parent: elementArg}
  static override flags = {
    ...serverFlags,
    text: Flags.string({description: 'The statements.', helpValue: 'S', exactlyOne: ['text', 'file']}),
    file: Flags.string({description: 'A file that holds them.', helpValue: 'F'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(ElementInsert)
    const text = flags.text ?? (await readText(flags.file!))
    const {added, dropped} = await insertText(
      await openProject(this.linkOptions(flags)),
      args.parent,
      text,
      flags.file ?? '--text',
    )
    this.warnOfLosses('importer', dropped)
    this.list(added, elementLine)
  }
}
