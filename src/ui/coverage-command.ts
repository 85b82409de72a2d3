/** What `requirements list` and `requirements trace` share. */
import {Flags} from '@oclif/core'
import {EXIT, SyncError} from '../errors'
import {writeCsv} from '../exchange/files/csv'
import {traceWithCoverage} from '../local/requirements/trace'
import {GAPS, totalsText, type Coverage, type Gap} from '../reports/trace/coverage'
import {coveragePage} from '../reports/trace/matrix'
import {cellsOf, markdownTable, textTable} from '../reports/trace/tables'
import {writeWhole} from '../workspace/disk/stored-json'
import {BaseCommand, serverFlags} from './command'
import {count, jsonText, plain} from './terminal'

const FORMATS = ['text', 'markdown', 'csv', 'json', 'html'] as const
type Format = (typeof FORMATS)[number]
const BY_ENDING: Record<string, Format | undefined> = {md: 'markdown', csv: 'csv', json: 'json', html: 'html'}
const GAP_WORDS: Record<Gap, string> = {
  unsatisfied: 'Nothing satisfies',
  unverified: 'Nothing verifies',
  suspect: 'A link is suspect for',
}
const MOST_NAMED = 10

export const coverageFlags = {
  url: serverFlags.url,
  remote: serverFlags.remote,
  format: Flags.option({
    description: 'By default, what the ending of --output says, or else text.',
    options: FORMATS,
  })(),
  output: Flags.string({char: 'o', description: 'The file to write to.', helpValue: 'FILE'}),
  since: Flags.string({description: 'Mark the links that are suspect since this tag or commit.', helpValue: 'REV'}),
  'fail-on': Flags.option({
    description: 'Exit with 1 if any requirement is like this.',
    options: Object.keys(GAPS) as Gap[],
    multiple: true,
    delimiter: ',',
  })(),
}

interface CoverageFlags {
  url?: string
  remote?: string
  json?: boolean
  format?: Format
  output?: string
  since?: string
  'fail-on'?: Gap[]
}

export abstract class CoverageCommand extends BaseCommand {
  private failOn(coverage: Coverage, gaps: Gap[]): void {
    for (const gap of gaps) {
      const names = coverage.rows.filter(GAPS[gap]).map(({id, name}) => id || name)
      if (names.length === 0) continue
      const some = names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ', …' : '')
      this.terminal.printError(plain(`${GAP_WORDS[gap]} ${count(names.length, 'requirement')}: ${some}`))
      process.exitCode = EXIT.refused
    }
  }

  /** `focus` is what a table for the terminal has room for. */
  protected async showCoverage(flags: CoverageFlags, focus: 'text' | 'links'): Promise<void> {
    const {output, since, 'fail-on': gaps = []} = flags
    if (gaps.includes('suspect') && since === undefined)
      throw new SyncError('usage', 'A link can be suspect only since some revision.', ['Add --since and a tag.'])
    await this.showPathsFromHere()
    const {result, coverage} = await traceWithCoverage({...this.linkOptions(flags), since})
    for (const one of result.diagnostics) this.terminal.warn({...one, severity: 'warning'})
    const format = flags.json
      ? 'json'
      : (flags.format ?? BY_ENDING[output?.split('.').at(-1)?.toLowerCase() ?? ''] ?? 'text')
    const narrow = (): string[][] => cellsOf(coverage, {text: focus === 'text', links: focus === 'links'}, '-')
    const text = {
      text: () =>
        plain([...(coverage.rows.length > 0 ? [...textTable(narrow()), ''] : []), totalsText(coverage), ''].join('\n')),
      markdown: () => markdownTable(coverage, narrow()),
      csv: () => writeCsv(cellsOf(coverage, {text: true, links: true})),
      json: () => `${jsonText(result, 2)}\n`,
      html: () => coveragePage(coverage),
    }[format]()
    if (output === undefined) process.stdout.write(process.stdout.isTTY ? plain(text.replaceAll('\r', '')) : text)
    else await writeWhole(output, text)
    if (output !== undefined)
      this.terminal.print(flags.json ? text.trimEnd() : plain(`${totalsText(coverage)} Wrote ${output}.`))
    this.failOn(coverage, gaps)
  }
}
