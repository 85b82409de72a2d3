/** The JSON files in a ZIP. */
import {isAscii} from 'node:buffer'
import {createHash} from 'node:crypto'
import {crc32} from 'node:zlib'
import JSZip from 'jszip'
import {z} from 'zod'

const MAX_UNPACKED_BYTES = 2 ** 31

/** jszip has no public way to tell a size before unpacking, and its own checksums unpack everything a second time. */
const packedSchema = z.object({_data: z.object({compressedContent: z.instanceof(Uint8Array)})})
const statedSchema = z.object({_data: z.object({uncompressedSize: z.int32(), crc32: z.int32()})})

function statedBy(entry: JSZip.JSZipObject): {size: number; checksum: number} {
  // An empty file has neither.
  const {uncompressedSize = 0, crc32: checksum = 0} = statedSchema.safeParse(entry).data?._data ?? {}
  return {size: uncompressedSize >>> 0, checksum: checksum >>> 0}
}

function unpack(entry: JSZip.JSZipObject): Promise<Buffer> {
  const {size, checksum} = statedBy(entry)
  const bytes = Buffer.allocUnsafe(size)
  let length = 0
  return new Promise((resolve, reject) => {
    const stream = entry.nodeStream().on('error', reject)
    stream.on('data', (chunk: Buffer) => {
      if (length + chunk.length <= size) return (length += chunk.copy(bytes, length))
      stream.pause()
      return reject(new Error(`${entry.name} is larger than ${size} bytes, which it states as its size`))
    })
    stream.on('end', () =>
      crc32(bytes) === checksum ? resolve(bytes) : reject(new Error(`${entry.name} fails its checksum`)),
    )
  })
}

/** Keeps unpacked files from one read to the next. Each is kept with a hash of its packed form. */
export interface UnpackedFiles {
  read(name: string, hash: string): Promise<Buffer | undefined>
  write(name: string, hash: string, bytes: Buffer): Promise<void>
}

export class JsonZip {
  private constructor(
    private readonly zip: JSZip,
    private readonly unpacked?: UnpackedFiles,
  ) {}

  /** Throws for anything but a ZIP of a size that can be unpacked. */
  static async open(bytes: Buffer, unpacked?: UnpackedFiles): Promise<JsonZip> {
    const zip = await JSZip.loadAsync(bytes)
    const size = Object.values(zip.files).reduce((sum, entry) => sum + statedBy(entry).size, 0)
    if (size > MAX_UNPACKED_BYTES) throw new Error('it unpacks to more than the limit of 2 GB')
    return new JsonZip(zip, unpacked)
  }

  paths(): string[] {
    return Object.keys(this.zip.files)
  }

  /** The `hash` is the same only for the same content. It is missing if jszip does not show the packed form. */
  async read(path: string): Promise<{json: unknown; hash?: string}> {
    const entry = this.zip.file(path)
    if (!entry) throw new Error(`it lacks ${path}`)
    const packed = packedSchema.safeParse(entry).data?._data.compressedContent
    const hash =
      packed &&
      createHash('sha1')
        .update(JSON.stringify(statedBy(entry)))
        .update(packed)
        .digest('base64url')
    const kept = hash && (await this.unpacked?.read(path, hash))
    const bytes = kept || (await unpack(entry))
    if (hash && !kept) await this.unpacked?.write(path, hash, bytes)
    return {json: JSON.parse(bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8')), hash}
  }
}
