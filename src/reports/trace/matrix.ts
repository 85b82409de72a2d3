/** The coverage as HTML: totals, a table and a matrix. Both show one page of the filtered rows, so thousands stay quick. */
import type {Element} from '../../model/element'
import {breakable, markup, type Content, type Markup} from '../page/markup'
import {singlePage} from '../page/page'
import {GAPS, percentOf, type Coverage, type CoverageLink, type CoverageRow, type Gap} from './coverage'

/** Wraps content in a link to an element's page, where there is a site. */
export type Linker = (element: Element, content: Content) => Content

export const COVERAGE_STYLE = `
.suspect { background: var(--note); padding: 0 .3em; border-radius: 4px; font-size: 12px; white-space: nowrap } #requirements .text { width: 38% }
.matrix { overflow: auto; max-height: 80vh; border: 1px solid var(--line); border-radius: 6px } .matrix table { width: auto; border-collapse: separate; border-spacing: 0; font-size: 13px }
.matrix th, .matrix td { padding: .15rem .45rem; border-right: 1px solid var(--line); white-space: nowrap; font-weight: 400 } .matrix td { text-align: center; font-weight: 700 }
.matrix thead th { position: sticky; top: 0; z-index: 1; vertical-align: bottom } .matrix thead th:first-child { left: 0; z-index: 2 }
.matrix thead span { writing-mode: vertical-rl; transform: rotate(180deg); max-height: 13rem; overflow: hidden; text-overflow: ellipsis }
.matrix tbody th { position: sticky; left: 0; background: var(--panel); max-width: min(24rem, 40vw); overflow: hidden; text-overflow: ellipsis }
.matrix .linked { background: var(--in) } .matrix .doubted { background: var(--note) } .matrix tbody tr:hover > * { box-shadow: inset 0 -1px var(--link) }
`

export const COVERAGE_SCRIPT = `
for (const section of document.querySelectorAll('.coverage')) {
  const SIZE = 100
  const part = (name) => section.querySelector('[data-part=' + name + ']')
  const rows = [...section.querySelectorAll('#requirements tbody tr')]
  const texts = rows.map((row) => (row.dataset.package + ' ' + [...row.querySelectorAll('th, td:not(.links), li')].map((cell) => cell.textContent).join(' ')).toLowerCase())
  const make = (parent, name, text = '') => parent.appendChild(Object.assign(document.createElement(name), {textContent: text}))
  let [start, matching] = [0, rows]

  // It has only the columns that the rows of this page lead to.
  function drawMatrix(shown) {
    const links = shown.map((row) => [...row.querySelectorAll('[data-link]')])
    const columns = new Map(links.flat().map((link) => [link.dataset.element, link.firstElementChild]))
    const table = document.createElement('table')
    const head = make(make(table, 'thead'), 'tr')
    make(head, 'th', 'Requirement')
    for (const label of columns.values()) Object.assign(make(head, 'th'), {scope: 'col', title: label.textContent}).append(label.cloneNode(true))
    const body = make(table, 'tbody')
    shown.forEach((row, at) => {
      const line = make(body, 'tr')
      Object.assign(make(line, 'th', (row.cells[0].textContent + ' ' + (row.querySelector('.name')?.textContent ?? '')).trim()), {scope: 'row'})
      for (const element of columns.keys()) {
        const own = links[at].filter((link) => link.dataset.element === element)
        const isSuspect = own.some((link) => link.querySelector('.suspect'))
        make(line, 'td', own.map((link) => link.dataset.link).join(' ') + (isSuspect ? '?' : '')).className = isSuspect ? 'doubted' : own.length > 0 ? 'linked' : ''
      }
    })
    part('grid').replaceChildren(table)
  }

  function show(size = SIZE) {
    const shown = matching.slice(start, start + size)
    const visible = new Set(shown)
    for (const row of rows) if (row.hidden === visible.has(row)) row.hidden = !visible.has(row)
    part('count').textContent = matching.length === 0 ? 'No requirement fits.' : (matching.length > SIZE ? start + 1 + ' to ' + (start + shown.length) + ' of ' : '') + matching.length + (matching.length === 1 ? ' requirement' : ' requirements')
    part('previous').disabled = start === 0
    part('next').disabled = start + SIZE >= matching.length
    part('previous').hidden = part('next').hidden = matching.length <= SIZE
    if (!part('matrix').hidden) drawMatrix(shown.slice(0, SIZE))
  }

  function filter() {
    const [words, gap, inPackage] = [part('words').value.toLowerCase().split(/\\s+/), part('gap').value, part('package').value]
    matching = rows.filter((row, at) => words.every((word) => texts[at].includes(word)) && (!gap || row.dataset.gaps.includes(gap)) && (!inPackage || row.dataset.package === inPackage))
    start = 0
    show()
  }

  function choose(isMatrix) {
    ;[part('matrix').hidden, part('table').hidden] = [!isMatrix, isMatrix]
    part('as-matrix').setAttribute('aria-pressed', isMatrix)
    part('as-table').setAttribute('aria-pressed', !isMatrix)
    show()
  }

  for (const name of ['words', 'gap', 'package']) part(name).addEventListener('input', filter)
  part('previous').onclick = () => ((start -= SIZE), show())
  part('next').onclick = () => ((start += SIZE), show())
  part('as-table').onclick = () => choose(false)
  part('as-matrix').onclick = () => choose(true)
  addEventListener('beforeprint', () => ((start = 0), (part('table').hidden = false), show(Infinity)))
  addEventListener('afterprint', () => choose(!part('matrix').hidden))
  addEventListener('hashchange', () => choose(location.hash === '#matrix'))
  choose(location.hash === '#matrix')
}
`

