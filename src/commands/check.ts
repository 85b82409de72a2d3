import {Flags} from '@oclif/core'
import {EXIT} from '../errors'
import {check} from '../sync/check'
import {BaseCommand, pathArgs, publicDiagnostic, serverFlags} from '../ui/command'
import {count} from '../ui/terminal'

export default class Check extends BaseCommand {
  static override summary = 'Find syntax errors, unresolved names and duplicates, with no server.'
  static override description =
    "Library names are checked once a push, pull or doctor has fetched the server's library."
  static override examples = ['<%= config.bin %> check', '<%= config.bin %> check --strict powertrain.sysml']
  static override args = pathArgs
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    strict: Flags.boolean({description: 'Count warnings as errors.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Check)
    const {diagnostics, root, fileCount, hasLibrary} = await check({...this.linkOptions(flags), paths: args.paths})
    const errors = diagnostics.filter(({severity}) => severity === 'error').length
    this.terminal.root = root
    this.report({diagnostics: diagnostics.map(publicDiagnostic)}, () => {
      for (const diagnostic of diagnostics) this.terminal.print(this.terminal.diagnostic(diagnostic))
      const found = `${count(errors, 'error')}, ${count(diagnostics.length - errors, 'warning')}`
      this.terminal.print(
        `Checked ${count(fileCount, 'file')}${hasLibrary ? '' : ', without library names'}: ${found}.`,
      )
    })
    if ((flags.strict ? diagnostics.length : errors) > 0) process.exitCode = EXIT.invalid
  }
}
