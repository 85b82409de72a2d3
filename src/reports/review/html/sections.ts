/** The sections of the HTML review. Each thing in them leads to its change, and each change leads back. */
import {MARKS} from '../../../diagram/svg/svg-parts'
import {breakable, joined, markup, type Content, type Markup} from '../../page/markup'
import {viewer} from '../../page/pane'
import {FINDING_TITLES} from '../lead'
import {byPackage, impactLists, type Finding, type Report, type RequirementChange, type ReviewedChange} from '../report'
import {picturesOf, tallyOf} from '../view-pictures'
import type {ViewChange} from '../views'
import {badge, code, difference, filterable, marked, place, type WaysBack} from './words'

const OPEN_UP_TO = 12
const MOST_NAMES = 12

function section(id: string, title: string, count: number, content: Content): Content {
  return (
    count > 0 &&
    markup`<section id="${id}"><h2>${title} <span class="count faint">${count}</span></h2>${content}</section>\n`
  )
}

const toChange = (at: number | undefined, content: Content): Content =>
  at === undefined ? content : markup`<a class="way" href="#change-${at}">${content}</a>`

export function findingsSection(findings: readonly Finding[], ways: WaysBack): Content {
  const items = findings.map(({code: kind, message, file, line, at}, number) => {
    const title = FINDING_TITLES[kind] ?? `Breaks the rule ${kind}`
    ways.add(at, `finding ${kind}`, `finding-${number}`, `Needs attention: ${title.toLowerCase()}`)
    return markup`<li id="finding-${number}"${filterable([at], title, kind, message, file)}>${toChange(at, markup`<b>${title}</b>`)} ${breakable(message.replace(/(?:\w+::)+(?=\w+::)/g, ''))} ${place(file, line)}</li>`
  })
  return section('findings', 'Needs attention', items.length, markup`<ul class="findings">${items}</ul>`)
}

function linksCell(title: string, before: readonly string[], after: readonly string[]): Markup {
  const item = (name: string): Content => {
    const shown = markup`<span title="${name}">${breakable(name.split('::').slice(-2).join('::'))}</span>`
    return markup`<li>${!after.includes(name) ? markup`<del>${shown}</del> (no longer)` : before.includes(name) ? shown : markup`<ins>${shown}</ins> (new)`}</li>`
  }
  return markup`<td data-title="${title}"><ul>${[...new Set([...before, ...after])].map(item)}${after.length === 0 && markup`<li class="gap">nothing</li>`}</ul></td>`
}

export function requirementsSection({requirements, requirementCauses}: Report, ways: WaysBack): Content {
  const row = (one: RequirementChange, number: number): Markup => {
    const {id, name, change, before, after, details, satisfiedBy, verifiedBy, satisfiedByBefore, verifiedByBefore} = one
    const [causes = [], short] = [requirementCauses.get(one), name.split('::').at(-1) ?? '']
    for (const at of causes)
      ways.add(at, `requirement ${number}`, `requirement-${number}`, `Requirement ${id || short}`)
    const [first, ...others] = causes
    const more =
      others.length > 0 &&
      markup`<p class="small screen">Also ${joined(
        others.map((at, index) => markup`<a href="#change-${at}">change ${index + 2}</a>`),
        ', ',
      )}</p>`
    const lines = details.map(
      (detail) => markup`<p class="small"><span class="faint">${detail.aspect}:</span> ${difference(detail)}</p>`,
    )
    const words = [id, name, before, after, ...details.flatMap((detail) => [detail.before, detail.after])]
    return markup`<tr id="requirement-${number}"${filterable(causes, ...words)}><th scope="row">${toChange(first, id ? markup`<span class="id">${id}</span>` : breakable(short))}${
      id && markup`<div class="small name">${breakable(short)}</div>`
    }</th><td>${badge(change)}</td><td>${difference({aspect: 'text', before, after})}${lines}${more}</td>${linksCell('Satisfied by', satisfiedByBefore, satisfiedBy)}${linksCell('Verified by', verifiedByBefore, verifiedBy)}</tr>\n`
  }
  const table = markup`<table class="stacks"><thead><tr><th>Requirement</th><th>Change</th><th class="text">Text</th><th>Satisfied by</th><th>Verified by</th></tr></thead><tbody>${requirements.map(row)}</tbody></table>`
  return section('requirements', 'Requirements', requirements.length, table)
}

