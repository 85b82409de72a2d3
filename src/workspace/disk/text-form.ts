/** Files as people save them. Text is handled with LF and no BOM, and written back in the form that its file had. */
import {isUtf8} from 'node:buffer'
import {diffLines} from 'diff'
import iconv from 'iconv-lite'

type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'windows1252'

export interface Decoded {
  text: string
  encoding: Encoding
  hasBom: boolean
  /** The text with its own line endings. */
  raw: string
}

function encodingOf(bytes: Buffer): Encoding {
  const [first, second] = bytes
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf16be'
  return isUtf8(bytes) ? 'utf8' : 'windows1252'
}

export function decode(bytes: Buffer): Decoded {
  const encoding = encodingOf(bytes)
  const whole = encoding === 'utf8' ? bytes.toString('utf8') : iconv.decode(bytes, encoding, {stripBOM: false})
  const hasBom = whole.startsWith('\uFEFF')
  const raw = hasBom ? whole.slice(1) : whole
  return {text: raw.replace(/\r\n?/g, '\n'), encoding, hasBom, raw}
}

/** Each line that stays keeps its ending, and new lines get the one that the file uses most. */
function withEndings(text: string, {text: old, raw}: Decoded): string {
  const endings = raw.match(/\r\n?|\n/g) ?? []
  const count = (ending: string): number => endings.filter((one) => one === ending).length
  const [usual = '\n'] = ['\n', '\r\n', '\r'].sort((a, b) => count(b) - count(a))
  if (count(usual) === endings.length) return text.replaceAll('\n', usual)
  let line = 0
  const parts = diffLines(old, text).map(({value, added, removed}) => {
    const written = value.replaceAll('\n', () => (added ? usual : (endings[line++] ?? usual)))
    return removed ? '' : written
  })
  return parts.join('')
}

/** Text that Windows-1252 cannot hold is written as UTF-8, since nothing may be lost. */
export function encode(text: string, like?: Decoded): Buffer {
  if (!like) return Buffer.from(text)
  const whole = (like.hasBom ? '\uFEFF' : '') + withEndings(text, like)
  const bytes = iconv.encode(whole, like.encoding)
  return like.encoding === 'windows1252' && iconv.decode(bytes, like.encoding) !== whole ? Buffer.from(whole) : bytes
}
