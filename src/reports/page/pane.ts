/** A picture in a frame of its own, which scrolls and zooms. It opens at a size that can be read, on its first mark. */
import {markup, Markup, type Content} from './markup'
import {captionOf, printed, type Pane} from './printed'

export const PANE_STYLE = `
.viewer { margin: .3rem 0 1rem } .viewer .bar { gap: .3rem; margin: .3rem 0 } .viewer button { min-width: 2.2rem; font-size: 13px }
.panes { display: grid; grid-template-columns: minmax(0, 1fr); gap: .5rem } .panes.beside { grid-template-columns: repeat(2, minmax(0, 1fr)) } .panes figcaption { font-size: 13px; font-weight: 600 }
.pane { overflow: auto; max-height: 70vh; background: #fff; color-scheme: light; border: 1px solid var(--line); border-radius: 6px; cursor: grab; touch-action: pan-x pan-y; user-select: none; -webkit-user-select: none }
.panes:not(.beside, .overlaid):has(figure + figure) .pane { max-height: max(42vh, 18rem) }
.canvas { margin: auto } .canvas > svg { display: block; width: 100%; height: 100% } .pane a { cursor: pointer } .pane a:focus-visible, .pane .sought { outline: 3px solid #0860ca }
.pane a.box:hover > g > :first-child { stroke: #0860ca; stroke-width: 2 }
.panes.overlaid { grid-template-columns: minmax(0, 1fr) } .overlaid figure { grid-area: 1 / 1 } .overlaid figcaption { visibility: hidden }
.overlaid .after .pane { background: none; position: relative } .overlaid .after .paper { display: none } .overlaid .before svg { opacity: .5 } .overlaid .after svg { fill-opacity: .6 } .overlaid .after text { fill-opacity: 1 }
.viewer.full { position: fixed; inset: 0; z-index: 9; margin: 0; padding: .4rem; background: var(--page); display: flex; flex-direction: column }
.viewer.full .panes { flex: 1; min-height: 0; grid-auto-rows: minmax(0, 1fr) } .viewer.full figure { display: flex; flex-direction: column; min-height: 0 } .viewer.full .pane { flex: 1; max-height: none !important; display: grid }
.printed { display: none }
@media print { .viewer { display: none } .printed { display: block } .printed .part { break-inside: avoid } .printed figure { display: inline-block; max-width: 100%; margin: .3rem .3rem .3rem 0; vertical-align: top } .printed svg { display: block; max-width: 100%; height: auto; border: 1px solid var(--line) } }
text { visibility: var(--words, visible) } .printed .map use { --words: hidden }
`

