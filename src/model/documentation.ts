/** The `doc` members of an element. */
import {textAttribute, type Element} from './element'
import {commentText} from './equality'
import {membersOf, subjectOf} from './members'

export function docsOf(element: Element): Element[] {
  return membersOf(element)
    .map(subjectOf)
    .filter(({type}) => type === 'Documentation')
}

export function textOfDoc(doc: Element): string {
  return commentText(textAttribute(doc, 'body') ?? '')
}

/** The text of all of them, each on lines of its own. */
export function documentationOf(element: Element): string {
  return docsOf(element).map(textOfDoc).join('\n')
}
