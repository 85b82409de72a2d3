import {Args, Flags} from '@oclif/core'
import {uploadDocuments} from '../../cookbook/documents'
import {openProject} from '../../cookbook/target'
import {serverFlags} from '../../ui/command'
import {CookbookCommand} from '../../ui/cookbook-command'

export default class DocumentUpload extends CookbookCommand {
  static override summary = "Add files as new documents through SysON's own importer, and name what it drops."
  static override examples = [
    '<%= config.bin %> document upload units.sysml rover.sysml',
    '<%= config.bin %> document upload library.sysml --read-only',
  ]
  static override args = {
    files: Args.string({required: true, multiple: true, description: 'The .sysml files, in any order.'}),
  }
  static override flags = {...serverFlags, 'read-only': Flags.boolean({description: 'Nobody can edit them in SysON.'})}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(DocumentUpload)
    const results = await uploadDocuments(
      await openProject(this.linkOptions(flags)),
      args.files,
      flags['read-only'] === true,
    )
    this.warnOfLosses(
      'importer',
      results.flatMap(({dropped}) => dropped),
    )
    this.list(results, ({id, name, report}) => `${id}  ${name}\n${report}`.trimEnd())
  }
}
