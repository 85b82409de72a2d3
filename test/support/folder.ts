// A user's folder: real files, real Git, and syson-sync through its API or as a process.
import {execFileSync, spawn} from 'node:child_process'
import {once} from 'node:events'
import {
  appendFileSync,
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {diff, diffModel, init, openLink, pull, push, status, sync, undo} from '../../src'

export const PROJECT_ROOT = path.resolve(__dirname, '../..')
export const BIN = path.join(PROJECT_ROOT, 'bin/run.js')

export function modelFiles(folder) {
  const under = (prefix) =>
    readdirSync(path.join(folder, prefix), {withFileTypes: true})
      .filter(({name}) => !['.git', '.syson'].includes(prefix + name))
      .flatMap((entry) => (entry.isDirectory() ? under(`${prefix}${entry.name}/`) : prefix + entry.name))
  const models = under('')
    .filter((file) => /\.(sysml|kerml)$/i.test(file))
    .sort()
  return Object.fromEntries(models.map((file) => [file, readFileSync(path.join(folder, file), 'utf8')]))
}

const {'views.sysml': views, ...rover} = modelFiles(path.join(PROJECT_ROOT, 'examples/rover'))
export const ROVER = rover
/** The sample's views, with their diagram files. */
export const ROVER_VIEWS = Object.fromEntries([
  ['.sysonrc', '{"diagrams": "diagrams"}'],
  ['views.sysml', views],
  ...readdirSync(path.join(PROJECT_ROOT, 'examples/rover/diagrams')).map((name) => [
    `diagrams/${name}`,
    readFileSync(path.join(PROJECT_ROOT, 'examples/rover/diagrams', name), 'utf8'),
  ]),
])

export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(25)) {
    const value = await condition()
    if (value) return value
  }
  throw new Error(`Gave up waiting for ${what}`)
}

export class Folder {
  warnings = []

  constructor(
    readonly path,
    readonly env,
  ) {}

  at(file) {
    return path.join(this.path, file)
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(path.dirname(this.at(file)), {recursive: true})
      writeFileSync(this.at(file), content as string)
    }
    return this
  }

  read(file) {
    return readFileSync(this.at(file), 'utf8')
  }

  executable(file) {
    chmodSync(this.at(file), 0o755)
    return this
  }

  has(file) {
    return existsSync(this.at(file))
  }

  files() {
    return modelFiles(this.path)
  }

  /** Replaces every occurrence, and fails if there is none. */
  replace(file, from, to) {
    expect(this.read(file)).toContain(from)
    return this.write({[file]: this.read(file).replaceAll(from, () => to)})
  }

  move(from, to) {
    mkdirSync(path.dirname(this.at(to)), {recursive: true})
    renameSync(this.at(from), this.at(to))
    return this
  }

  remove(file) {
    rmSync(this.at(file), {recursive: true})
    return this
  }

  git(...args) {
    return execFileSync('git', args, {cwd: this.path, encoding: 'utf8', stdio: 'pipe', env: this.processEnv()})
  }

  feedGit(input, ...args) {
    return execFileSync('git', args, {cwd: this.path, input, env: this.processEnv()})
  }

  /** Makes the folder a repository if it is none yet. */
  commit(message = 'Edit the model') {
    if (!this.has('.git')) {
      this.git('init', '--initial-branch=main')
      this.identify()
    }
    this.git('add', '--all')
    this.git('commit', '--allow-empty', '-m', message)
    return this
  }

  cloneOf(other, ...options) {
    this.git('clone', ...options, `file://${other.path}`, '.')
    return this.identify()
  }

  identify(name = 'Test') {
    const user = `[user]\nname = ${name}\nemail = ${name.toLowerCase()}@example.com\n`
    appendFileSync(this.at('.git/config'), `${user}[commit]\ngpgsign = false\n[core]\nautocrlf = false\n`)
    return this
  }

  async init(url, project, options = {}) {
    await init({cwd: this.path, env: this.env, url, project, ...options})
    return this
  }

  link(options = {}) {
    const reporter = {progress: () => undefined, warn: (warning) => this.warnings.push(warning)}
    return openLink({cwd: this.path, env: this.env, reporter, ...options})
  }

  async push(options = {}, hooks = {}) {
    return push(await this.link(), options, hooks)
  }

  async pull(options = {}) {
    return pull(await this.link(), options)
  }

  async sync(options = {}) {
    return sync(await this.link(), options)
  }

  undo(options = {}) {
    return undo({cwd: this.path, env: this.env, ...options})
  }

  async status() {
    return (await status(await this.link())).files
  }

  async diff() {
    return (await diff(await this.link())).files
  }

  async changes() {
    return (await diffModel(await this.link())).changes
  }

  processEnv(extra = {}) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(SYSON_|GIT_|FORCE_COLOR|(https?|all|no)_proxy)/i.test(name),
    )
    return {...Object.fromEntries(inherited), ...this.env, ...extra}
  }

  /** Starts the real command line. */
  start(args, {env = {}, cwd = '.', bin = BIN} = {}) {
    const child = spawn(process.execPath, [bin, ...args], {cwd: this.at(cwd), env: this.processEnv(env)})
    const run = {
      child,
      stdout: '',
      stderr: '',
      done: once(child, 'close').then(([code]) => ({code, stdout: run.stdout, stderr: run.stderr})),
      events: () =>
        run.stdout
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line)),
      /** Waits for the `nth` event of a kind from `watch --json`. */
      event: (name, nth = 1) =>
        until(() => run.events().filter(({event}) => event === name)[nth - 1], `${name} ${nth}`),
    }
    child.stdout.on('data', (data) => (run.stdout += data))
    child.stderr.on('data', (data) => (run.stderr += data))
    return run
  }

  run(...args) {
    return this.start(args).done
  }
}

/** Changes as short lines, such as `renamed A::B -> A::C`. */
export function summary(changes) {
  return changes.map(({change, name, from}) => `${change} ${from ? `${from} -> ` : ''}${name}`)
}
