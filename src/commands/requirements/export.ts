import {Flags} from '@oclif/core'
import {exportRequirements} from '../../local/requirements/export'
import {BaseCommand, serverFlags} from '../../ui/command'
import {count, plain} from '../../ui/terminal'

export default class RequirementsExport extends BaseCommand {
  static override summary = 'Write the requirements to a workbook, CSV or ReqIF. It needs no server.'
  static override description = "When the file comes back edited, 'requirements import' merges it into the text."
  static override examples = ['<%= config.bin %> requirements export --output requirements.xlsx']
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    output: Flags.string({
      char: 'o',
      description: 'A .xlsx, .csv, .reqif or .reqifz file.',
      helpValue: 'FILE',
      required: true,
    }),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(RequirementsExport)
    await this.showPathsFromHere()
    const result = await exportRequirements({...this.linkOptions(flags), output: flags.output})
    for (const one of result.diagnostics) this.terminal.warn({...one, severity: 'warning'})
    this.report(result, () =>
      this.terminal.print(plain(`Wrote ${count(result.requirements, 'requirement')} to ${flags.output}.`)),
    )
  }
}
