/** The whole model as a static site, file by file. */
import type {ModelVersion} from '../../analysis/model-version'
import type {Requirement} from '../../analysis/requirements'
import type {Arrangement} from '../../diagram/file/arrangement'
import {ancestorsOf} from '../../diagram/scene/exposure'
import {isView, viewsIn} from '../../diagram/scene/shown'
import {documentationOf} from '../../model/documentation'
import {targetsOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {isA} from '../../model/metamodel'
import {declaredShortName, nameOf, namePath} from '../../model/names'
import {kindOf} from '../../sysml/describe'
import {breakable, markup, type Content} from '../page/markup'
import {coverageOf, type Coverage} from '../trace/coverage'
import {coverageSection, coverageTiles} from '../trace/matrix'
import {SITE_SCRIPT, SITE_STYLE} from './assets'
import {changeTable, elementPage, summaryOf, type PageContext, type PastChange} from './element-page'
import {ASSETS, REQUIREMENTS_PAGE, sitePage, type SiteFacts} from './frame'
import {isListed, Links, Pages} from './pages'
import {pastOf, type LoggedCommit} from './past'
import {pictureFor} from './pictures'

export interface SiteSource extends Omit<SiteFacts, 'hasRequirements'> {
  model: ModelVersion
  /** The diagram files, under the names that their elements have now. */
  arrangements: readonly Arrangement[]
  /** Newest first. */
  log: readonly LoggedCommit[]
  /** The path of the file of requirements to download. */
  download?: string
}

/** It is safe inside a script of a page too. */
function assignment(name: string, value: unknown): string {
  return `window.${name} = ${JSON.stringify(value).replace(/[<\u2028\u2029]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`
}

function treeOf(pages: Pages, above: Element | undefined): unknown[] {
  const below = pages.children.get(above) ?? []
  const sorted = above ? below : below.toSorted((a, b) => (nameOf(a) ?? '').localeCompare(nameOf(b) ?? '', 'en'))
  return sorted.map((page) => {
    const id = pages.model.requirements.of(page)?.id
    return [
      id && id !== nameOf(page) ? `${id} ${nameOf(page)}` : nameOf(page),
      pages.paths.get(page),
      ...(pages.children.has(page) ? [treeOf(pages, page)] : []),
    ]
  })
}

function searchIndex(pages: Pages): string[][] {
  const {usages, requirements} = pages.model
  return usages.subjects.flatMap((element) => {
    const [name, address, requirement] = [nameOf(element), pages.addressOf(element), requirements.of(element)]
    const isInMetadata = ancestorsOf(element).some((one) => isA(one, 'MetadataFeature'))
    if (name === undefined || !address || !isListed(element) || isInMetadata) return []
    const isMain = !requirement || requirement.element === element
    const text = isMain ? (requirement?.text ?? documentationOf(element)).replace(/\s+/g, ' ') : ''
    return [
      [
        name,
        (isMain && requirement?.id) || (declaredShortName(element) ?? ''),
        kindOf(element),
        namePath(element).slice(0, -1).join('::'),
        address,
        text,
      ],
    ]
  })
}

/** By page. What a part satisfies is listed for the part's definition too. */
function claimsByPage(pages: Pages): Map<Element | undefined, PageContext['claims'][number][]> {
  const claims = new Map<Element | undefined, {verb: string; requirement: Requirement}[]>()
  for (const requirement of pages.model.requirements.all)
    for (const [verb, claimants] of [
      ['satisfies', requirement.satisfiedBy],
      ['verifies', requirement.verifiedBy],
    ] as const)
      for (const page of new Set(
        claimants.flatMap((one) => [one, ...targetsOf(one, 'FeatureTyping')]).map((one) => pages.pageOf(one)),
      ))
        addTo(claims, page, {verb, requirement})
  return claims
}

function homePage({title, version}: SiteFacts, links: Links, coverage: Coverage, past: readonly PastChange[]): Content {
  const {pages} = links
  const entry = (page: Element): Content => {
    const summary = summaryOf(page, pages.model)
    return [links.to(page, breakable(nameOf(page) ?? '')), summary && markup` <span class="faint">${summary}</span>`]
  }
  const list = (above: Element | undefined): Content => {
    const below = (pages.children.get(above) ?? []).filter((page) => !above || isA(page, 'Package'))
    const sorted = below.toSorted((a, b) => (nameOf(a) ?? '').localeCompare(nameOf(b) ?? '', 'en'))
    return (
      below.length > 0 &&
      markup`<ul class="packages">${sorted.map((page) => markup`<li>${entry(page)}${isA(page, 'Package') && list(page)}</li>`)}</ul>`
    )
  }
  const views = [...pages.paths.keys()].filter(isView)
  return markup`<h1>${title}</h1><p class="faint">${version}</p>${
    coverage.rows.length > 0 &&
    markup`<h2>Requirements</h2>${coverageTiles(coverage)}<p class="screen"><a href="${REQUIREMENTS_PAGE}">The table of requirements</a> · <a href="${REQUIREMENTS_PAGE}#matrix">The coverage matrix</a></p>`
  }${views.length > 0 && markup`<h2>Diagrams</h2><ul class="packages">${views.map((view) => markup`<li>${entry(view)}</li>`)}</ul>`}<h2>Packages</h2>${list(undefined) || markup`<p>The model is empty.</p>`}${changeTable(past)}`
}

/** Each file with its path from the top of the site. */
export async function* siteFiles(source: SiteSource): AsyncGenerator<[path: string, content: string]> {
  const {model, download} = source
  const [pages, coverage] = [new Pages(model), coverageOf(model)]
  const facts = {...source, hasRequirements: coverage.rows.length > 0}
  const [past, claims, files] = [
    pastOf(pages, source.log),
    claimsByPage(pages),
    new Map<Element, (Arrangement | undefined)[]>(),
  ]
  for (const {view, file} of viewsIn(model.terms, source.arrangements)) addTo(files, view, file)
  yield [ASSETS.style, SITE_STYLE]
  yield [ASSETS.script, SITE_SCRIPT]
  yield [ASSETS.tree, assignment('siteTree', treeOf(pages, undefined))]
  yield [ASSETS.index, assignment('searchIndex', searchIndex(pages))]
  const top = new Links(pages, 'index.html')
  yield [top.path, sitePage(facts, top, undefined, homePage(facts, top, coverage, past(undefined)))]
  if (facts.hasRequirements) {
    const links = new Links(pages, REQUIREMENTS_PAGE)
    const offer =
      download && markup`<p class="screen"><a href="${download}" download>Download them as a spreadsheet</a></p>`
    yield [
      links.path,
      sitePage(
        facts,
        links,
        'Requirements',
        markup`<h1>Requirements</h1>${offer}${coverageSection(coverage, links.to)}`,
      ),
    ]
  }
  for (const [element, path] of pages.paths) {
    const links = new Links(pages, path)
    const picture = await pictureFor(element, files.get(element) ?? [undefined], links)
    const content = elementPage(element, {
      model,
      links,
      picture,
      claims: claims.get(element) ?? [],
      past: past(element),
    })
    yield [path, sitePage(facts, links, nameOf(element), content, path)]
  }
}
