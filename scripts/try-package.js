// Installs the package outside the checkout, from `npm pack` and from a Git URL, and runs the demo and the API example on each.
const assert = require('node:assert/strict')
const {execFile, execSync} = require('node:child_process')
const {cpSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync} = require('node:fs')
const {tmpdir} = require('node:os')
const path = require('node:path')
const {pathToFileURL} = require('node:url')
const {promisify} = require('node:util')
const {startSandbox} = require('../dist/sandbox/sandbox')

const ROOT = path.dirname(__dirname)
const scratch = mkdtempSync(path.join(tmpdir(), 'syson-sync-package-'))
const npm = (command, cwd) =>
  execSync(`npm ${command} --loglevel=error`, {cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit']})
const node = (args, cwd) =>
  promisify(execFile)(process.execPath, args, {cwd, env: {...process.env, SYSON_CACHE_DIR: scratch}})

async function tryInstalling(source) {
  const folder = mkdtempSync(path.join(scratch, 'user-'))
  writeFileSync(path.join(folder, 'package.json'), JSON.stringify({dependencies: {'syson-sync': source}}))
  npm('install --no-audit --no-fund --prefer-offline', folder)
  const installed = path.join(folder, 'node_modules/syson-sync')
  const held = readdirSync(installed).filter((name) => name !== 'node_modules')
  assert.deepEqual(held.sort(), [
    'README.md',
    'bin',
    'dist',
    'oclif.manifest.json',
    'package.json',
    'sysonrc.schema.json',
  ])
  await node([path.join(__dirname, 'demo.js'), path.join(installed, 'bin/run.js')], folder)

  cpSync(path.join(ROOT, 'examples'), folder, {recursive: true})
  const sandbox = await startSandbox()
  const {stdout} = await node(['api.js', sandbox.url, 'rover'], folder).finally(() => sandbox.close())
  assert.match(stdout, /: 1\nadded package Powertrain\n[^]*Files out of step: 0\n$/)
  console.log(`It installs and works from ${source.split(':')[0]}.`)
}

/** As the action and the GitLab example do it. */
async function tryInstallingForCi() {
  const folder = path.join(scratch, 'ci')
  const install = () => node([path.join(__dirname, 'install.js'), folder], ROOT)
  const builtAt = () => statSync(path.join(folder, 'dist/index.js')).mtimeMs
  await install()
  const first = builtAt()
  await install()
  assert.equal(builtAt(), first)
  assert.ok(!readdirSync(path.join(folder, 'node_modules')).includes('jest'))
  assert.match(
    (await node([path.join(folder, 'bin/run.js'), 'check'], path.join(ROOT, 'examples/rover'))).stdout,
    /0 errors/,
  )
  console.log('It installs for CI, once.')
}

async function main() {
  await tryInstallingForCi()
  const tarball = npm(`pack --ignore-scripts --pack-destination "${scratch}"`, ROOT).trim().split('\n').at(-1)
  await tryInstalling(`file:${path.join(scratch, tarball)}`)
  await tryInstalling(
    `git+${pathToFileURL(ROOT)}#${execSync('git rev-parse HEAD', {cwd: ROOT, encoding: 'utf8'}).trim()}`,
  )
}

void main().finally(() => rmSync(scratch, {recursive: true, force: true}))
