// Measures how much of the language goes in and comes out, lists each miss, and fails below a target.
const path = require('node:path')
const {compile} = require('../../dist/sysml/compile/compile')
const {kermlProjects, projects, SHARED, standardLibrary} = require('./corpus')
const {compareLibraries} = require('./library-text')
const {pushBack} = require('./made-in-syson')
const {compareWithImporter} = require('./oracle')
const {judgePictures} = require('./pictures')
const {comparePilotTests} = require('./pilot-tests')
const {reprint} = require('./reprint')
const {compareScenes} = require('./scenes')
const {parseFiles, resolveNames} = require('./syntax')

const figure = (title, target) => ({title, target, total: 0, misses: []})

function add(sum, {total, misses}) {
  sum.total += total
  sum.misses.push(...misses)
}

async function measure() {
  const library = await standardLibrary()
  const parsed = figure('files that parse and give back the same bytes', 1)
  const same = figure("elements of SysON's importer that the compiler makes too", 0.995)
  const resolved = figure('references resolved in Apollo and the OMG models', 0.999)
  const reprinted = figure('files that are the same model after printing', 1)
  const pushed = figure('projects made in SysON that print and push back unchanged', 1)
  for (const project of projects()) {
    const compilation = compile(project.texts, library.roots)
    add(parsed, parseFiles(project))
    if (project.imported) add(same, await compareWithImporter(project, compilation, library))
    if (/^(apollo|omg-)/.test(project.name)) add(resolved, resolveNames(project, compilation))
    add(reprinted, reprint(project, compilation, library))
  }
  const kerml = {
    parsed: figure('files of the KerML samples and the library that parse and give back the same bytes', 1),
    resolved: figure('references resolved in those', 0.999),
    reprinted: figure('files of those that are the same model after printing', 1),
  }
  for (const project of kermlProjects()) {
    const base = project.isLibrary ? {roots: []} : library
    const compilation = compile(project.texts, base.roots)
    add(kerml.parsed, parseFiles(project))
    add(kerml.resolved, resolveNames(project, compilation))
    add(kerml.reprinted, reprint(project, compilation, base))
  }
  const agreed = {
    ...figure("names in the models that find the same in the library's text as in the server's", 1),
    ...compareLibraries(library),
  }
  const {errors, quiet, leftOut} = comparePilotTests(library)
  console.log(`Left out of the pilot's tests, since they need a file that is not there:\n  ${leftOut.join('\n  ')}\n`)
  const validated = [
    {...figure("errors of the pilot's tests that check finds on their line", 0.9), ...errors},
    {...figure('files of those tests with no finding on a line where the pilot expects none', 1), ...quiet},
  ]
  add(pushed, await pushBack(library))
  const recordings =
    process.env.SYSON_RECORDINGS?.split(path.delimiter) ??
    ['made-in-syson', 'drawn'].map((name) => path.join(SHARED, name))
  const scenes = []
  for (const [source, target] of [
    ['stored model', 0.98],
    ['text', 0.95],
  ]) {
    const {theirs, ours} = await compareScenes(recordings, library, source === 'text')
    scenes.push(
      {...figure(`nodes, edges and labels of SysON's that the scene of the ${source} has`, target), ...theirs},
      {...figure(`nodes, edges and labels of that scene that SysON has`, target), ...ours},
    )
  }
  const {accounted, drawn, tidy} = await judgePictures(library, process.env.SYSON_PICTURES)
  const pictures = [
    {...figure('elements and relations that their picture draws once, or names as left out', 1), ...accounted},
    {...figure('elements and relations that their picture draws', 0.98), ...drawn},
    {...figure('pictures with no overlap, between 1:4 and 4:1', 0.95), ...tidy},
  ]
  return [
    parsed,
    same,
    resolved,
    reprinted,
    pushed,
    ...Object.values(kerml),
    agreed,
    ...validated,
    ...scenes,
    ...pictures,
  ]
}

measure().then((figures) => {
  for (const {title, misses} of figures)
    if (misses.length > 0) console.log(`Misses among the ${title}:\n  ${misses.join('\n  ')}\n`)
  for (const {title, target, total, misses} of figures) {
    const share = (total - misses.length) / total
    const isMet = share >= target
    console.log(
      `${isMet ? 'ok  ' : 'FAIL'} ${title}: ${total - misses.length} of ${total} (${(share * 100).toFixed(2)}%, target ${target * 100}%)`,
    )
    if (!isMet) process.exitCode = 1
  }
})