async function diagramBlock(one: ViewChange, number: number, ways: WaysBack): Promise<Markup> {
  const causes = [one.at]
  const label = ['Diagram ', code(one.view)]
  let count = 0
  const pictures = await picturesOf(one, ({change, at}) => {
    const id = `mark-${number}-${count++}`
    causes.push(at)
    ways.add(at, `diagram ${number}`, id, label)
    return at === undefined ? {change} : {change, id, href: `#change-${at}`}
  })
  const isWhole = !one.before || !one.after
  if (isWhole) ways.add(one.at, `diagram ${number}`, `diagram-${number}`, label)
  const panes = (['before', 'after'] as const).flatMap((side) =>
    pictures[side] ? {svg: pictures[side], side, spots: pictures.spots[side], id: `picture-${number}-${side}`} : [],
  )
  return markup`<details class="view" id="diagram-${number}"${filterable(causes, one.view)}${one.change !== 'rearranged' && ' open'}><summary>${badge(one.change)} ${code(one.view)} <span class="faint small">${tallyOf(one)}</span></summary>${
    isWhole && one.at !== undefined && markup`<p class="small screen">${toChange(one.at, 'Go to its change')}</p>`
  }${viewer(one.view, panes)}</details>\n`
}

export async function diagramsSection(diagrams: readonly ViewChange[], ways: WaysBack): Promise<Content> {
  const blocks: Markup[] = []
  for (const [number, one] of diagrams.entries()) blocks.push(await diagramBlock(one, number, ways))
  const legend = Object.entries(MARKS).map(
    ([change, {sign, colour}]) =>
      markup`<span class="key"><b class="sign" style="background:${colour}">${sign}</b> ${change}</span> `,
  )
  return section('diagrams', 'Diagrams', blocks.length, [
    markup`<p class="faint small">${legend}<span class="screen">A marked box or line leads to its change.</span></p>`,
    blocks,
  ])
}

function changeBlock(one: ReviewedChange, at: number, isOpen: boolean, ways: WaysBack, ids: readonly string[]): Markup {
  const {change, kind, name, from, excerpt, file, line, count, details, impact, text} = one
  const subject =
    excerpt === undefined
      ? [kind, ' ', from && from !== name && [code(from), ' → '], code(name)]
      : [code(excerpt), name && [' in ', code(name)]]
  const names = (all: string[]): Content => [
    joined(all.slice(0, MOST_NAMES).map(code), ', '),
    all.length > MOST_NAMES && ` and ${all.length - MOST_NAMES} more`,
  ]
  const rows = [
    ...details.map((detail) => markup`<dt>${detail.aspect}</dt><dd>${difference(detail)}</dd>`),
    ...impactLists(impact).map(([label, all]) => markup`<dt>${label}</dt><dd>${names(all)}</dd>`),
    ways.from(at).length > 0 &&
      markup`<dt class="screen">see also</dt><dd class="screen">${joined(ways.from(at), ', ')}</dd>`,
  ]
  const side = (caption: string, tag: 'del' | 'ins', own: string | undefined): Content =>
    own !== undefined &&
    markup`<figure><figcaption>${caption}</figcaption><pre>${text.before && text.after ? marked(text.before, text.after, [tag]) : own}</pre></figure>`
  // What only holds other changes would repeat them all.
  const isBrief = change !== 'added' && change !== 'removed' && (text.after ?? '').split('\n').length > 25
  const sides = markup`<div class="sides">${side('Before', 'del', text.before)}${side('After', 'ins', text.after)}</div>`
  const words = [
    change,
    kind,
    name,
    from,
    excerpt,
    file,
    ...ids,
    ...(isBrief ? details.flatMap((detail) => [detail.before, detail.after]) : [text.before, text.after]),
  ]
  return markup`<details class="change" id="change-${at}" data-change="${change}" data-package="${one.package}"${filterable([at], ...words)}${isOpen && ' open'}><summary>${badge(change)} ${subject}${
    !!count && `, with ${count} ${count === 1 ? 'member' : 'members'}`
  } ${place(file, line)}</summary><div>${rows.some(Boolean) && markup`<dl>${rows}</dl>`}${isBrief ? markup`<details class="screen"><summary>The whole text</summary>${sides}</details>` : sides}<p class="small screen"><a class="own" href="#change-${at}">Link to this change</a></p></div></details>\n`
}

export function changesSection({changes, requirements, requirementCauses}: Report, ways: WaysBack): Content {
  const places = new Map(changes.map((one, at) => [one, at]))
  const ids = changes.map((): string[] => [])
  for (const one of requirements) for (const at of requirementCauses.get(one) ?? []) ids[at]?.push(one.id)
  const block = (one: ReviewedChange, at = places.get(one) ?? 0): Markup =>
    changeBlock(one, at, changes.length <= OPEN_UP_TO, ways, ids[at] ?? [])
  const groups = byPackage(changes).map(
    ([name, group]) =>
      markup`<details class="package" open><summary>${breakable(name)} <span class="count faint">${group.length}</span></summary>\n${group.map((one) => block(one))}</details>`,
  )
  return section('changes', 'All changes', changes.length, groups)
}
