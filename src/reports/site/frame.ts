/** What every page of the site has around its content: the search, the tree of packages and the footer. */
import {markup, type Content} from '../page/markup'
import {linkedPage} from '../page/page'
import type {Links} from './pages'

export interface SiteFacts {
  title: string
  /** Such as `v1.0 (3fa9c21, 2026-12-01)`. */
  version: string
  hasRequirements: boolean
}

export const ASSETS = {style: 'site.css', script: 'site.js', tree: 'tree.js', index: 'search-index.js'}
export const REQUIREMENTS_PAGE = 'requirements.html'

/** `open` is the path of the package that the tree is opened at. */
export function sitePage(
  {title, version, hasRequirements}: SiteFacts,
  {top, path}: Links,
  heading: string | undefined,
  content: Content,
  open = '',
): string {
  const body = markup`<a class="skip" href="#content">Skip to the content</a><header class="screen" data-top="${top}" data-path="${path}" data-open="${open}"><a class="home" href="${top}index.html">${title}</a>${
    hasRequirements && markup`<a href="${top}${REQUIREMENTS_PAGE}">Requirements</a>`
  }<div class="search" role="search"><input id="search" type="search" placeholder="Search (press /)" aria-label="Search by name, ID or text" autocomplete="off" role="combobox" aria-expanded="false" aria-controls="results"><div id="results" role="listbox" aria-label="Results" hidden></div></div></header>
<div class="columns"><nav class="screen" aria-label="Packages"><details id="tree"><summary>Packages</summary></details></nav><main id="content">${content}
<footer class="faint small">${title}, ${version}</footer></main></div>`
  return linkedPage(heading === undefined ? title : `${heading} – ${title}`, body, top + ASSETS.style, [
    top + ASSETS.tree,
    top + ASSETS.script,
  ])
}
