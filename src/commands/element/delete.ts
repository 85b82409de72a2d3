import {Flags} from '@oclif/core'
import {deleteElement, type Deletion} from '../../cookbook/edits'
import {openProject} from '../../cookbook/target'
import {SyncError} from '../../errors'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, elementArg} from '../../ui/cookbook-command'
import {ask} from '../../ui/prompts'

export default class ElementDelete extends CookbookCommand {
  static override summary = 'Delete an element and all that it owns, after saying what refers to it.'
  static override examples = ['<%= config.bin %> element delete Powertrain::Brake --yes']
  static override args = {element: elementArg}
  static override flags = {...serverFlags, yes: Flags.boolean({description: 'Do not ask. Needed without a terminal.'})}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(ElementDelete)
    const confirm = async ({referrers, diagrams}: Deletion): Promise<void> => {
      for (const referrer of referrers) this.terminal.warn(`${referrer} refers to it.`)
      for (const diagram of diagrams) this.terminal.warn(`The diagram "${diagram}" goes with it.`)
      if (flags.yes || /^y/i.test((await ask(this.terminal, `Delete ${args.element}? (y/N)`)) ?? '')) return
      throw new SyncError('refused', `Not deleted: ${args.element}.`, ['Add --yes to delete it without being asked.'])
    }
    this.done(
      await deleteElement(await openProject(this.linkOptions(flags)), args.element, confirm),
      `Deleted ${args.element}.`,
    )
  }
}
