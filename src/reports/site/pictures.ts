/** The picture on an element's page. Each of its boxes is a link. */
import type {Arrangement} from '../../diagram/file/arrangement'
import {laidOut} from '../../diagram/layout/figures'
import {fittingKind, ownContents} from '../../diagram/meaning/contents'
import {pictureOfElement, pictureOfView, whyEmpty} from '../../diagram/meaning/pictures'
import {isView, type Shown} from '../../diagram/scene/shown'
import {figureSvg} from '../../diagram/svg/svg'
import {tableSvg} from '../../diagram/svg/table-svg'
import type {Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {describe} from '../../sysml/describe'
import {markup, type Content} from '../page/markup'
import {viewer} from '../page/pane'
import type {Links} from './pages'

/** A package with more members than this is better read as its list. */
const MOST_BOXES = 40

/** Boxes with no line between them say no more than the list of members does. */
function saysSomething(shown: Shown, element: Element): boolean {
  return 'rows' in shown || shown.edges.length > 0 || !!fittingKind(element)
}

export async function pictureFor(
  element: Element,
  files: readonly (Arrangement | undefined)[],
  links: Links,
): Promise<Content> {
  const {terms} = links.pages.model
  const {length} = ownContents(element)
  if (!isView(element) && !fittingKind(element) && (length === 0 || (isA(element, 'Package') && length > MOST_BOXES)))
    return undefined
  const pictures = isView(element)
    ? files.map((file) => pictureOfView(element, terms, file))
    : [pictureOfElement(element, terms)]
  const linkOf = (one: Element): string | undefined => (one === element ? undefined : links.hrefOf(one))
  const parts: Content[] = []
  for (const [at, picture] of pictures.entries()) {
    const [{shown, leftOut}, why] = [picture, whyEmpty(element, picture)]
    if (why && isView(element)) parts.push(markup`<p>It is empty: ${why}.</p>`)
    if (why || (!isView(element) && !saysSomething(shown, element))) continue
    const svg = 'rows' in shown ? tableSvg(shown, undefined, linkOf) : figureSvg(await laidOut(shown), {linkOf})
    parts.push(viewer(`Picture of ${shown.view}`, [{svg, id: `picture-${at}`}]))
    parts.push(
      leftOut.map((one) => markup`<p class="faint small">It leaves out ${describe(one.element)}: ${one.reason}.</p>`),
    )
  }
  return parts.length > 0 ? parts : undefined
}
