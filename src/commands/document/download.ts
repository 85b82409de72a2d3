import {Args} from '@oclif/core'
import {downloadDocument} from '../../cookbook/documents'
import {openProject} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand, outputFlag} from '../../ui/cookbook-command'
import {writeWhole} from '../../workspace/disk/stored-json'

export default class DocumentDownload extends CookbookCommand {
  static override summary = "Get a document as SysON's own exporter writes it, and name what that drops."
  static override examples = ['<%= config.bin %> document download rover.sysml -o exported.sysml']
  static override args = {document: Args.string({required: true, description: 'A name or an ID.'})}
  static override flags = {...serverFlags, output: outputFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(DocumentDownload)
    const result = await downloadDocument(await openProject(this.linkOptions(flags)), args.document)
    if (flags.output) await writeWhole(flags.output, result.text)
    this.warnOfLosses('exporter', result.dropped)
    this.done(
      result,
      flags.output ? `Saved ${result.name} as ${flags.output}.` : result.text.replaceAll('\r\n', '\n').trimEnd(),
    )
  }
}
