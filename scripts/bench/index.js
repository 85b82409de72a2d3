// Measures syson-sync beside what it is compared with, in one run, and prints medians and ratios.
const os = require('node:os')
const path = require('node:path')
const {discard} = require('../../dist/syson/project/events')
const {Folder} = require('../../dist/workspace/folder')
const {cloneRow, firstPushRow, idleRows, offlineRows} = require('./commands')
const {busyRows, fileRows} = require('./busy')
const {largeOfflineRows, largeRows} = require('./large')
const {diagramRows} = require('./diagrams')
const {historyRow} = require('./history')
const {heading, linked, print, run} = require('./measure')
const {requirementRows} = require('./requirements')
const {siteRows} = require('./site')
const {scale} = require('./scale')
const {pullRow, saveRow, soak} = require('./watch')

const PARTS = {
  push: firstPushRow,
  clone: cloneRow,
  idle: idleRows,
  save: saveRow,
  pull: pullRow,
  busy: busyRows,
  files: fileRows,
  diagrams: diagramRows,
  offline: offlineRows,
  'history-offline': historyRow,
  'requirements-offline': requirementRows,
  'site-offline': siteRows,
  large: largeRows,
  'large-offline': largeOfflineRows,
  soak,
  scale,
}

async function main([argument, ...names]) {
  if (!argument || !names.every((name) => name in PARTS))
    throw new Error(
      `Name a folder of models, and any of its parts: npm run bench -- FOLDER [${Object.keys(PARTS).join('|')}]…`,
    )
  const {texts} = await new Folder(path.resolve(process.env.INIT_CWD ?? '.', argument)).list()
  if (texts.size === 0) throw new Error(`${argument} has no .sysml file. Name a folder of models.`)
  const url = process.env.SYSON_URL
  const chosen = Object.keys(PARTS).filter(
    (name) => (names.length === 0 || names.includes(name)) && (url || name.endsWith('offline')),
  )
  console.log(
    `${os.cpus().length} x ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GB, Node ${process.version}`,
  )
  if (!url) console.log('SYSON_URL is not set, so only the rows that need no server run, and with no library.')
  heading('syson-sync', 'time', 'against', 'time', 'ratio', 'peak memory')
  for (const [at, name] of chosen.entries()) {
    // Each part has a project of its own. The first push of all also fills the library cache.
    const pushed = url && (await linked(url, texts))
    const peak = pushed && (await run(['push'], pushed.folder)).peak
    if (pushed && at === 0) print('first push, library not cached', '', '', '', '', `${Math.round(peak)} MB`)
    try {
      await PARTS[name]({url, texts, ...pushed})
    } finally {
      if (pushed) await discard(pushed.project)
    }
  }
}

main(process.argv.slice(2)).catch(({message}) => {
  console.error(message)
  process.exit(1)
})
