// The reference data beside the project, read in place.
const {existsSync, readdirSync, readFileSync} = require('node:fs')
const path = require('node:path')
const {readLibraryZip} = require('../../dist/sandbox/library-zip')
const {readLibrary, writeLibrary} = require('../../dist/syson/library/library')
const {packLibrary, unpackLibrary} = require('../../dist/syson/library/packed-library')

const SHARED = process.env.SYSON_SHARED ?? path.resolve(__dirname, '../../../shared')

function textsIn(folder) {
  const files = readdirSync(folder, {recursive: true}).filter((file) => /\.(sysml|kerml)$/.test(file))
  const read = (file) => readFileSync(path.join(folder, file), 'utf8').replace(/^\uFEFF/, '')
  return new Map(files.sort().map((file) => [file, read(file).replace(/\r\n?/g, '\n')]))
}

/** Each model as a project. Every folder of `omg-examples` is one. */
function projects() {
  const list = (folder) => readdirSync(path.join(SHARED, 'models', folder), {withFileTypes: true})
  const folders = (folder) =>
    list(folder).flatMap((entry) => (entry.isDirectory() ? path.join(folder, entry.name) : []))
  return folders('')
    .flatMap((name) => (name === 'omg-examples' ? folders(name) : name))
    .map((name) => {
      const imported = path.join(SHARED, 'imported', name)
      const folder = path.join(SHARED, 'models', name)
      return {name, folder, texts: textsIn(folder), imported: existsSync(imported) && imported}
    })
}

/** Each folder of the KerML samples, and the standard library, which stands on no other. */
function kermlProjects() {
  const samples = readdirSync(path.join(SHARED, 'kerml/src/examples')).map((name) => `kerml/src/examples/${name}`)
  return [...samples.filter((name) => !path.extname(name) && !path.basename(name).startsWith('.')), 'library-text'].map(
    (name) => {
      const folder = path.join(SHARED, name)
      return {name, folder, texts: textsIn(folder), isLibrary: name === 'library-text'}
    },
  )
}

/** The recorded standard library, cut down as the cache would hold it. */
async function standardLibrary() {
  const roots = await readLibraryZip(readFileSync(path.join(SHARED, 'syson/standard-library.zip')))
  return unpackLibrary(packLibrary(readLibrary(writeLibrary(roots)).roots))
}

module.exports = {SHARED, kermlProjects, projects, standardLibrary, textsIn}
