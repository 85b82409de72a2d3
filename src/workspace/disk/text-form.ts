/** Files as people save them. Text is handled with LF and no BOM, and written back in the form that its file had. */
import {diffLines} from 'diff'
import iconv from 'iconv-lite'
import type {Decoded} from '../../decode'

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
