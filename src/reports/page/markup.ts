/** HTML in which everything that is not markup itself is escaped, so that a model's text stays text. */
import {escapeXml} from '../../diagram/svg/svg-parts'

export class Markup {
  constructor(readonly html: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[]

export function htmlOf(content: Content): string {
  if (content instanceof Markup) return content.html
  if (typeof content === 'object') return content.map(htmlOf).join('')
  return content === false || content === undefined ? '' : escapeXml(String(content))
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((html, part, at) => html + htmlOf(contents[at - 1]) + part))
}

export function joined(contents: readonly Content[], separator: Content): Content[] {
  return contents.map((content, at) => (at === 0 ? content : [separator, content]))
}

/** A name that may break after each `::`, and between the words of a name in camel case. */
export function breakable(name: string): Markup {
  return new Markup(
    name
      .split(/(?<=::|_|[a-z](?=[A-Z]))/)
      .map(escapeXml)
      .join('<wbr>'),
  )
}
