/** The style and the script that only the review has. */

export const STYLE = `
.filter { position: sticky; top: 0; z-index: 3; margin: .8rem 0 0; padding: .5rem 0; background: var(--page); border-bottom: 1px solid var(--line) } .filter select { max-width: 16rem }
.count { font-weight: 400; font-size: .9em } .key { margin-right: .8rem; white-space: nowrap }
.sign { display: inline-block; width: 1.3em; border-radius: 1em; color: #fff; line-height: 1.3; text-align: center; print-color-adjust: exact }
.badge { display: inline-block; min-width: 5em; padding: 0 .5em; border: 1px solid var(--line); border-radius: 1em; background: var(--panel); font-size: 12px; font-weight: 400; text-align: center; white-space: nowrap }
.badge[data-kind=added] { background: var(--in) } .badge[data-kind=removed] { background: var(--out) } .badge[data-kind=modified] { background: var(--note) }
.findings { margin: 0; padding: 0; list-style: none; border-left: 3px solid var(--alert); background: var(--panel) } .findings li { padding: .35rem .8rem } .findings b { color: var(--alert) } .findings a { color: var(--alert) }
li:has(.way), tr:has(.way) { cursor: pointer } li:has(.way):hover, tr:has(.way):hover { background: var(--panel); box-shadow: inset 0 0 0 1px var(--line) }
#requirements .text { width: 42% } #requirements p { margin: .3rem 0 0 } #requirements .name { font-weight: 400 }
ins { background: var(--in) } del { background: var(--out) } pre ins, pre del { text-decoration: none }
.package > summary { font-weight: 600; margin-top: .5rem } .change { margin-left: 1.2rem } .change > div { margin: .2rem 0 .8rem 1.4rem } .change p { margin: .3rem 0 }
.sides { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr); gap: .5rem } .sides figcaption { font-size: 12px }
.sought:not(svg *) { outline: 2px solid var(--link); outline-offset: 2px; border-radius: 4px } svg .dimmed { opacity: .35 }
@media screen and (max-width: 44rem) {
  .filter { position: static } .filter label { flex: 1 1 100% } .filter label > * { flex: 1; max-width: none } .change { margin-left: 0 } .change > div { margin-left: .3rem } .sides { grid-auto-flow: row }
}
@media print {
  details:not(.screen)::details-content { content-visibility: visible; display: block } .change { margin: .5rem 0 0; } .change > div { margin: 0 0 0 .3rem } .sides figure { break-inside: auto }
  pre ins { text-decoration: underline } pre del { text-decoration: line-through } .sought { outline: 0 !important } .badge { font-weight: 700; font-size: 8pt }
}
`

export const SCRIPT = `
const [words, inPackage, kind, shown] = ['words', 'package', 'kind', 'shown'].map((id) => document.getElementById(id))
const all = (selector, within = document) => [...within.querySelectorAll(selector)]
const changes = all('.change')

function filter() {
  const wanted = words.value.toLowerCase().split(/\\s+/).filter(Boolean)
  const hasWords = (one) => wanted.every((word) => one.dataset.words.includes(word))
  const isNarrowed = inPackage.selectedIndex > 0 || kind.value !== ''
  const fitting = changes.filter((one) => (inPackage.selectedIndex === 0 || one.dataset.package === inPackage.value) && (kind.value === '' || one.dataset.change === kind.value))
  const [fits, found] = [fitting, fitting.filter(hasWords)].map((list) => new Set(list.map((one) => one.dataset.changes)))
  for (const one of all('[data-changes]')) {
    const causes = one.dataset.changes.split(' ')
    one.hidden = !causes.some((at) => found.has(at)) && !(hasWords(one) && (!isNarrowed || causes.some((at) => fits.has(at))))
  }
  for (const mark of all('.pane a')) mark.classList.toggle('dimmed', !found.has(mark.getAttribute('href').replace('#change-', '')))
  for (const group of all('section, .package')) {
    const [total, count] = [all('[data-changes]', group).length, all('[data-changes]:not([hidden])', group).length]
    group.hidden = count === 0
    group.querySelector('.count').textContent = count === total ? total : count + ' of ' + total
  }
  shown.textContent = found.size + ' of ' + changes.length + (changes.length === 1 ? ' change' : ' changes')
  document.getElementById('nothing').hidden = changes.length === 0 || all('section:not([hidden])').length > 0
}

function goTo(id) {
  const target = document.getElementById(id)
  if (!target) return
  if (target.closest('[hidden]')) (words.value = kind.value = ''), (inPackage.selectedIndex = 0), filter()
  for (const viewer of all('.viewer.full')) viewer.leaveFull()
  for (const one of all('.sought')) one.classList.remove('sought')
  for (let one = target; one; one = one.parentElement) if (one.tagName === 'DETAILS') one.open = true
  target.classList.add('sought')
  // A picture that has only now been opened first takes its size.
  requestAnimationFrame(() => requestAnimationFrame(() => {
    const viewer = target.closest('.viewer')
    ;(viewer ? target.closest('.pane') : target).scrollIntoView({block: target.matches('details') ? 'start' : 'center'})
    viewer?.reveal(target)
    ;(target.querySelector('summary, .way') ?? target).focus({preventScroll: true})
  }))
}

for (const control of [words, inPackage, kind]) control.addEventListener('input', filter)
addEventListener('hashchange', () => goTo(location.hash.slice(1)))
addEventListener('click', ({target, defaultPrevented}) => {
  const link = target.closest('a') ?? (getSelection().isCollapsed && target.closest('li[data-changes], tr[data-changes]')?.querySelector('.way'))
  const address = !defaultPrevented && link && link.getAttribute('href')
  if (!address || !address.startsWith('#')) return
  // No event follows where the address has that ending already.
  if (location.hash === address) goTo(address.slice(1))
  else if (!target.closest('a')) link.click()
})
let closed = []
addEventListener('beforeprint', () => (closed = all('details:not([open], .screen)')).forEach((one) => (one.open = true)))
addEventListener('afterprint', () => closed.forEach((one) => (one.open = false)))
filter()
goTo(location.hash.slice(1))
`
