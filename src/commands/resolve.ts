import {Args, Flags} from '@oclif/core'
import {EXIT} from '../errors'
import {resolve, type Conflict} from '../local/resolve'
import type {Side} from '../sysml/merge/conflicts'
import {BaseCommand} from '../ui/command'
import {ask} from '../ui/prompts'
import {count, plain} from '../ui/terminal'

const ANSWERS: Record<string, Side | undefined> = {m: 'ours', t: 'theirs'}

export default class Resolve extends BaseCommand {
  static override summary = 'Settle the conflicts of a pull or of a Git merge, one element at a time.'
  static override description =
    'On a terminal it shows the base and both sides of each, and asks. It exits with 1 while any remain.'
  static override examples = ['<%= config.bin %> resolve', '<%= config.bin %> resolve Vehicle::dryMass --theirs']
  static override args = {
    elements: Args.string({description: 'The elements to settle. All by default.', multiple: true}),
  }
  static override flags = {
    ours: Flags.boolean({description: 'Keep your side, and ask nothing.', exclusive: ['theirs']}),
    theirs: Flags.boolean({description: "Keep SysON's side, or the other branch's, and ask nothing."}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Resolve)
    await this.showPathsFromHere()
    const asking =
      process.stdin.isTTY && process.stderr.isTTY && !flags.json
        ? (conflict: Conflict) => this.askAbout(conflict)
        : undefined
    const result = await resolve({
      elements: args.elements,
      choose: flags.ours ? 'ours' : flags.theirs ? 'theirs' : asking,
    })
    const {resolved, remaining} = result
    this.report(result, () => {
      for (const conflict of resolved)
        this.terminal.print(`  kept ${conflict.kept === 'ours' ? 'mine  ' : 'theirs'}  ${this.title(conflict)}`)
      for (const conflict of remaining) this.terminal.print(`  still open   ${this.title(conflict)}`)
      if (remaining.length === 0)
        this.terminal.print(
          resolved.length > 0 ? `Settled ${count(resolved.length, 'conflict')}.` : 'No file has a marked conflict.',
        )
    })
    if (remaining.length === 0) return
    this.terminal.fail(`${count(remaining.length, 'conflict')} left.`, [
      ['syson-sync resolve ELEMENT --ours', 'keep your side'],
      ['syson-sync resolve ELEMENT --theirs', 'keep the other side'],
    ])
    process.exitCode = EXIT.refused
  }

  private title({kind, name, file, line}: Conflict): string {
    return `${plain(`${kind} ${name}`)}   ${this.terminal.shown(file)}:${line}`
  }

  private async askAbout(conflict: Conflict): Promise<Side | undefined> {
    const {base = '(not known)', ours, theirs} = conflict
    this.terminal.printError(`\n${this.title(conflict)}`)
    for (const [label, text] of Object.entries({base, mine: ours, theirs}))
      this.terminal.printError(
        `  ${`${label}:`.padEnd(8)}${plain(text.trim() || '(deleted)').replaceAll('\n', '\n  ')}`,
      )
    const answer = await ask(this.terminal, 'Keep [m]ine or [t]heirs, or [s]kip it?')
    return ANSWERS[answer?.[0]?.toLowerCase() ?? '']
  }
}
