/** An element's own text, highlighted, with a link at each name that leads to another page. */
import type {ModelVersion} from '../../analysis/model-version'
import {languageOf, subtree, type Element, type Span, type Spelling} from '../../model/element'
import {memberOf} from '../../model/members'
import {namedBy} from '../../sysml/print/speller'
import {indentAt} from '../../sysml/syntax/chunks'
import {tokenize} from '../../sysml/syntax/tokens'
import {markup, type Content} from '../page/markup'
import type {Links} from './pages'

const CLASSES: Record<string, string | undefined> = {string: 'literal', number: 'literal', comment: 'faint'}

function highlighted(text: string, element: Element): Content[] {
  const parts: Content[] = []
  const gap = (between: string): Content =>
    between.trim() === '' ? between : markup`<span class="faint">${between}</span>`
  let end = 0
  for (const token of tokenize(text, languageOf(element))) {
    const kind = token.kind === 'fixed' && /^\w/.test(token.text) ? 'keyword' : CLASSES[token.kind]
    parts.push(
      gap(text.slice(end, token.start)),
      kind ? markup`<span class="${kind}">${token.text}</span>` : token.text,
    )
    end = token.end
  }
  return [...parts, gap(text.slice(end))]
}

/** `part` is the whole statement, or its header alone on one line. */
export function sourceOf(
  element: Element,
  model: ModelVersion,
  links: Links,
  part: 'whole' | 'header' = 'whole',
): Content {
  const [text, statement] = [model.textAround(element), model.locator.statementOf(memberOf(element))]
  if (!statement) return undefined
  const span: Span = {start: statement.start, end: part === 'whole' ? statement.end : statement.headerEnd}
  const indent = `\n${indentAt(text, span.start)}`
  const piece = (start: number, end: number): string =>
    part === 'whole' ? text.slice(start, end).replaceAll(indent, '\n') : text.slice(start, end).replace(/\n\s*/g, ' ')
  const names: [Spelling, Element][] = []
  for (const {references} of subtree(memberOf(element)))
    for (const {spelling, target} of references)
      if (spelling && target && spelling.start >= span.start && spelling.end <= span.end)
        names.push([spelling, namedBy(target)])
  const parts: Content[] = []
  let at = span.start
  for (const [{start, end}, target] of names.sort(([a], [b]) => a.start - b.start)) {
    if (start < at || start === end) continue
    parts.push(highlighted(piece(at, start), element), links.to(target, piece(start, end)))
    at = end
  }
  return [parts, highlighted(part === 'whole' ? piece(at, span.end) : piece(at, span.end).trimEnd(), element)]
}
