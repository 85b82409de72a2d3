/** Which elements have a page, and at which address. An address follows the qualified name, so it lasts between releases. */
import {hash} from 'node:crypto'
import type {ModelVersion} from '../../analysis/model-version'
import {fittingKind} from '../../diagram/meaning/contents'
import {isEdge} from '../../diagram/scene/exposure'
import {parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {markup, type Content} from '../page/markup'

const LONGEST_SEGMENT = 48
const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d)$/i

/** Safe on any disk and in any address. A name that had to be changed for that gets a hash of itself. */
export function segmentFor(name: string, mustDiffer = false): string {
  const plain = name
    .replace(/[^A-Za-z0-9_-]+/g, '-')
    .slice(0, LONGEST_SEGMENT)
    .replace(/^[_-]+|-+$/g, '')
  return plain === name && !mustDiffer && !RESERVED.test(name) ? name : `${plain}~${hash('sha1', name).slice(0, 6)}`
}

export class Pages {
  /** In the order of the text, with each path from the top of the site. */
  readonly paths = new Map<Element, string>()
  /** The pages directly below each page. Those at the top are below nothing. */
  readonly children = new Map<Element | undefined, Element[]>()

  constructor(readonly model: ModelVersion) {
    const taken = new Set<string>()
    const visit = (element: Element, folder: string, above: Element | undefined): void => {
      const name = nameOf(element)
      const hasPage = name !== undefined && this.deservesPage(element)
      // `engine` and `Engine` would be one file on Windows.
      const suffix = isA(element, 'Feature') ? '.usage' : ''
      let path = `${folder}/${segmentFor(name ?? '')}${suffix}`
      for (let count = 1; hasPage && taken.has(path.toLowerCase()); count++)
        path = `${folder}/${segmentFor(name, true)}${count > 1 ? count : ''}${suffix}`
      if (hasPage) {
        taken.add(path.toLowerCase())
        this.paths.set(element, `${path}.html`)
        addTo(this.children, above, element)
      }
      for (const member of membersOf(element))
        if (subjectOf(member) !== member)
          visit(subjectOf(member), name === undefined ? folder : path, hasPage ? element : above)
    }
    for (const root of model.roots.values())
      for (const member of membersOf(root)) visit(subjectOf(member), 'model', undefined)
  }

  /** A package, a definition, a requirement, a view, and a usage that has a picture or stands by itself. */
  private deservesPage(element: Element): boolean {
    const [requirement, owner] = [this.model.requirements.of(element), parentOf(element)]
    if (requirement) return requirement.element === element
    if (isA(element, 'Package') || isA(element, 'Classifier') || element.type === 'ViewUsage') return true
    if (!isA(element, 'Usage') || isEdge(element) || isA(element, 'MetadataUsage')) return false
    return !owner?.owner || (membersOf(element).length > 0 && (isA(owner, 'Package') || !!fittingKind(element)))
  }

  /** The element whose page shows this one. Nothing for one of a library. */
  pageOf(element: Element | undefined): Element | undefined {
    const own = this.model.requirements.of(element)?.element ?? element
    return !own || this.paths.has(own) ? own : this.pageOf(parentOf(own))
  }

  /** The ID of a member's row on its owner's page. */
  anchorOf(member: Element): string | undefined {
    const name = nameOf(member)
    return name === undefined ? undefined : `member-${segmentFor(name)}`
  }

  /** From the top of the site. A member with no page leads to its row, or to that of the member that holds it. */
  addressOf(element: Element): string | undefined {
    const page = this.pageOf(element)
    if (!page || this.model.requirements.of(element) || page === element) return page && this.paths.get(page)
    let member = element
    while (parentOf(member) && parentOf(member) !== page) member = parentOf(member) as Element
    const anchor = parentOf(member) === page && isListed(member) ? this.anchorOf(member) : undefined
    return `${this.paths.get(page)}${anchor ? `#${anchor}` : ''}`
  }
}

/** Whether a member has a row on its owner's page. */
export function isListed(member: Element): boolean {
  return isA(member, 'Namespace') && !isA(member, 'MetadataFeature')
}

/** Writes the links of one page. They are relative, so the site works from any folder or path. */
export class Links {
  readonly top: string

  constructor(
    readonly pages: Pages,
    readonly path: string,
  ) {
    this.top = '../'.repeat(path.split('/').length - 1)
  }

  readonly hrefOf = (element: Element): string | undefined => {
    const address = this.pages.addressOf(element)
    return address && this.top + address
  }

  readonly to = (element: Element, content: Content): Content => {
    const href = this.hrefOf(element)
    return href ? markup`<a href="${href}">${content}</a>` : content
  }
}
