/** The styles of a diagram file under SysON's names for them. */
import {EDGE_STYLES, LABEL_STYLES, NODE_STYLES, PROPERTIES} from '../../../diagram/file/properties'
import {quote, unquote} from '../../../sysml/language/quoting'
import type {Styled} from '../../../syson/project/representation'

export interface Style {
  name: string
  /** In a stored style. */
  field: string
  /** In a mutation. */
  input: string
  /** In the list of what a person has set. */
  mark: string
}

const IRREGULAR: Record<string, Partial<Style> | undefined> = {
  thickness: {field: 'size', input: 'size', mark: 'SIZE'},
  routing: {field: 'edgeType', input: 'edgeType', mark: 'EDGE_TYPE'},
  'line-style': {mark: 'LINESTYLE'},
  'source-arrow': {input: 'sourceArrowStyle'},
  'target-arrow': {input: 'targetArrowStyle'},
}

function styles(forms: object): Style[] {
  return Object.keys(forms).map((name) => {
    const field = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())
    return {name, field, input: field, mark: name.replaceAll('-', '_').toUpperCase(), ...IRREGULAR[name]}
  })
}

export const STYLES = {node: styles(NODE_STYLES), edge: styles(EDGE_STYLES), label: styles(LABEL_STYLES)}

export function stylesOf(styled: Styled, known: Style[], prefix = ''): [string, string][] {
  if (styled.customizedStyleProperties.length === 0) return []
  return known.flatMap(({name, field, mark}): [string, string][] => {
    const stored = styled.style[field]
    if (!styled.customizedStyleProperties.includes(mark) || stored === undefined || stored === null) return []
    const plain = typeof stored === 'string' ? stored : JSON.stringify(stored)
    const text = [plain, quote(plain, "'")].find((one) => PROPERTIES.get(prefix + name)?.pattern.test(one))
    return text === undefined ? [] : [[prefix + name, text]]
  })
}

export function inputValue(text: string): string | number | boolean {
  if (text.startsWith("'")) return unquote(text)
  return /^\d/.test(text) ? Number(text) : text === 'true' || text === 'false' ? text === 'true' : text
}
