// Compares the scene of each view, worked out from its model and its diagram file, with the diagram that SysON drew of it.
const {readdirSync, readFileSync} = require('node:fs')
const path = require('node:path')
const {readDiagramFile, writeDiagramFile} = require('../../dist/diagram/file/file')
const {shownIn} = require('../../dist/diagram/scene/shown')
const {besideFile} = require('../../dist/sync/compare/diagrams/beside-file')
const {storedModel} = require('../../dist/local/diagram-names')
const {ModelVersion} = require('../../dist/analysis/model-version')
const {asFile, labelsOf, readDiagram} = require('../../dist/sync/compare/diagrams/reading')
const {Resolver} = require('../../dist/sysml/compile/resolver')
const {printDocument} = require('../../dist/sysml/print/printer')
const {linkLibrary} = require('../../dist/syson/library/library')
const {readProjectZip, rootsOf} = require('../../dist/syson/project/project-zip')
const {SHARED} = require('./corpus')

/** Spacing and the stars at the start of a comment's lines are no part of the words. */
const plain = (label = '') => label.replace(/^\s*\*/gm, '').replace(/\s+/g, '')

/** SysON 2026.7.2 shows something else on opening these: their models had changed since, or an older SysON drew them. */
const STALE = [
  "GeneralView-WithTopNodes.zip 'Package 1'::'General View'",
  'ConnectionUsageTests.zip Package1::GV_ConnectionUsageTest',
  "GeneralView-BindingConnectorProject.zip 'Package 1'::'General View'",
  'GeneralView-PartUsage-redefinition.zip Package1::view1',
  'GV-ViewUsage-Circular-Expose.zip Package1::view2',
  'sweeps/1.zip Rover::GeneralView',
  'sweeps/3.zip Rover::rover::InterconnectionView',
]

function zipsIn(folders) {
  return folders.flatMap((folder) =>
    readdirSync(folder, {recursive: true}).flatMap((name) => (name.endsWith('.zip') ? path.join(folder, name) : [])),
  )
}

/** Gives what SysON shows and the scene lacks, and the reverse. Each node and edge counts once, and each label once more.
 * `isFromText` prints and compiles the model first, which loses what text cannot say. */
async function compareScenes(folders, library, isFromText) {
  const [theirs, ours] = [0, 1].map(() => ({total: 0, misses: []}))
  for (const zip of zipsIn(folders).sort()) {
    const {documents, diagrams} = await readProjectZip(readFileSync(zip))
    const roots = rootsOf(documents)
    linkLibrary(roots, library)
    const resolver = new Resolver(roots, library.roots)
    const texts = new Map(roots.map((root, at) => [String(at), printDocument(root, resolver, () => undefined)]))
    const stored = storedModel(new Map(roots.map((root, at) => [String(at), root])), library)
    const {terms} = isFromText ? ModelVersion.of(texts, library.roots) : stored
    for (const reading of diagrams.flatMap((diagram) => readDiagram(diagram, stored) ?? [])) {
      const isStale = zip.startsWith(SHARED) && STALE.some((one) => `${zip} ${reading.view}`.endsWith(one))
      if (!reading.content.nodes || isStale) continue
      const file = readDiagramFile(writeDiagramFile(asFile(besideFile(reading, undefined))))
      const {nodes, edges} = shownIn(terms.find(file.view), terms, file)
      const scene = new Map([...nodes, ...edges].map(({key, label}) => [key, label]))
      // An empty diagram has a picture that asks for a first element.
      const visible = [...reading.drawn.values()].filter(
        (one) => one.isVisible && !(one.element === reading.owner && one.node?.type === 'node:image'),
      )
      const drawn = new Map(
        visible.map((one) => [one.key, labelsOf(one).find(([prefix]) => prefix === 'label.')?.[1].text]),
      )
      for (const [sum, from, to] of [
        [theirs, drawn, scene],
        [ours, scene, drawn],
      ])
        for (const [key, label] of from) {
          const place = `${path.basename(path.dirname(zip))}/${path.basename(zip)} ${key}`
          sum.total += plain(label) ? 2 : 1
          if (!to.has(key)) sum.misses.push(place)
          if (plain(label) && plain(label) !== plain(to.get(key)))
            sum.misses.push(`${place}: ${JSON.stringify(label)}, not ${JSON.stringify(to.get(key))}`)
        }
    }
  }
  return {theirs, ours}
}

module.exports = {compareScenes}
