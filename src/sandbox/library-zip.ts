import {z} from 'zod'
import type {Element} from '../model/element'
import {DocumentReader} from '../syson/project/document-json'
import {JsonZip} from '../syson/project/zip'

const indexSchema = z.array(z.object({name: z.string(), uri: z.string()}))

/** Reads a recorded library: an `index.json` of names and addresses, and a `NAME.json` for each document. */
export async function readLibraryZip(bytes: Buffer): Promise<Element[]> {
  const zip = await JsonZip.open(bytes)
  const reader = new DocumentReader()
  const roots: Element[] = []
  for (const {name, uri} of indexSchema.parse((await zip.read('index.json')).json)) {
    const {root} = reader.read((await zip.read(`${name}.json`)).json, uri)
    if (root) roots.push(root)
  }
  reader.link()
  return roots
}
