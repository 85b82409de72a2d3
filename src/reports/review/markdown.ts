/** A review as Markdown that fits one comment on GitHub or GitLab. */
import {diffWords} from 'diff'
import type {Diagnostic} from '../../errors'
import {leadOf} from './lead'
import {mermaid, shortened} from './mermaid'
import {
  byPackage,
  impactLists,
  REQUIREMENT_COLUMNS,
  UNREVIEWED,
  type Detail,
  type Report,
  type RequirementChange,
  type ReviewedChange,
} from './report'
import {tallyOf, type Pictures, type SideName} from './view-pictures'
import type {ViewChange} from './views'

/** Lets a later run find its comment and update it. */
export const COMMENT_MARK = '<!-- syson-sync review -->'
const MAX_LENGTH = 64_000
/** With more changes than this, each package is folded. */
const MAX_UNFOLDED = 25
const MAX_FINDINGS = 50
export const MAX_VIEWS = 20
const MAX_TABLE_LENGTH = 12_000
const MAX_NAMES = 5
const MAX_TEXT = 1500

/** Text in a code span, where neither Markdown nor a host's mentions and references act on it. */
function code(text: string, length = 200): string {
  const content = shortened(text, length).replace(/\p{Cc}/gu, '\ufffd')
  const fence = '`'.repeat(Math.max(0, ...(content.match(/`+/g) ?? []).map((run) => run.length)) + 1)
  return content.trim() === '' ? '(none)' : fence.length > 1 ? `${fence} ${content} ${fence}` : fence + content + fence
}

function wordByWord({before, after}: Detail): string {
  const parts = diffWords(shortened(before, MAX_TEXT), shortened(after, MAX_TEXT)).filter(
    ({value}) => value.trim() !== '',
  )
  const tag = ({added, removed}: (typeof parts)[number]): string => (added ? 'ins' : removed ? 'del' : '')
  return parts
    .map((part) =>
      tag(part)
        ? `<${tag(part)}>${code(part.value.trim(), MAX_TEXT)}</${tag(part)}>`
        : code(part.value.trim(), MAX_TEXT),
    )
    .join(' ')
}

function names(list: string[]): string {
  const shown = list.slice(0, MAX_NAMES).map((one) => code(one))
  return shown.join(', ') + (list.length > MAX_NAMES ? ` and ${list.length - MAX_NAMES} more` : '')
}

function changeItem({change, kind, name, from, excerpt, file, line, count, details, impact}: ReviewedChange): string {
  const subject =
    excerpt === undefined
      ? `${kind} ${from && from !== name ? `${code(from)} → ` : ''}${code(name)}`
      : `${code(excerpt)}${name ? ` in ${code(name)}` : ''}`
  return [
    `- **${change}** ${subject}${count ? `, with ${count} ${count === 1 ? 'member' : 'members'}` : ''} (${code(`${file}:${line}`)})`,
    ...details.map(
      (one) =>
        `  - ${one.aspect}: ${one.aspect === 'text' ? wordByWord(one) : `${code(one.before)} → ${code(one.after)}`}`,
    ),
    ...impactLists(impact).map(([label, list]) => `  - _${label}_ ${names(list)}`),
  ].join('\n')
}

function findingsSection(title: string, list: Diagnostic[]): string[] {
  const items = list
    .slice(0, MAX_FINDINGS)
    .map(({code: kind, message, file, line}) => `- **${kind}**: ${code(message)} (${code(`${file}:${line}`)})`)
  if (list.length > items.length) items.push(`- … and ${list.length - items.length} more`)
  return list.length > 0 ? [`### ${title}`, items.join('\n')] : []
}

/** For each changed view: where its pictures are published. */
export type Addresses = ReadonlyMap<ViewChange, Pictures>

function viewsSection(views: ViewChange[], addresses: Addresses): string[] {
  const items = views.slice(0, MAX_VIEWS).map((one) => {
    const line = `**${one.change}** ${code(one.view)}${tallyOf(one) && `: ${tallyOf(one)}`}`
    const published = addresses.get(one)
    if (!published) return `- ${line}\n`
    const image = (side: SideName): string => (published[side] ? `![${side}](<${encodeURI(published[side])}>)` : '')
    const table = `| Before | After |\n|---|---|\n| ${image('before')} | ${image('after')} |`
    return one.change === 'rearranged'
      ? `\n<details><summary>\n\n${line}\n\n</summary>\n\n${table}\n\n</details>\n\n`
      : `\n${line}\n\n${table}\n\n`
  })
  if (views.length > items.length) items.push(`- … and ${views.length - items.length} more`)
  return views.length > 0 ? ['### Diagrams', items.join('').trim()] : []
}

function requirementsSection(requirements: RequirementChange[]): string[] {
  const row = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
  const links = (before: string[], after: string[]): string =>
    before.join() === after.join() ? names(after) : `${names(before) || 'nothing'} → ${names(after) || 'nothing'}`
  let room = MAX_TABLE_LENGTH
  const rows = requirements
    .map(({id, name, change, before, after, details, satisfiedBy, verifiedBy, satisfiedByBefore, verifiedByBefore}) =>
      row([
        id && code(id),
        [
          `${code(name)} ${change}`,
          ...details.map((one) => `${code(one.aspect)}: ${code(one.before)} → ${code(one.after)}`),
        ].join('<br>'),
        code(before, 400),
        code(after, 400),
        links(change === 'added' ? satisfiedBy : satisfiedByBefore, satisfiedBy),
        links(change === 'added' ? verifiedBy : verifiedByBefore, verifiedBy),
      ]),
    )
    .filter((one) => (room -= one.length) > 0)
  const table = [row(REQUIREMENT_COLUMNS), row(REQUIREMENT_COLUMNS.map(() => '---')), ...rows].join('\n')
  const rest = requirements.length > rows.length ? [`… and ${requirements.length - rows.length} more.`] : []
  return requirements.length > 0 ? ['### Requirements', table, ...rest] : []
}

export function markdown(report: Report, addresses: Addresses = new Map()): string {
  const {title, findings, diagnostics, changes, picture, previewUrl} = report
  const blocks = [
    `${COMMENT_MARK}\n## Model review: ${code(title)}`,
    leadOf(report, (author) => code(author)) +
      (previewUrl ? ` [Open the preview in SysON](<${encodeURI(previewUrl)}>).` : ''),
    ...findingsSection('Look at these first', findings),
    ...findingsSection('Not compared, because of errors', diagnostics),
    ...(report.unreviewed ? [`${UNREVIEWED} ${names(report.unreviewed)}`] : []),
    ...viewsSection([...report.views, ...report.insides.filter((one) => addresses.has(one))], addresses),
    ...requirementsSection(report.requirements),
    ...(picture.nodes.length > 0 ? ['```mermaid\n' + mermaid(picture) + '\n```'] : []),
    ...(picture.omitted > 0 && picture.nodes.length > 0
      ? [`The picture leaves out ${picture.omitted} of the changes.`]
      : []),
  ]
  const isFolded = changes.length > MAX_UNFOLDED
  let room = MAX_LENGTH - blocks.join('\n\n').length
  let cut = 0
  for (const [name, group] of byPackage(changes)) {
    const head = isFolded ? `<details><summary>\n\n${code(name)} (${group.length})\n\n</summary>` : `### ${code(name)}`
    room -= head.length + 20
    const items = group.map(changeItem).filter((item) => (room -= item.length + 1) > 0)
    cut += group.length - items.length
    if (items.length > 0) blocks.push(head, items.join('\n'), ...(isFolded ? ['</details>'] : []))
  }
  if (cut > 0)
    blocks.push(`${cut} more changes do not fit in a comment. \`syson-sync review --format html\` shows them all.`)
  return `${blocks.join('\n\n')}\n`
}
