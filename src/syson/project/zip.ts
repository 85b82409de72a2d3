/** The JSON files in a ZIP. */
import {isAscii} from 'node:buffer'
import {constants, crc32, inflateRawSync} from 'node:zlib'
import AdmZip from 'adm-zip'

const MAX_UNPACKED_BYTES = 2 ** 31
const MAX_CHUNK_BYTES = 2 ** 26
const DEFLATED = 8

/** Twice as quick as `getData`, which unpacks in small chunks and sums in JavaScript. */
function unpack(entry: AdmZip.IZipEntry): Buffer {
  const {method, size, crc} = entry.header
  if (method !== DEFLATED) return entry.getData()
  const chunkSize = Math.min(size + constants.Z_MIN_CHUNK, MAX_CHUNK_BYTES)
  const bytes = inflateRawSync(entry.getCompressedData(), {chunkSize, maxOutputLength: size || 1})
  if (crc32(bytes) !== crc) throw new Error(`${entry.entryName} fails its checksum`)
  return bytes
}

export class JsonZip {
  private readonly zip: AdmZip

  /** Throws for anything but a ZIP of a size that can be unpacked. */
  constructor(bytes: Buffer) {
    this.zip = new AdmZip(bytes, {noSort: true})
    const size = this.zip.getEntries().reduce((sum, {header}) => sum + header.size, 0)
    if (size > MAX_UNPACKED_BYTES) throw new Error('it unpacks to more than the limit of 2 GB')
  }

  paths(): string[] {
    return this.zip.getEntries().map(({entryName}) => entryName)
  }

  read(path: string): unknown {
    const entry = this.zip.getEntry(path)
    if (!entry) throw new Error(`it lacks ${path}`)
    const bytes = unpack(entry)
    return JSON.parse(bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8'))
  }
}
