/** The JSON files in a ZIP. */
import AdmZip from 'adm-zip'

const MAX_UNPACKED_BYTES = 2 ** 31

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
    return JSON.parse(entry.getData().toString('utf8'))
  }
}
