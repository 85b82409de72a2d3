/** The coverage table as cells, for the terminal, Markdown and CSV. */
import {totalsText, type Coverage, type CoverageLink} from './coverage'

const MOST_WIDTH = 44

/** The first row is the header. `list` has the texts, and `trace` the links. */
export function cellsOf({rows}: Coverage, parts: {text: boolean; links: boolean}, none = ''): string[][] {
  const labels = (links: CoverageLink[]): string =>
    links.map(({label, isSuspect}) => (isSuspect ? `${label} (suspect)` : label)).join(', ') || none
  const hasDerivations = rows.some(({derivedFrom}) => derivedFrom.length > 0)
  const isWanted = [true, true, parts.text, parts.links, parts.links, parts.links && hasDerivations]
  return [
    ['ID', 'Name', 'Text', 'Satisfied by', 'Verified by', 'Derived from'],
    ...rows.map((row) => [
      row.id,
      row.name,
      row.text,
      labels(row.satisfiedBy),
      labels(row.verifiedBy),
      labels(row.derivedFrom),
    ]),
  ].map((cells) => cells.filter((_, at) => isWanted[at]))
}

/** A column that is empty is left out. A cell that is too wide pushes the rest of its line along, so that nothing is cut. */
export function textTable(cells: readonly string[][]): string[] {
  const [header = [], ...rows] = cells
  const used = header.flatMap((_, at) => (rows.some((row) => row[at]) ? at : []))
  const lines = cells.map((row) => used.map((at) => (row[at] ?? '').replace(/\s+/g, ' ')))
  const widths = used.map((_, at) =>
    lines.reduce((most, row) => Math.min(MOST_WIDTH, Math.max(most, row[at]?.length ?? 0)), 0),
  )
  return lines.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('   ')
      .trimEnd(),
  )
}

export function markdownTable(coverage: Coverage, cells: readonly string[][]): string {
  const escape = (text: string): string =>
    text.replace(/[\\`*_[\]<>|&~@#:!$]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\s*\n\s*/g, ' ')
  const [header = [], ...rows] = cells.map((row) => row.map(escape))
  const lines = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`)
  return `${totalsText({...coverage, since: coverage.since && escape(coverage.since)})}\n\n${lines.join('\n')}\n`
}
