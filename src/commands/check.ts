import {Flags} from '@oclif/core'
import {EXIT, publicDiagnostic, type Diagnostic} from '../errors'
import {check} from '../local/check'
import {annotations} from '../reports/review/annotations'
import {sarif} from '../reports/review/sarif'
import {CODES} from '../sysml/validate/codes'
import {BaseCommand, pathArgs, serverFlags} from '../ui/command'
import {count, jsonText, plain} from '../ui/terminal'
import {Git} from '../workspace/git/git'

export default class Check extends BaseCommand {
  static override summary = 'Find what breaks the grammar or the rules of the language, with no server.'
  static override description =
    "The standard library's names are checked once a push, pull or doctor has fetched it, or if a library folder holds it."
  static override examples = ['<%= config.bin %> check', '<%= config.bin %> check --strict powertrain.sysml']
  static override args = pathArgs
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    format: Flags.option({
      options: ['text', 'sarif', 'github'] as const,
      default: 'text',
      description: 'sarif is for code scanning, and github gives annotations in a workflow.',
    })(),
    strict: Flags.boolean({description: 'Count warnings as errors.'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Check)
    const {diagnostics, root, fileCount, hasLibrary} = await check({...this.linkOptions(flags), paths: args.paths})
    const errors = diagnostics.filter(({severity}) => severity === 'error').length
    this.terminal.root = root
    const prefix = flags.format === 'text' ? '' : ((await new Git(root).ask('rev-parse', '--show-prefix')) ?? '')
    const pathOf = (file: string): string => prefix + file
    this.report({diagnostics: diagnostics.map(publicDiagnostic)}, () => {
      if (flags.format === 'sarif')
        return this.terminal.print(jsonText(sarif(diagnostics, this.config.version, {pathOf}), 2))
      const withCode = (one: Diagnostic): Diagnostic =>
        CODES.has(one.code) ? {...one, message: `${one.message} [${one.code}]`} : one
      const lines =
        flags.format === 'github'
          ? annotations(diagnostics, pathOf).map(plain)
          : diagnostics.map((one) => this.terminal.diagnostic(withCode(one)))
      for (const line of lines) this.terminal.print(line)
      const found = `${count(errors, 'error')}, ${count(diagnostics.length - errors, 'warning')}`
      this.terminal.print(
        `Checked ${count(fileCount, 'file')}${hasLibrary ? '' : ', without library names'}: ${found}.`,
      )
    })
    if ((flags.strict ? diagnostics.length : errors) > 0) process.exitCode = EXIT.invalid
  }
}
