/** The style and the script that only the site has. The search index is a script too, since a page on a disk may fetch nothing. */
import {PANE_SCRIPT, PANE_STYLE} from '../page/pane'
import {BASE_STYLE} from '../page/style'
import {COVERAGE_SCRIPT, COVERAGE_STYLE} from '../trace/matrix'
import {ASSETS} from './frame'

export const SITE_STYLE = `${BASE_STYLE}${PANE_STYLE}${COVERAGE_STYLE}
.skip { position: absolute; top: -4rem; left: .5rem; z-index: 8; padding: .4rem; background: var(--page) } .skip:focus { top: .4rem }
header { position: sticky; top: 0; z-index: 5; display: flex; flex-wrap: wrap; gap: .4rem 1.2rem; align-items: center; padding: .5rem 1.2rem; background: var(--panel); border-bottom: 1px solid var(--line) }
header > a, nav a, .crumbs a, td a, th a, pre a, .names a { text-decoration: none } a:hover { text-decoration: underline } pre a, code a, td a { text-decoration: underline dotted; text-decoration-color: var(--faint) } .home { font-weight: 700; color: var(--ink) }
.search { position: relative; flex: 1 1 14rem; max-width: 38rem; margin-left: auto } .search input { width: 100% }
#results { position: absolute; left: 0; right: 0; top: 110%; max-height: 75vh; overflow: auto; background: var(--page); border: 1px solid var(--faint); border-radius: 6px; box-shadow: 0 6px 20px #0004 }
#results > * { display: block; margin: 0; padding: .35rem .7rem; color: var(--ink); text-decoration: none } #results [aria-selected=true], #results a:hover { background: var(--panel); box-shadow: inset 3px 0 var(--link) }
#results small { display: block; color: var(--faint); overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.columns { display: grid; grid-template-columns: 18rem minmax(0, 1fr); align-items: start } .columns main { margin: 0; max-width: 80rem }
nav { position: sticky; top: 3.1rem; max-height: calc(100vh - 3.1rem); overflow: auto; padding: .8rem .6rem 2rem .9rem; font-size: 14px } #tree > summary { font-weight: 600 }
nav ul { margin: 0; padding: 0 0 0 .7rem; list-style: none } nav li { position: relative } nav li > a { display: block; padding: .15rem .3rem .15rem 1.5rem; border-radius: 4px; color: var(--ink); overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
nav li > button { position: absolute; left: 0; top: 0; width: 1.5rem; height: 1.6rem; min-height: 0; padding: 0; border: 0; background: none; color: var(--faint) } nav a[aria-current] { background: var(--panel); color: var(--link); font-weight: 600 }
.crumbs { margin: 0 } .kind { color: var(--faint); font-weight: 400 } .keyword { color: var(--keyword) } .literal { color: var(--literal) } footer { margin-top: 3rem }
.members th:not([colspan]) { width: 42% } .members th { font-weight: 400 } tr:target { background: var(--note) } .names { margin: 0; padding: 0; list-style: none; columns: 22rem } .names li { break-inside: avoid; padding: .1rem 0 }
.packages, .packages ul { margin: 0; padding-left: 1.2rem } .packages li { margin: .3rem 0 } .log td:first-child { white-space: nowrap; width: 7rem }
@media screen and (max-width: 56rem) { .columns { display: block } header, nav { position: static; max-height: none } header { padding: .5rem .8rem } nav { padding: .4rem .6rem; border-bottom: 1px solid var(--line) } html { scroll-padding-top: .5rem } }
@media print { .columns { display: block } .skip { display: none } }
`

const TREE_SCRIPT = `
const {top: siteTop, path: pagePath, open: openPath} = document.querySelector('header').dataset
const add = (parent, name, properties) => parent.appendChild(Object.assign(document.createElement(name), properties))
// A node is [name, path, children]. Its list is made when it is first opened, so that a large model costs nothing.
function addTree(parent, nodes) {
  const list = add(parent, 'ul')
  for (const [name, path, children] of nodes) {
    const item = add(list, 'li')
    const button = children && add(item, 'button', {textContent: '▸', ariaLabel: 'Members of ' + name, ariaExpanded: 'false'})
    const link = add(item, 'a', {textContent: name, title: name, href: siteTop + path})
    if (path === pagePath) link.ariaCurrent = 'page'
    if (!button) continue
    button.onclick = () => {
      const isOpen = button.ariaExpanded !== 'true'
      ;(item.querySelector('ul') ?? addTree(item, children)).hidden = !isOpen
      Object.assign(button, {textContent: isOpen ? '▾' : '▸', ariaExpanded: String(isOpen)})
    }
    if (openPath.startsWith(path.slice(0, -'.html'.length) + '/') || openPath === path) button.click()
  }
  return list
}
const [tree, wide] = [document.getElementById('tree'), matchMedia('(min-width: 56.01rem)')]
addTree(tree, window.siteTree)
;(wide.onchange = () => (tree.open = wide.matches))()
const current = tree.querySelector('[aria-current]')
if (current && wide.matches) tree.parentElement.scrollTop = current.getBoundingClientRect().top - innerHeight / 2
`

