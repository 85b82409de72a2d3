// Clones each project that SysON made, in the sandbox, and pushes its text back.
const {appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync} = require('node:fs')
const {tmpdir} = require('node:os')
const path = require('node:path')
const {check, clone, openLink, push} = require('../../dist')
const {startSandbox} = require('../../dist/sandbox/sandbox')
const {writeDocument} = require('../../dist/syson/project/document-json')
const {SHARED} = require('./corpus')

async function elementsOf(project) {
  const {documents, diagrams} = await project.snapshot()
  return JSON.stringify([documents.map((one) => writeDocument({...one, annotations: []}, () => 'other')), diagrams])
}

async function problemWith(sandbox, zip, scratch) {
  const {id} = await sandbox.importProject(zip)
  const options = {cwd: path.join(scratch, id), env: {SYSON_CACHE_DIR: scratch}}
  const warnings = []
  const reporter = {progress: () => undefined, warn: (warning) => warnings.push(warning)}
  const {files} = await clone({...options, url: sandbox.url, project: id, directory: '.', reporter})
  const fault = [...warnings, ...(await check(options)).diagnostics].find(({code}) =>
    ['syntax', 'unresolved', 'differs'].includes(code),
  )
  if (fault) return `${fault.file}:${fault.line}: ${fault.message}`
  const link = await openLink(options)
  const before = await elementsOf(link.project)
  // The note makes each file count as changed, so that all of it goes through the patch.
  for (const file of files) appendFileSync(path.join(options.cwd, file.path), '// Pushed back.\n')
  const {applied} = await push(link)
  if (!applied) return 'nothing was pushed'
  return before === (await elementsOf(link.project)) ? undefined : 'pushing it back changed an element'
}

async function pushBack(library) {
  const folder = path.join(SHARED, 'made-in-syson')
  const names = readdirSync(folder).filter((name) => name.endsWith('.zip'))
  const scratch = mkdtempSync(path.join(tmpdir(), 'syson-sync-conformance-'))
  const sandbox = await startSandbox({library: library.roots})
  const misses = []
  try {
    for (const name of names) {
      const problem = await problemWith(sandbox, readFileSync(path.join(folder, name)), scratch).catch(String)
      if (problem) misses.push(`${name}: ${problem}`)
    }
  } finally {
    await sandbox.close()
    rmSync(scratch, {recursive: true})
  }
  return {total: names.length, misses}
}

module.exports = {pushBack}
