import {Args, Flags} from '@oclif/core'
import {EXIT} from '../../errors'
import {importRequirements} from '../../local/requirements/import'
import {BaseCommand, serverFlags} from '../../ui/command'
import {showImport} from '../../ui/import-results'

export default class RequirementsImport extends BaseCommand {
  static override summary = 'Bring requirements from a workbook, CSV or ReqIF into the text. It needs no server.'
  static override description =
    "A file from 'requirements export' is merged cell by cell. Any other becomes a package, which a second import updates by ID."
  static override examples = [
    '<%= config.bin %> requirements import requirements.xlsx --dry-run',
    '<%= config.bin %> requirements import customer.reqifz --into customer.sysml',
    '<%= config.bin %> requirements import list.csv --map Nr=id --map Wortlaut=text',
  ]
  static override args = {file: Args.string({description: 'A .xlsx, .csv, .reqif or .reqifz file.', required: true})}
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    into: Flags.string({
      description: "The .sysml file, folder or package for someone else's requirements.",
      helpValue: 'PATH',
    }),
    map: Flags.string({
      description:
        'What a column holds: id, name, text, parent, section, level, derivedFrom, ignore, doc:NAME, attribute:NAME or @METADATA.NAME.',
      helpValue: 'COLUMN=FIELD',
      multiple: true,
      multipleNonGreedy: true,
    }),
    'dry-run': Flags.boolean({description: 'Show what would change, and change nothing.'}),
    'allow-deletion': Flags.boolean({description: 'Delete the requirements whose rows are missing.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(RequirementsImport)
    await this.showPathsFromHere()
    const {into, map, 'dry-run': dryRun, 'allow-deletion': allowDeletion} = flags
    const result = await importRequirements({
      ...this.linkOptions(flags),
      file: args.file,
      into,
      map,
      dryRun,
      allowDeletion,
    })
    this.report(result, () => showImport(this.terminal, result))
    if (result.conflicts.length > 0) process.exitCode = EXIT.refused
  }
}
