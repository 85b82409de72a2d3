/** The style and script of the HTML review, which has to work as one file with no network. */

export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --ink: #1f2328; --faint: #59636e; --line: #d1d9e0; --panel: #f6f8fa; --in: #c6f0d0; --out: #ffd3d0; --alert: #b42318 }
@media (prefers-color-scheme: dark) {
  :root { --page: #0d1117; --ink: #e6edf3; --faint: #9ea7b3; --line: #3d444d; --panel: #161b22; --in: #17452a; --out: #5c2024; --alert: #ff8f87 }
}
body { margin: 0 auto; padding: 1rem 1.5rem 3rem; max-width: 96rem; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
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
.picture svg { display: block; font-size: 13px; text-anchor: middle; fill: var(--ink) } .picture .small { font-size: 11px } .picture .verb, marker { fill: var(--faint) }
.picture rect { fill: var(--panel); stroke: var(--line) } .picture polyline { fill: none; stroke: var(--faint) } .picture .changed text { fill: #1f2328 }
.sign { display: inline-block; width: 1.25em; border-radius: 1em; color: #fff; line-height: 1.25; text-align: center }
.view { margin-bottom: .6rem } .tools { margin: .2rem 0 } button { font: inherit; min-width: 2rem; margin-right: .3rem } [aria-pressed=true] { font-weight: 700 }
.panes { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr); gap: .5rem } .panes figure { margin: 0 }
.pane { overflow: hidden; background: #fff; border: 1px solid var(--line); border-radius: 6px; cursor: grab; touch-action: none; user-select: none }
.pane svg { display: block; width: 100%; height: auto; max-height: 80vh } .pane a:focus-visible, .pane :target { outline: 3px solid #2f81f7 }
.overlaid figure { grid-area: 1 / 1 } .overlaid figcaption { visibility: hidden } .overlaid .after .pane { background: none; position: relative }
.overlaid .after .paper { display: none } .overlaid .before svg { opacity: .45 } .overlaid .after svg { fill-opacity: .75 }
.change:target > summary { outline: 2px solid #2f81f7 }
table { border-collapse: collapse; width: 100% } th, td { padding: .3rem .5rem; border: 1px solid var(--line); text-align: left; vertical-align: top; overflow-wrap: break-word } th { background: var(--panel) }
a { color: #2f81f7 }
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

for (const view of document.querySelectorAll('.view')) {
  const pictures = [...view.querySelectorAll('svg')]
  const homes = pictures.map((svg) => svg.getAttribute('viewBox').split(' ').map(Number))
  pictures.forEach((svg, at) => Object.assign(svg.style, {aspectRatio: homes[at][2] + '/' + homes[at][3], maxHeight: 'min(80vh, ' + homes[at][3] + 'px)'}))
  // The middle of what is seen, as shares of the whole, and how much it is enlarged.
  let [x, y, scale] = [0.5, 0.5, 1]
  const show = () => pictures.forEach((svg, at) => {
    const [left, top, width, height] = homes[at]
    svg.setAttribute('viewBox', [left + width * (x - 0.5 / scale), top + height * (y - 0.5 / scale), width / scale, height / scale].join(' '))
  })
  const pan = (right, down) => { x += right / scale; y += down / scale; show() }
  const zoom = (by) => { if (by) scale = Math.min(Math.max(scale * by, 0.5), 30); else [x, y, scale] = [0.5, 0.5, 1]; show() }
  for (const button of view.querySelectorAll('[data-zoom]')) button.onclick = () => zoom(Number(button.dataset.zoom))
  view.querySelector('.overlay')?.addEventListener('click', ({target}) =>
    target.setAttribute('aria-pressed', view.querySelector('.panes').classList.toggle('overlaid')))
  const keys = {
    ArrowLeft: () => pan(-0.1, 0), ArrowRight: () => pan(0.1, 0), ArrowUp: () => pan(0, -0.1), ArrowDown: () => pan(0, 0.1),
    '+': () => zoom(1.25), '=': () => zoom(1.25), '-': () => zoom(0.8), 0: () => zoom(0),
  }
  view.querySelectorAll('.pane').forEach((pane, at) => {
    let dragged = 0
    pane.onkeydown = (event) => { if (keys[event.key] && !event.ctrlKey && !event.metaKey) { keys[event.key](); event.preventDefault() } }
    pane.addEventListener('wheel', (event) => { if (event.ctrlKey) { zoom(event.deltaY < 0 ? 1.1 : 1 / 1.1); event.preventDefault() } }, {passive: false})
    pane.ondragstart = () => false
    pane.onpointerdown = () => (dragged = 0)
    pane.onpointermove = ({buttons, movementX, movementY}) => {
      if (!buttons) return
      dragged += Math.abs(movementX) + Math.abs(movementY)
      const unit = pictures[at].getScreenCTM().a / scale
      pan(-movementX / unit / homes[at][2], -movementY / unit / homes[at][3])
    }
    pane.onclick = (event) => { if (dragged > 4 && event.detail) event.preventDefault() }
  })
}

addEventListener('hashchange', () => {
  const target = document.getElementById(location.hash.slice(1))
  if (target?.hidden) { words.value = kind.value = ''; filter() }
  for (let one = target; one; one = one.parentElement) if (one.tagName === 'DETAILS') one.open = true
  target?.scrollIntoView({block: 'center'})
  ;(target?.querySelector('summary') ?? target)?.focus()
})
`
