/** A review as one HTML file. */
import {joined, markup, type Markup} from '../../page/markup'
import {singlePage} from '../../page/page'
import {PANE_SCRIPT, PANE_STYLE} from '../../page/pane'
import {leadOf} from '../lead'
import {UNREVIEWED, type Report} from '../report'
import {SCRIPT, STYLE} from './assets'
import {changesSection, diagramsSection, findingsSection, requirementsSection} from './sections'
import {code, WaysBack} from './words'

function filterBar({changes}: Report): Markup {
  const packages = [...new Set(changes.map((one) => one.package))].sort()
  const kinds = [...new Set(changes.map(({change}) => change))].sort()
  return markup`<div class="bar filter screen" role="search"${changes.length === 0 && ' hidden'}><label>Filter <input id="words" type="search" placeholder="ID, name or words"></label>
<label>Package <select id="package"><option value="">all</option>${packages.map((name) => markup`<option value="${name}">${name || '(top level)'}</option>`)}</select></label>
<label>Change <select id="kind"><option value="">any</option>${kinds.map((kind) => markup`<option>${kind}</option>`)}</select></label><output id="shown" class="faint"></output></div>`
}

export async function html(report: Report): Promise<string> {
  const {findings, diagnostics, views, insides, unreviewed, previewUrl} = report
  const [title, ways] = [`Model review: ${report.title}`, new WaysBack()]
  const body = markup`<main><h1>${title}</h1>
<p class="lead">${leadOf(report)}${previewUrl && markup` <a href="${previewUrl}">Open the preview in SysON</a>.`}</p>
${unreviewed && markup`<p>${UNREVIEWED} ${joined(unreviewed.map(code), ', ')}</p>`}${filterBar(report)}<p id="nothing" hidden>Nothing fits the filter.</p>
${findingsSection([...findings, ...diagnostics], ways)}${requirementsSection(report, ways)}${await diagramsSection([...views, ...insides], ways)}${changesSection(report, ways)}</main>`
  return singlePage(title, body, PANE_STYLE + STYLE, PANE_SCRIPT + SCRIPT)
}
