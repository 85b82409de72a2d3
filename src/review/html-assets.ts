/** The style and script of the HTML review, which has to work as one file with no network. */

export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --ink: #1f2328; --faint: #59636e; --line: #d1d9e0; --panel: #f6f8fa; --in: #c6f0d0; --out: #ffd3d0; --alert: #b42318 }
@media (prefers-color-scheme: dark) {
  :root { --page: #0d1117; --ink: #e6edf3; --faint: #9ea7b3; --line: #3d444d; --panel: #161b22; --in: #17452a; --out: #5c2024; --alert: #ff8f87 }
}
body { margin: 0 auto; padding: 1rem 1.5rem 3rem; max-width: 76rem; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; margin-bottom: 0 } h2 { font-size: 1.1rem; margin: 1.4rem 0 .4rem }
code, pre { font: 13px/1.45 ui-monospace, monospace }
.place, dt, figcaption { color: var(--faint) } .place { font-size: 13px }
.findings { margin: 0; padding: .5rem .5rem .5rem 1.8rem; border-left: 3px solid var(--alert); background: var(--panel) } .findings b { color: var(--alert) }
.badge { display: inline-block; min-width: 4.6em; padding: 0 .5em; border-radius: 1em; color: #1f2328; font-size: 12px; text-align: center }
summary { cursor: pointer; padding: .15rem .3rem } summary:hover { background: var(--panel) }
:focus-visible { outline: 2px solid #2f81f7; outline-offset: 1px }
.package > summary { font-weight: 600 } .change { margin-left: 1.2rem } .change > div { margin: .2rem 0 .8rem 1.4rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem .8rem; margin: 0 0 .4rem } dd { margin: 0 }
.sides { display: grid; grid-template-columns: 1fr 1fr; gap: .5rem } .sides figure { margin: 0; min-width: 0 } figcaption { font-size: 12px }
pre { margin: 0; padding: .5rem; min-height: 1.45em; white-space: pre-wrap; tab-size: 4; background: var(--panel); border: 1px solid var(--line); border-radius: 6px }
ins { background: var(--in) } del { background: var(--out) } pre ins, pre del { text-decoration: none }
input, select { font: inherit; padding: .2rem .4rem } label { margin-right: 1rem }
.picture { overflow: auto; max-height: 34rem; border: 1px solid var(--line); border-radius: 6px; padding: .5rem }
svg { display: block; font-size: 13px; text-anchor: middle; fill: var(--ink) } svg .small { font-size: 11px } svg .verb, marker { fill: var(--faint) }
svg rect { fill: var(--panel); stroke: var(--line) } svg polyline { fill: none; stroke: var(--faint) } svg .changed text { fill: #1f2328 }
`

export const SCRIPT = `
const [words, kind, shown] = ['words', 'kind', 'shown'].map((id) => document.getElementById(id))
function filter() {
  const changes = [...document.querySelectorAll('.change')]
  for (const one of changes) {
    const hasWords = one.textContent.toLowerCase().includes(words.value.toLowerCase())
    one.hidden = !hasWords || (kind.value !== '' && one.dataset.change !== kind.value)
  }
  for (const group of document.querySelectorAll('.package')) group.hidden = !group.querySelector('.change:not([hidden])')
  shown.textContent = changes.filter((one) => !one.hidden).length + ' of ' + changes.length
}
words.addEventListener('input', filter)
kind.addEventListener('input', filter)
filter()
`
