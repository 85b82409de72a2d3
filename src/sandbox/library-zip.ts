import JSZip from 'jszip'
import {z} from 'zod'
import type {Element} from '../model/element'
import {DocumentReader} from '../syson/document-json'

const indexSchema = z.array(z.object({name: z.string(), uri: z.string()}))

/** Reads a recorded library: an `index.json` of names and addresses, and a `NAME.json` for each document. */
export async function readLibraryZip(bytes: Buffer): Promise<Element[]> {
  const zip = await JSZip.loadAsync(bytes)
  const json = async (path: string): Promise<unknown> => {
    const entry = zip.file(path)
    if (!entry) throw new Error(`it lacks ${path}`)
    return JSON.parse((await entry.async('nodebuffer')).toString('utf8'))
  }
  const reader = new DocumentReader()
  const roots: Element[] = []
  for (const {name, uri} of indexSchema.parse(await json('index.json'))) {
    const {root} = reader.read(await json(`${name}.json`), uri)
    if (root) roots.push(root)
  }
  reader.link()
  return roots
}