export function coverageTiles({totals: {requirements, satisfied, verified, suspect}, since}: Coverage): Markup {
  const share = (count: number, word: string): Markup =>
    markup`<li><b>${percentOf(count, requirements)}</b> ${count} ${word}<span class="meter"><span style="width:${percentOf(count, requirements)}"></span></span></li>`
  return markup`<ul class="tiles"><li><b>${requirements}</b> ${requirements === 1 ? 'requirement' : 'requirements'}</li>${share(satisfied, 'satisfied')}${share(verified, 'verified')}${
    suspect !== undefined && markup`<li><b>${suspect}</b> suspect since ${since}</li>`
  }</ul>`
}

export function coverageSection(coverage: Coverage, link: Linker = (_, content) => content): Markup {
  const {rows, totals} = coverage
  const [hasIds, hasDerivations] = [rows.some(({id}) => id), rows.some(({derivedFrom}) => derivedFrom.length > 0)]
  const numbers = new Map<Element, number>()
  const item = ({element, label, isSuspect}: CoverageLink, sign?: string): Markup => {
    if (!numbers.has(element)) numbers.set(element, numbers.size)
    const data = sign && markup` data-link="${sign}" data-element="${numbers.get(element)}"`
    return markup`<li${data}><span>${link(element, breakable(label))}</span>${isSuspect && markup` <span class="suspect">suspect</span>`}</li>`
  }
  const cell = (title: string, links: CoverageLink[], sign?: string): Markup =>
    markup`<td class="links" data-title="${title}">${links.length > 0 ? markup`<ul>${links.map((one) => item(one, sign))}</ul>` : sign && markup`<span class="gap">nothing</span>`}</td>`
  const line = (row: CoverageRow): Markup => {
    const [gaps, name] = [
      (Object.keys(GAPS) as Gap[]).filter((gap) => GAPS[gap](row)),
      link(row.element, breakable(row.name)),
    ]
    const start = hasIds
      ? markup`<th scope="row" class="id">${row.id && link(row.element, row.id)}</th><td class="name">${row.name && name}</td>`
      : markup`<th scope="row">${name}</th>`
    return markup`<tr data-gaps="${gaps.join(' ')}" data-package="${row.package}">${start}<td>${row.text}</td>${cell('Satisfied by', row.satisfiedBy, 'S')}${cell('Verified by', row.verifiedBy, 'V')}${hasDerivations && cell('Derived from', row.derivedFrom)}</tr>\n`
  }
  const packages = [...new Set(rows.map((row) => row.package))]
  return markup`<section class="coverage">${coverageTiles(coverage)}
<div class="bar screen"><label>Filter <input data-part="words" type="search" placeholder="ID, name or words"></label>
<label>Show <select data-part="gap"><option value="">all</option><option value="unsatisfied">not satisfied</option><option value="unverified">not verified</option>${totals.suspect !== undefined && markup`<option>suspect</option>`}</select></label>
<label>Package <select data-part="package"><option value="">all</option>${packages.map((name) => markup`<option>${name}</option>`)}</select></label></div>
<div class="bar screen"><span><button data-part="as-table">Table</button> <button data-part="as-matrix">Matrix</button></span><output data-part="count" class="faint"></output>
<span><button data-part="previous">Previous</button> <button data-part="next">Next</button></span></div>
<div data-part="table"><table id="requirements" class="stacks"><thead><tr>${hasIds && markup`<th>ID</th>`}<th>Name</th><th class="text">Text</th><th>Satisfied by</th><th>Verified by</th>${hasDerivations && markup`<th>Derived from</th>`}</tr></thead><tbody>
${rows.map(line)}</tbody></table></div>
<div data-part="matrix" id="matrix" class="screen" hidden><p class="faint small">S: satisfies it. V: verifies it.${totals.suspect !== undefined && ' ?: the link is suspect.'} The columns are what the requirements on this page lead to.</p>
<div data-part="grid" class="matrix" tabindex="0" role="group" aria-label="Coverage matrix"></div></div></section>`
}

export function coveragePage(coverage: Coverage): string {
  const title = 'Requirements coverage'
  return singlePage(
    title,
    markup`<main><h1>${title}</h1>${coverageSection(coverage)}</main>`,
    COVERAGE_STYLE,
    COVERAGE_SCRIPT,
  )
}
