// Writes oclif.manifest.json in a stable order. With --check, fails if the committed one is stale, and leaves it.
const {execSync} = require('node:child_process')
const {existsSync, readFileSync, writeFileSync} = require('node:fs')
const path = require('node:path')

const cwd = path.dirname(__dirname)
const file = path.join(cwd, 'oclif.manifest.json')
const committed = existsSync(file) ? readFileSync(file, 'utf8') : ''

const env = {...process.env, OCLIF_SKIP_NEW_VERSION_CHECK: 'true'}
execSync('npx --no-install oclif manifest', {cwd, env, stdio: ['ignore', 'ignore', 'inherit']})
const {commands, ...rest} = JSON.parse(readFileSync(file, 'utf8'))
const sorted = Object.fromEntries(Object.entries(commands).sort(([a], [b]) => (a < b ? -1 : 1)))
const current = `${JSON.stringify({commands: sorted, ...rest}, null, 2)}\n`

const isCheck = process.argv.includes('--check')
writeFileSync(file, isCheck ? committed : current)
if (isCheck && current !== committed.replaceAll('\r\n', '\n')) {
  console.error("oclif.manifest.json is stale. Run 'npm run manifest' and commit it.")
  process.exitCode = 1
}
