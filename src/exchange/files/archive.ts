/** The files in a workbook or a `.reqifz`, unpacked within a limit. */
import JSZip from 'jszip'
import {messageOf, type SyncError} from '../../errors'
import {LIMITS, unreadable} from '../document'

export function passwordError(): SyncError {
  return unreadable('the file is protected by a password', 'Save a copy with no password, and import that.')
}

function damaged(error: unknown): SyncError {
  const why = messageOf(error)
  return /encrypted/i.test(why)
    ? passwordError()
    : unreadable(`the file is damaged (${why.replace(/[:?] .*/s, '').trim()})`, 'Save or download it again.')
}

export class Archive {
  private unpacked = 0

  private constructor(private readonly zip: JSZip) {}

  static async open(bytes: Buffer): Promise<Archive> {
    return new Archive(await JSZip.loadAsync(bytes).catch((error: unknown) => Promise.reject(damaged(error))))
  }

  get paths(): string[] {
    return Object.values(this.zip.files).flatMap(({name, dir}) => (dir ? [] : name))
  }

  /** It counts what comes out, since the size that an archive states may be false. */
  read(path: string): Promise<Buffer | undefined> {
    const [entry, chunks] = [this.zip.file(path), [] as Buffer[]]
    return new Promise((resolve, reject) => {
      if (!entry) return resolve(undefined)
      const stream = entry.nodeStream().on('error', (error) => reject(damaged(error)))
      stream.on('end', () => resolve(Buffer.concat(chunks)))
      stream.on('data', (chunk: Buffer) => {
        if ((this.unpacked += chunk.length) <= LIMITS.bytes) return chunks.push(chunk)
        stream.pause()
        return reject(
          unreadable(
            `the file unpacks to more than the limit of ${LIMITS.bytes / 2 ** 20} MB`,
            'Split it into smaller files.',
          ),
        )
      })
    })
  }
}
