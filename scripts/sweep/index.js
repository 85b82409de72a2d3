// Uses SysON's own tools on a sample, and checks what syson-sync makes of each use: `npm run sweep -- FOLDER [PART…]`.
// FOLDER gets every text that was pulled, for another parser to judge, `uses.json`, and the project after each use that was not right.
const {createHash} = require('node:crypto')
const {mkdirSync, mkdtempSync, rmSync, writeFileSync} = require('node:fs')
const {tmpdir} = require('node:os')
const path = require('node:path')
const tools = require('./tools')
const {written} = require('./written')

const PARTS = {...tools.PARTS, written}

const [folder, ...chosen] = process.argv.slice(2)

function verdictOf({refusal, warnings, faults, gaps}) {
  if (refusal !== undefined) return 'refused by SysON'
  return faults.length > 0 ? 'wrong' : warnings.length > 0 ? 'warned' : gaps.length > 0 ? 'wrong' : 'right'
}

function save(uses) {
  mkdirSync(folder, {recursive: true})
  const results = uses.map(({text, zip, ...use}, at) => {
    const verdict = verdictOf(use)
    if (zip && (verdict === 'wrong' || verdict === 'warned')) writeFileSync(path.join(folder, `${at}.zip`), zip)
    const file = text && `${createHash('sha256').update(text).digest('hex').slice(0, 12)}.sysml`
    if (file) writeFileSync(path.join(folder, file), text)
    return {...use, file, verdict}
  })
  writeFileSync(path.join(folder, 'uses.json'), JSON.stringify(results, null, 2))
  return results
}

function report(uses) {
  const results = save(uses)
  const having = (verdict) => results.filter((use) => use.verdict === verdict)
  const reasons = having('warned').flatMap(({warnings}) =>
    warnings.map((one) => one.replace(/^.*?(cannot be|holds something)/, '$1')),
  )
  for (const reason of new Set(reasons))
    console.log(`warned ${reasons.filter((one) => one === reason).length} times: ${reason}`)
  for (const {name, faults, gaps} of having('wrong')) console.log(`WRONG ${name}: ${faults[0] ?? gaps[0]}`)
  const counts = ['right', 'warned', 'wrong', 'refused by SysON'].map(
    (verdict) => `${having(verdict).length} ${verdict}`,
  )
  console.log(`${uses.length} uses tried: ${counts.join(', ')}.`)
  if (having('wrong').length > 0) process.exitCode = 1
}

async function main() {
  if (!folder || chosen.some((part) => !(part in PARTS))) {
    console.error(`Name a folder for the results, and any of these parts: ${Object.keys(PARTS).join(', ')}.`)
    process.exit(2)
  }
  const setting = {
    url: process.env.SYSON_URL,
    scratch: mkdtempSync(path.join(tmpdir(), 'syson-sync-sweep-')),
    classes: process.env.SYSON_CLASSES?.split(','),
    labels: process.env.SYSON_TOOLS?.split(','),
    uses: [],
    tried: new Set(),
    save: () => save(setting.uses),
  }
  try {
    for (const part of chosen.length > 0 ? chosen : Object.keys(PARTS)) await PARTS[part](setting)
  } finally {
    report(setting.uses)
    rmSync(setting.scratch, {recursive: true, force: true})
  }
}

void main()