export const PANE_SCRIPT = `
// Below this, the words of a picture cannot be read.
const READABLE = 0.9
for (const viewer of document.querySelectorAll('.viewer')) {
  const [group, panes] = [viewer.querySelector('.panes'), [...viewer.querySelectorAll('.pane')]]
  const sizeOf = (pane) => pane.querySelector('svg').viewBox.baseVal
  const {width, height} = sizeOf(panes.at(-1))
  let scale = 1
  // Two pictures in one frame show the same part of it.
  const isLinked = new Set(panes.map((pane) => pane.querySelector('svg').getAttribute('viewBox'))).size === 1
  const follow = (from) => isLinked && panes.forEach((pane) => pane !== from && pane.scrollTo(from.scrollLeft, from.scrollTop))
  const resize = (to) => {
    scale = Math.min(Math.max(to, 0.05), 5)
    // Whole pixels, or a swipe at a pane's end would stick to the fraction that is left, and not move the page.
    for (const pane of panes)
      for (const side of ['width', 'height']) pane.firstElementChild.style[side] = Math.round(sizeOf(pane)[side] * scale) + 'px'
  }
  // The point under (x, y) of the pane stays there.
  const zoom = (by, pane = panes.at(-1), x = pane.clientWidth / 2, y = pane.clientHeight / 2) => {
    const [left, top] = [(pane.scrollLeft + x - Math.max(0, pane.clientWidth - width * scale) / 2) / scale, (pane.scrollTop + y) / scale]
    resize(scale * by)
    pane.scrollTo(left * scale - x, top * scale - y)
    follow(pane)
  }
  const zoomAt = (by, pane, x, y) => zoom(by, pane, x - pane.getBoundingClientRect().left, y - pane.getBoundingClientRect().top)
  const fitting = () => Math.min(1, (panes[0].clientWidth - 2) / width, (viewer.matches('.full') ? panes[0].clientHeight - 2 : parseFloat(getComputedStyle(panes[0]).maxHeight) - 4) / height)
  viewer.reveal = (mark) => {
    const pane = mark.closest('.pane')
    const [box, frame] = [((isLarge(mark, pane) || mark.querySelector('[data-edge]')) && mark.querySelector(':scope > circle') || mark).getBoundingClientRect(), pane.getBoundingClientRect()]
    pane.scrollBy(box.left + box.width / 2 - frame.left - pane.clientWidth / 2, box.top + box.height / 2 - frame.top - pane.clientHeight / 2)
    follow(pane)
  }
  const isLarge = (mark, pane) => mark.getBoundingClientRect().width > pane.clientWidth || mark.getBoundingClientRect().height > pane.clientHeight
  const open = () => {
    if (group.clientWidth === 0) return
    group.classList.toggle('beside', panes.length > 1 && group.clientWidth >= 760 && (width * READABLE < group.clientWidth / 2 || width < height * 1.6))
    const marksIn = (pane) => [...pane.querySelectorAll('.added, .removed, .modified, .moved')]
    // With no mark to open on, the whole width comes first, unless the words would be mere dots.
    resize(Math.max(panes.flatMap(marksIn).length > 0 ? READABLE : 0.5, Math.min(1, (panes[0].clientWidth - 18) / width)))
    for (const pane of panes) {
      const mark = marksIn(pane).find((one) => one.querySelector('[data-edge]') || !isLarge(one, pane)) ?? marksIn(pane)[0]
      if (mark) viewer.reveal(mark)
      else if (!isLinked || pane === panes[0]) pane.scrollTo((pane.scrollWidth - pane.clientWidth) / 2, 0), follow(pane)
    }
  }
  const toggle = (button, element, name) => (button.setAttribute('aria-pressed', element.classList.toggle(name)), open())
  const actions = {
    in: () => zoom(1.25),
    out: () => zoom(0.8),
    fit: () => resize(fitting()),
    overlay: (button) => toggle(button, group, 'overlaid'),
    full: (button) => toggle(button, viewer, 'full'),
  }
  for (const button of viewer.querySelectorAll('[data-action]')) button.onclick = () => actions[button.dataset.action](button)
  viewer.leaveFull = () => viewer.matches('.full') && actions.full(viewer.querySelector('[data-action=full]'))
  viewer.addEventListener('keydown', (event) => {
    const action = {'+': actions.in, '=': actions.in, '-': actions.out, 0: actions.fit, Escape: viewer.leaveFull}[event.key]
    if (action && !event.ctrlKey && !event.metaKey) action()
  })
  for (const pane of panes) {
    let [dragged, spread] = [0, 0]
    const spreadOf = ([a, b]) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY)
    // The pane that is being scrolled leads. The others' own scroll events must not lead it back.
    for (const name of ['pointerenter', 'pointerdown', 'touchstart', 'focusin']) pane.addEventListener(name, () => (viewer.leader = pane), {passive: true})
    pane.onscroll = () => viewer.leader === pane && follow(pane)
    pane.addEventListener('wheel', (event) => event.ctrlKey && (event.preventDefault(), zoomAt(event.deltaY < 0 ? 1.1 : 1 / 1.1, pane, event.clientX, event.clientY)), {passive: false})
    pane.addEventListener('touchstart', ({touches}) => (spread = touches.length === 2 ? spreadOf(touches) : 0), {passive: true})
    pane.addEventListener('touchmove', (event) => {
      const [a, b] = event.touches
      if (!b || !spread) return
      if (event.cancelable) event.preventDefault()
      zoomAt(spreadOf(event.touches) / spread, pane, (a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2)
      spread = spreadOf(event.touches)
    }, {passive: false})
    pane.ondragstart = () => false
    pane.onpointerdown = () => (dragged = 0)
    pane.onpointermove = ({buttons, pointerType, movementX, movementY}) => {
      if (!buttons || pointerType !== 'mouse') return
      dragged += Math.abs(movementX) + Math.abs(movementY)
      if (dragged > 4) pane.scrollBy(-movementX, -movementY)
    }
    // A link may lie under another box, or under the picture that is laid over it. The smallest one there is meant.
    pane.onclick = (event) => {
      if (!event.detail) return
      if (dragged > 4) return event.preventDefault()
      const areaOf = (link) => (link.querySelector('[data-edge]') ? 0 : link.getBoundingClientRect().width * link.getBoundingClientRect().height)
      const links = document.elementsFromPoint(event.clientX, event.clientY).map((one) => one.closest('.pane a')).filter(Boolean)
      const [link] = links.sort((a, b) => areaOf(a) - areaOf(b))
      if (!link || link === event.target.closest('a')) return
      event.preventDefault()
      link.dispatchEvent(new MouseEvent('click', {bubbles: true, cancelable: true}))
    }
  }
  let known = 0
  new ResizeObserver(() => group.clientWidth !== known && ((known = group.clientWidth), open())).observe(group)
}
`

export function viewer(name: string, panes: readonly Pane[]): Content {
  const figures = panes.map(({svg, id, side}) => {
    const named = svg.replace(
      /^(<svg[^>]*>\n<title>[^<]*<\/title>)([^]*)(<\/svg>)/,
      (_, start: string, content: string, end: string) => `${start}<g id="${id}">${content}</g>${end}`,
    )
    return markup`<figure class="${side}">${side && markup`<figcaption>${captionOf(side)}</figcaption>`}<div class="pane" tabindex="0" role="group" aria-label="${[name, side].filter(Boolean).join(', ')}"><div class="canvas">${new Markup(named)}</div></div></figure>`
  })
  return markup`<div class="viewer"><div class="bar"><button data-action="in" aria-label="Zoom in">+</button><button data-action="out" aria-label="Zoom out">−</button><button data-action="fit">Fit</button>${
    panes.length > 1 && markup`<button data-action="overlay" aria-pressed="false">Overlay</button>`
  }<button data-action="full" aria-pressed="false">Fill the screen</button></div><div class="panes">${figures}</div></div>${printed(panes)}`
}
