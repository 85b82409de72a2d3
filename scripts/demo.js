// The whole story with the real command line, against the sandbox, in a temporary Git repository.
const assert = require('node:assert/strict')
const {execFileSync, spawn} = require('node:child_process')
const {randomUUID} = require('node:crypto')
const {once} = require('node:events')
const {cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync} = require('node:fs')
const {tmpdir} = require('node:os')
const path = require('node:path')
const {createInterface} = require('node:readline')
const {z} = require('zod')
const {subtrees} = require('../dist/model/element')
const {OPERATIONS} = require('../dist/syson/client/operations')
const {Project} = require('../dist/syson/project/project')
const {rootsOf} = require('../dist/syson/project/project-zip')
const {Server} = require('../dist/syson/client/server')

// An installed copy can be named, to try that one.
const BIN = process.argv[2] ?? path.join(__dirname, '../bin/run.js')
const scratch = mkdtempSync(path.join(tmpdir(), 'syson-sync-demo-'))
const [seed, repository] = [path.join(scratch, 'seed'), path.join(scratch, 'rover')]
const inherited = Object.entries(process.env).filter(([name]) => !/^(SYSON_|GIT_|https?_proxy)/i.test(name))
const env = {...Object.fromEntries(inherited), SYSON_CACHE_DIR: path.join(scratch, 'cache')}
const GIT_SETTINGS = [
  'user.name=Demo',
  'user.email=demo@example.com',
  'commit.gpgsign=false',
  'core.autocrlf=false',
  'init.defaultBranch=main',
]

const say = (text) => console.log(`\n# ${text}`)
const read = (file) => readFileSync(path.join(repository, file), 'utf8')

function run(program, args, {cwd = repository, shown = true} = {}) {
  if (shown) console.log(`$ ${program} ${args.join(' ')}`)
  const [file, before] =
    program === 'git'
      ? ['git', ['--no-pager', ...GIT_SETTINGS.flatMap((one) => ['-c', one])]]
      : [process.execPath, [BIN]]
  execFileSync(file, [...before, ...args], {cwd, env, stdio: ['ignore', shown ? 'inherit' : 'ignore', 'inherit']})
}

function commit(message) {
  run('git', ['add', '--all'], {shown: false})
  run('git', ['commit', '--quiet', '-m', message], {shown: false})
}

function edit(file, from, to) {
  writeFileSync(path.join(repository, file), read(file).replaceAll(from, to))
}

async function idOf(project, name) {
  const elements = subtrees(rootsOf((await project.snapshot()).documents))
  return elements.find(({attributes}) => attributes.declaredName === name)?.id
}

/** What SysON's explorer sends when someone renames an element. */
async function renameOnServer(project, name, newLabel) {
  const editingContextId = (await project.editingContext()).id
  const input = {
    id: randomUUID(),
    editingContextId,
    representationId: await project.explorerAddress(),
    treeItemId: await idOf(project, name),
    newLabel,
  }
  await project.server.graphql(OPERATIONS.renameTreeItem, {input}, z.unknown(), false)
}

async function story(url) {
  say(`The sandbox, a small stand-in for SysON, is at ${url}. It gets the model in examples/rover.`)
  cpSync(path.join(__dirname, '../examples/rover'), seed, {recursive: true})
  run('syson-sync', ['init', '--url', url, '--project', 'Rover', '--create'], {cwd: seed, shown: false})
  run('syson-sync', ['push'], {cwd: seed, shown: false})
  const server = new Server({url})
  const project = new Project(server, await server.findProject('Rover'))
  const engine = await idOf(project, 'Engine')

  say('Pull it into a new Git repository.')
  mkdirSync(repository)
  run('git', ['init', '--quiet'])
  run('syson-sync', ['init', '--url', url, '--project', 'Rover'])
  run('syson-sync', ['pull'])
  commit('Add the rover')

  say('Edit the text: Engine becomes Motor, and gets a torque.')
  edit('rover.sysml', ': Engine', ': Motor')
  edit('views.sysml', '::Engine', '::Motor')
  edit(
    'powertrain.sysml',
    'def Engine {\n',
    'def Motor {\n        attribute torque :> ISQ::torque; // to be measured\n',
  )
  run('syson-sync', ['status'])
  run('syson-sync', ['diff'])
  run('syson-sync', ['push'])
  commit('Name the motor')
  assert.equal(await idOf(project, 'Motor'), engine)
  console.log(`On the server, Motor has the ID that Engine had (${engine}), so diagrams keep it.`)

  say('A colleague renames Wheel to DriveWheel on the server.')
  const before = read('powertrain.sysml')
  await renameOnServer(project, 'Wheel', 'DriveWheel')
  run('syson-sync', ['status'])
  run('syson-sync', ['pull'])
  run('git', ['diff', '--unified=0'])
  assert.equal(read('powertrain.sysml'), before.replace('def Wheel', 'def DriveWheel'))
  say('The name changed, with its references and its line in a diagram file. Every note and space is as it was.')

  say('The rover gets a solar panel and more wheels. The review shows its diagrams before and after, with no server.')
  edit(
    'powertrain.sysml',
    '    part def DriveWheel',
    '    part def Panel {\n        attribute area;\n    }\n\n    part def DriveWheel',
  )
  edit('rover.sysml', 'DriveWheel[4]; // six would climb better', 'DriveWheel[6];\n        part panel : Panel;')
  edit(
    'views.sysml',
    '::wheels;',
    '::wheels;\n        expose Rover::Vehicle::panel;\n        expose Powertrain::Panel;',
  )
  edit('requirements/limits.sysml', 'Two people', 'Three people')
  const review = path.join(mkdtempSync(path.join(tmpdir(), 'syson-sync-review-')), 'review.html')
  run('syson-sync', ['review', 'HEAD~1', '--format', 'html', '--output', review])
  assert.match(readFileSync(review, 'utf8'), /<a [^>]*class="added"><title>added: «part def» Panel/)
  const site = path.join(path.dirname(review), 'site')
  say('For everyone who has neither SysON nor an editor, the whole model becomes a site.')
  run('syson-sync', ['publish', '--output', site, '--title', 'Rover'])
  assert.match(readFileSync(path.join(site, 'model/Powertrain/Motor.html'), 'utf8'), /Name the motor/)
  say(`Open these in a browser:\n  ${path.join(site, 'index.html')}\n  ${review}`)
}

async function main() {
  const sandbox = spawn(process.execPath, [BIN, 'sandbox', '--port', '0', '--json'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const closed = once(sandbox, 'close')
  try {
    const [line] = await Promise.race([once(createInterface(sandbox.stdout), 'line'), closed])
    await story(JSON.parse(line).url)
  } finally {
    sandbox.kill()
    await closed
    rmSync(scratch, {recursive: true, force: true})
  }
}

void main()
