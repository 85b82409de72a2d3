// For CI: `install.js FOLDER` builds syson-sync there with only what it needs to run, unless this version is there
// already. `install.js --key` prints the version, for a cache. It needs nothing but Node.
const {execSync} = require('node:child_process')
const {createHash} = require('node:crypto')
const {cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync} = require('node:fs')
const path = require('node:path')

const ROOT = path.dirname(__dirname)
const PARTS = ['bin', 'src', 'package.json', 'package-lock.json', 'tsconfig.json', 'oclif.manifest.json']

function hashed(hash, file) {
  const absolute = path.join(ROOT, file)
  if (!statSync(absolute).isDirectory()) return hash.update(file).update(readFileSync(absolute))
  return readdirSync(absolute)
    .sort()
    .reduce((so, name) => hashed(so, `${file}/${name}`), hash)
}

function install(cwd, key) {
  const mark = path.join(cwd, 'installed')
  if (existsSync(mark) && readFileSync(mark, 'utf8') === key) return
  for (const part of [...PARTS, 'dist', 'installed']) rmSync(path.join(cwd, part), {recursive: true, force: true})
  for (const part of PARTS) cpSync(path.join(ROOT, part), path.join(cwd, part), {recursive: true})
  const run = (command) => execSync(command, {cwd, stdio: ['ignore', process.stderr, process.stderr]})
  const {version} = require('../package-lock.json').packages['node_modules/typescript']
  run('npm ci --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error')
  run(
    `npm exec --yes --loglevel=error --package=typescript@${version} -- tsc --noCheck --types null --declaration false`,
  )
  writeFileSync(mark, key)
}

const [target] = process.argv.slice(2)
const key = PARTS.reduce(hashed, createHash('sha256')).digest('hex')
try {
  if (!target) throw new Error('Name the folder to install into.')
  if (target === '--key') console.log(key)
  else install(path.resolve(target), key)
} catch (error) {
  console.error(`Installing syson-sync failed. ${error.message}`)
  process.exit(1)
}