const SEARCH_SCRIPT = `
const [input, results] = ['search', 'results'].map((id) => document.getElementById(id))
let [entries, chosen] = [undefined, 0]
function loadIndex() {
  if (document.getElementById('index')) return
  add(document.head, 'script', {id: 'index', src: siteTop + '${ASSETS.index}'}).onload = () => {
    entries = window.searchIndex.map(([name, id, kind, owner, address, text]) => ({
      ...{name, id, kind, owner, address, text},
      names: [name.toLowerCase(), id.toLowerCase()],
      all: [name, id, owner + '::' + name, kind, text].join(' ').toLowerCase(),
    }))
    search()
  }
}
// A whole name or ID comes first, then one that starts so, then one that has the words, and then a text that has them.
function rankOf({names, address}, query, words) {
  const joined = words.join('')
  const rank = names.some((one) => one === query || one === joined) ? 0 : names.some((one) => one.startsWith(query)) ? 1 : names.some((one) => words.every((word) => one.includes(word))) ? 2 : 3
  return rank * 1000 + (address.includes('#') ? 500 : 0) + Math.min(names[0].length, 400)
}
function choose(at) {
  const options = [...results.querySelectorAll('a')]
  chosen = (at + options.length) % options.length || 0
  options.forEach((option, place) => (option.ariaSelected = String(place === chosen)))
  options[chosen]?.scrollIntoView({block: 'nearest'})
  input.setAttribute('aria-activedescendant', options[chosen]?.id ?? '')
}
function search() {
  const query = input.value.trim().toLowerCase()
  const words = query.split(/\\s+/)
  results.hidden = query === '' || !entries
  input.ariaExpanded = String(!results.hidden)
  if (results.hidden) return
  const found = entries.filter(({all}) => words.every((word) => all.includes(word))).map((entry) => [rankOf(entry, query, words), entry])
  results.replaceChildren()
  for (const [at, [, {name, id, kind, owner, address, text}]] of found.sort(([a], [b]) => a - b).slice(0, 50).entries()) {
    const option = add(results, 'a', {id: 'result-' + at, role: 'option', tabIndex: -1, href: siteTop + address})
    add(option, 'b', {textContent: id && id !== name ? id + ' ' + name : name})
    add(option, 'span', {className: 'faint small', textContent: ' ' + kind + (owner && ' in ' + owner)})
    const start = Math.max(0, text.toLowerCase().indexOf(words[0]) - 30)
    if (text) add(option, 'small', {textContent: (start > 0 ? '…' : '') + text.slice(start, start + 160)})
  }
  if (found.length === 0 || found.length > 50) add(results, 'p', {role: 'option', ariaDisabled: 'true', className: 'faint', textContent: found.length === 0 ? 'Nothing fits.' : found.length - 50 + ' more. Add a word.'})
  choose(0)
}
const close = () => ((results.hidden = true), (input.ariaExpanded = 'false'), input.removeAttribute('aria-activedescendant'))
input.onfocus = input.oninput = () => (loadIndex(), search())
input.onkeydown = (event) => {
  const keys = {ArrowDown: () => choose(chosen + 1), ArrowUp: () => choose(chosen - 1), Enter: () => results.querySelector('[aria-selected=true]')?.click(), Escape: () => ((input.value = ''), close())}
  if (keys[event.key]) event.preventDefault(), keys[event.key]()
}
addEventListener('click', ({target}) => target !== input && close())
addEventListener('keydown', (event) => {
  if (!['/', 's'].includes(event.key) || event.ctrlKey || event.metaKey || event.altKey || event.target.matches('input, select')) return
  event.preventDefault()
  input.focus()
})
`

export const SITE_SCRIPT = `{${TREE_SCRIPT}${SEARCH_SCRIPT}${PANE_SCRIPT}${COVERAGE_SCRIPT}}\n`
