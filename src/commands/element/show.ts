import {findElement, infoOfRecord} from '../../cookbook/elements'
import {openProject} from '../../cookbook/target'
import {RestModel} from '../../syson/project/rest-model'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, elementArg} from '../../ui/cookbook-command'

export default class ElementShow extends CookbookCommand {
  static override summary = 'Show every property of an element.'
  static override examples = ['<%= config.bin %> element show Powertrain::Engine']
  static override args = {element: elementArg}
  static override flags = serverFlags

  async run(): Promise<void> {
    const {args, flags} = await this.parse(ElementShow)
    const project = await openProject(this.linkOptions(flags))
    const record = await new RestModel(project).element(findElement(await project.snapshot(), args.element).elementId)
    const lines = Object.entries(record).map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
    this.done(
      {...record, ...infoOfRecord(record)},
      lines.filter((line) => !/: (null|false|\[\])$/.test(line)).join('\n'),
    )
  }
}
