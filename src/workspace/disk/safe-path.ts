/** Turns a name from a server, which is untrusted, into a path that is safe on every system. */

const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|^(\.git|git~\d|\.syson)$/i
/** In bytes, with room for an extension and for the name of a temporary file. */
const MAX_SEGMENT_LENGTH = 200
export const SYSML_FILE = /\.sysml$/i
export const KERML_FILE = /\.kerml$/i
export const MAX_FILE_BYTES = 50 * 2 ** 20
export const MODEL_FILE = /\.(sysml|kerml)$/i
export const DIAGRAM_FILE = /\.diagram$/i

export function safeSegment(segment: string): string {
  const safe = [...segment]
    .slice(0, MAX_SEGMENT_LENGTH)
    .join('')
    .replace(/[\p{Cc}\p{Cf}\p{Cs}<>:"|?*]/gu, '_')
    .replace(/^\s+|[.\s]+$/g, '')
    .replace(/^\.[#_]/, '_')
  if (Buffer.byteLength(safe) > MAX_SEGMENT_LENGTH) return safeSegment([...safe].slice(0, -1).join(''))
  return RESERVED.test(safe) ? `_${safe}` : safe
}

export function safePath(name: string): string {
  const path = name.split(/[/\\]/).map(safeSegment).filter(Boolean).join('/') || 'unnamed'
  return MODEL_FILE.test(path) ? path : `${path}.sysml`
}

/** Two paths with the same key are one file on Windows and macOS. */
export function pathKey(path: string): string {
  return path.normalize('NFC').toLowerCase()
}

/** `path`, with each of its folders spelled as in one of `others`, since Windows and macOS have one folder for all spellings. */
export function inKnownFolders(path: string, others: readonly string[]): string {
  let folder = ''
  const segments = path.split('/')
  for (const [at, segment] of segments.slice(0, -1).entries()) {
    const spellings = others
      .filter((other) => other.startsWith(folder))
      .flatMap((other) => other.split('/').slice(0, -1)[at] ?? [])
    const known = spellings.includes(segment) ? segment : spellings.find((one) => pathKey(one) === pathKey(segment))
    folder += `${known ?? segment}/`
  }
  return folder + segments.at(-1)
}

/** `path`, or `path (2)` and so on if another file, or a folder of one, has that name. `taken` holds path keys. */
export function distinctPath(path: string, taken: ReadonlySet<string>): string {
  const segments = path.split('/')
  const isFile = (count: number): boolean => taken.has(pathKey(segments.slice(0, count).join('/')))
  for (let at = 0; at < segments.length - 1; at++) while (isFile(at + 1)) segments[at] += '_'
  const isTaken = (candidate: string): boolean =>
    taken.has(pathKey(candidate)) || [...taken].some((other) => other.startsWith(`${pathKey(candidate)}/`))
  let candidate = segments.join('/')
  for (let number = 2; isTaken(candidate); number++) candidate = segments.join('/').replace(/\.\w+$/, ` (${number})$&`)
  return candidate
}
