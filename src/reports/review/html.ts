/** A review as one HTML file. */
import {createHash} from 'node:crypto'
import {diffWordsWithSpace} from 'diff'
import {escapeXml} from '../../diagram/svg/svg-parts'
import type {Diagnostic} from '../../errors'
import {SCRIPT, STYLE} from './html-assets'
import {viewsPart} from './html-views'
import {COLOURS} from './mermaid'
import {
  byPackage,
  impactLists,
  REQUIREMENT_COLUMNS,
  summaryOf,
  UNREVIEWED,
  type Detail,
  type Report,
  type RequirementChange,
  type ReviewedChange,
} from './report'
import {svg} from './svg'

/** Marking the words of two very different long texts is slow, and shows nothing. */
const MAX_EDIT_LENGTH = 400
const OPEN_UP_TO = 12

const code = (text: string): string => (text === '' ? '(none)' : `<code>${escapeXml(text)}</code>`)
const place = (file: string, line: number): string => `<span class="place">${escapeXml(file)}:${line}</span>`

/** `sides` says which of the removed and added words to show. */
function marked(before: string, after: string, sides: ('del' | 'ins')[]): string {
  const parts = diffWordsWithSpace(before, after, {maxEditLength: MAX_EDIT_LENGTH}) ?? [
    {value: before, added: false, removed: true},
    {value: after, added: true, removed: false},
  ]
  const written = parts.map(({value, added, removed}) => {
    const tag = added ? 'ins' : removed ? 'del' : undefined
    return !tag ? escapeXml(value) : sides.includes(tag) ? `<${tag}>${escapeXml(value)}</${tag}>` : ''
  })
  return written.join('')
}

function detailRow({aspect, before, after}: Detail): string {
  return `<dt>${aspect}</dt><dd>${aspect === 'text' ? marked(before, after, ['del', 'ins']) : `${code(before)} → ${code(after)}`}</dd>`
}

function requirementsSection(requirements: RequirementChange[]): string {
  const rows = requirements.map(({id, name, change, before, after, satisfiedBy, verifiedBy}) => {
    const lists = [satisfiedBy, verifiedBy].map((names) => names.map(code).join(', ') || '(nothing)')
    const cells = [
      escapeXml(id),
      `${code(name)} ${change}`,
      marked(before, after, ['del']),
      marked(before, after, ['ins']),
      ...lists,
    ]
    return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`
  })
  const head = REQUIREMENT_COLUMNS.map((title) => `<th>${title}</th>`).join('')
  return rows.length > 0 ? `<h2>Requirements</h2><table><tr>${head}</tr>${rows.join('\n')}</table>` : ''
}

/** `ways` leads back to the views in which it is marked. */
function changeBlock(
  one: ReviewedChange,
  at: number,
  isOpen: boolean,
  ways: ReadonlyMap<string, string> = new Map(),
): string {
  const links = [...ways].map(([view, id]) => `<a href="#${id}">${code(view)}</a>`)
  const {change, kind, name, from, excerpt, file, line, count, details, impact, text} = one
  const subject =
    excerpt === undefined
      ? `${kind} ${from && from !== name ? `${code(from)} → ` : ''}${code(name)}`
      : `${code(excerpt)}${name ? ` in ${code(name)}` : ''}`
  const rows = [
    ...details.map(detailRow),
    ...(links.length > 0 ? [`<dt>marked in</dt><dd>${links.join(', ')}</dd>`] : []),
    ...impactLists(impact).map(([label, names]) => `<dt>${label}</dt><dd>${names.map(code).join(', ')}</dd>`),
  ]
  const side = (caption: string, tag: 'del' | 'ins'): string =>
    `<figure><figcaption>${caption}</figcaption><pre>${marked(text.before ?? '', text.after ?? '', [tag])}</pre></figure>`
  return (
    `<details class="change" id="change-${at}" data-change="${change}"${isOpen ? ' open' : ''}><summary><span class="badge" style="background:${COLOURS[change][0]}">${change}</span> ` +
    `${subject}${count ? `, with ${count} ${count === 1 ? 'member' : 'members'}` : ''} ${place(file, line)}</summary>` +
    `<div><dl>${rows.join('')}</dl><div class="sides">${side('Before', 'del')}${side('After', 'ins')}</div></div></details>`
  )
}

function findingsSection(title: string, list: Diagnostic[]): string {
  const items = list.map(
    ({code: kind, message, file, line}) => `<li><b>${kind}</b> ${escapeXml(message)} ${place(file, line)}</li>`,
  )
  return list.length > 0 ? `<h2>${title}</h2><ul class="findings">${items.join('')}</ul>` : ''
}

export async function html(report: Report): Promise<string> {
  const views = await viewsPart(report.views)
  const places = new Map(report.changes.map((one, at) => [one, at]))
  const block = (one: ReviewedChange): string => {
    const at = places.get(one) ?? 0
    return changeBlock(one, at, changes.length <= OPEN_UP_TO, views.ways.get(at))
  }
  const {title, findings, diagnostics, changes, picture, previewUrl} = report
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`
  const groups = byPackage(changes).map(
    ([name, group]) =>
      `<details class="package" open><summary>${escapeXml(name)} (${group.length})</summary>\n` +
      `${group.map(block).join('\n')}</details>`,
  )
  const omitted = picture.omitted > 0 ? `<p class="place">It leaves out ${picture.omitted} of the changes.</p>` : ''
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Model review: ${escapeXml(title)}</title><style>${STYLE}</style></head><body><main>
<h1>Model review: ${escapeXml(title)}</h1>
<p>${summaryOf(report)}${previewUrl ? ` <a href="${escapeXml(previewUrl)}">Open the preview in SysON</a>.` : ''}</p>
${findingsSection('Look at these first', findings)}${findingsSection('Not compared, because of errors', diagnostics)}
${report.unreviewed ? `<p>${UNREVIEWED} ${report.unreviewed.map(code).join(', ')}</p>` : ''}${views.html}${requirementsSection(report.requirements)}
${picture.nodes.length > 0 ? `<h2>Picture</h2><div class="picture" tabindex="0" role="group" aria-label="Picture">${await svg(picture)}</div>${omitted}` : ''}
<h2>Changes</h2>
<p><label>Filter <input id="words" type="search"></label><label>Change <select id="kind"><option value="">any</option>
${Object.keys(COLOURS)
  .map((kind) => `<option>${kind}</option>`)
  .join('')}</select></label><output id="shown" class="place"></output></p>
${groups.join('\n')}
</main><script>${SCRIPT}</script></body></html>
`
}
