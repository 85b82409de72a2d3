/**
 * Expressions for SysON's `evaluateExpression`. Each is a fixed program after some `let name = 'text' in`, so that no
 * text of a user's ever becomes code.
 */

function literal(text: string): string {
  // SysON applies an expression with a raw emoji and still answers with an error, so all but plain ASCII is escaped.
  const ascii = text.replace(/[^ -&(-[\]-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
  // The copy takes one byte for each character and not two, and so does every copy on its way into a request.
  return `'${Buffer.from(ascii, 'latin1').toString('latin1')}'`
}

export function writeExpression(data: Record<string, string>, program: string): string {
  const bindings = Object.entries(data).map(([name, text]) => `let ${name} = ${literal(text)} in `)
  return `aql:${bindings.join('')}${program}`
}

export function readExpression(expression: string): {data: Record<string, string>; program: string} {
  const data: Record<string, string> = {}
  const binding = /let (\w+) = '([^']*)' in /y
  let at = (binding.lastIndex = 'aql:'.length)
  for (let found = binding.exec(expression); found; found = binding.exec(expression)) {
    const [, name = '', text = ''] = found
    data[name] = text.replace(/\\u([\da-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    at = binding.lastIndex
  }
  return {data, program: expression.slice(at)}
}

/** Makes any text safe as one field of a row. The `=` keeps an empty text from being dropped as no field at all. */
export function writeField(text: string): string {
  return `=${text.replaceAll('~', '~t').replaceAll(';', '~s').replaceAll(',', '~c').replaceAll('|', '~b')}`
}

export function readField(field: string): string {
  return field.slice(1).replaceAll('~b', '|').replaceAll('~c', ',').replaceAll('~s', ';').replaceAll('~t', '~')
}

/** AQL that does what `readField` does. */
export function fieldInAql(field: string): string {
  return `${field}.substituteFirst('=', '').substituteAll('~b', '|').substituteAll('~c', ',').substituteAll('~s', ';').substituteAll('~t', '~')`
}

export function writeRows(rows: readonly (string | number)[][]): string {
  return rows.map((row) => row.join(',')).join(';')
}

export function readRows(text: string | undefined): string[][] {
  return text ? text.split(';').map((row) => row.split(',')) : []
}
