/** Text from bytes, in whichever encoding people's tools have saved it. */
import {isUtf8} from 'node:buffer'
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
