/** The frame of every page that we write: the review, the coverage matrix and the site. None needs a network. */
import {createHash} from 'node:crypto'
import {markup, Markup, type Content} from './markup'
import {BASE_STYLE} from './style'

function frame(title: string, head: Markup, body: Content): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>${head}</head>
<body>${body}</body></html>
`.html
}

/** A page that holds its own style and script. No other script can run in it. */
export function singlePage(title: string, body: Content, style: string, script: string): string {
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`
  const head = markup`<meta http-equiv="Content-Security-Policy" content="${policy}"><style>${new Markup(BASE_STYLE + style)}</style>`
  return frame(title, head, markup`${body}<script>${new Markup(script)}</script>`)
}

/** A page whose style and scripts are files beside it. */
export function linkedPage(title: string, body: Content, style: string, scripts: readonly string[]): string {
  const head = markup`<link rel="icon" href="data:,"><link rel="stylesheet" href="${style}">${scripts.map((script) => markup`<script defer src="${script}"></script>`)}`
  return frame(title, head, body)
}
