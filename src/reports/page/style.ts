/** The design that all pages share: light and dark, from a phone to paper. */

export const BASE_STYLE = `
:root { color-scheme: light dark; --page: #fff; --ink: #1f2328; --faint: #59636e; --line: #d1d9e0; --panel: #f6f8fa; --link: #0860ca;
  --in: #c6f0d0; --out: #ffd3d0; --note: #fff1b8; --alert: #b42318; --good: #116329; --keyword: #a0189b; --literal: #0a5c36 }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #0d1117; --ink: #e6edf3; --faint: #a6aebb; --line: #3d444d; --panel: #161b22; --link: #6cb6ff;
    --in: #17452a; --out: #5c2024; --note: #4a3a08; --alert: #ff9a92; --good: #6fdd8b; --keyword: #e2a8f5; --literal: #8ddbb0 }
}
*, ::before, ::after { box-sizing: border-box } [hidden] { display: none !important }
html { scroll-padding-top: 5rem; -webkit-text-size-adjust: 100% }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
main { margin: 0 auto; padding: 1rem 1.5rem 3rem; max-width: 90rem; min-width: 0 }
h1 { font-size: 1.6rem; line-height: 1.25; margin: .4rem 0 } h3 { font-size: 1rem; margin: 1rem 0 .3rem }
h2 { font-size: 1.15rem; margin: 1.8rem 0 .6rem; padding-bottom: .2rem; border-bottom: 1px solid var(--line) }
a { color: var(--link); text-underline-offset: .15em; text-decoration-thickness: 1px } :focus-visible { outline: 2px solid var(--link); outline-offset: 1px }
code, pre { font: 13px/1.45 ui-monospace, Menlo, Consolas, monospace }
pre { margin: 0; padding: .6rem; min-height: 1.45em; white-space: pre-wrap; tab-size: 4; background: var(--panel); border: 1px solid var(--line); border-radius: 6px }
.faint, dt, figcaption { color: var(--faint) } .small { font-size: 13px } .gap { color: var(--alert) } .lead { max-width: 52rem; font-size: 1.05rem }
.prose { white-space: pre-line; max-width: 52rem } figure { margin: 0; min-width: 0 }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .2rem 1rem; margin: .5rem 0 } dd { margin: 0 }
summary { cursor: pointer; padding: .2rem .3rem; border-radius: 4px } summary:hover { background: var(--panel) }
input, select, button { font: inherit; color: inherit; background: var(--page); padding: .25rem .6rem; min-height: 2rem; max-width: 100%; border: 1px solid var(--faint); border-radius: 6px }
button { cursor: pointer; background: var(--panel) } button:disabled { opacity: .5; cursor: default } [aria-pressed=true] { background: var(--ink); color: var(--page) }
.bar { display: flex; flex-wrap: wrap; gap: .4rem 1rem; align-items: center; margin: .6rem 0 } .bar label { display: flex; gap: .4rem; align-items: center; min-width: 0; max-width: 100%; white-space: nowrap }
.bar label > * { min-width: 0 }
table { border-collapse: collapse; width: 100% } th, td { padding: .4rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; overflow-wrap: break-word }
thead th { background: var(--panel); font-size: 13px; white-space: nowrap } td ul { margin: 0; padding: 0; list-style: none } .id { white-space: nowrap }
.tiles { display: flex; flex-wrap: wrap; gap: .8rem; margin: 1rem 0; padding: 0; list-style: none }
.tiles li { flex: 1 1 8rem; max-width: 16rem; padding: .6rem .9rem; background: var(--panel); border: 1px solid var(--line); border-radius: 8px } .tiles b { display: block; font-size: 1.5rem; line-height: 1.2 }
.meter { display: block; height: 6px; margin-top: .3rem; background: var(--line); border-radius: 3px } .meter span { display: block; height: 100%; background: var(--good); border-radius: 3px }
@media screen and (max-width: 44rem) {
  main { padding: .6rem .8rem 2rem } h1 { font-size: 1.3rem } dl { grid-template-columns: minmax(0, 1fr) } dd { margin-bottom: .3rem }
  .stacks, .stacks tbody, .stacks tr, .stacks td, .stacks th { display: block; border: 0; overflow-wrap: anywhere } .stacks thead, .stacks td:empty { display: none }
  .stacks tr { padding: .5rem 0; border-bottom: 1px solid var(--line) } .stacks td, .stacks th { padding: .1rem 0; width: auto !important } .id { white-space: normal }
  .stacks td[data-title]::before { content: attr(data-title); display: block; color: var(--faint); font-size: 12px }
}
@media print {
  @page { margin: 14mm } body { font-size: 10pt } main { padding: 0; max-width: none } code, pre { font-size: 8.5pt } .screen { display: none !important }
  a { color: inherit; text-decoration: none } h2, h3, summary { break-after: avoid } tr, figure { break-inside: avoid } summary { list-style: none } th, td { padding: .25rem .4rem }
}
`
