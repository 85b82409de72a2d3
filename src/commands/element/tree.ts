import {Args, Flags} from '@oclif/core'
import {elementTree, type ElementNode} from '../../cookbook/elements'
import {openProject} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand} from '../../ui/cookbook-command'

function lines({id, name, type, children}: ElementNode): string[] {
  return [`${name ?? '(unnamed)'}  ${type}  ${id}`, ...children.flatMap(lines).map((line) => `  ${line}`)]
}

export default class ElementTree extends CookbookCommand {
  static override summary = 'Show what an element owns, or what the project does.'
  static override examples = ['<%= config.bin %> element tree Powertrain --depth 1']
  static override args = {element: Args.string({description: 'A qualified name or an ID.'})}
  static override flags = {
    ...serverFlags,
    depth: Flags.integer({min: 1, description: 'How many levels; 1 is what it owns directly.', helpValue: 'N'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(ElementTree)
    const snapshot = await (await openProject(this.linkOptions(flags))).snapshot()
    this.list(elementTree(snapshot, args.element, flags.depth), (node) => lines(node).join('\n'))
  }
}
