// Follows docs/guide.md as its reader does, and gives the guide back with what the commands really printed.
import {readFileSync, writeFileSync} from 'node:fs'
import JSZip from 'jszip'
import {Server} from '../../src'
import {Folder, until} from './folder'

const STEP = /^```(console|sysml|diff) ?(.*)\n([^]*?)^```$|^<!-- (.*) -->$/gm
const SHOWN_URL = 'http://localhost:8080'
const SHOWN_ORIGIN = 'https://git.example.com/team/kettle.git'

const wordsOf = (line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''))

export class Reader {
  folder
  origin
  syson
  watch
  /** How much of the watch's output the guide has shown. */
  shown = 0

  constructor(
    readonly world,
    readonly bin = undefined,
  ) {
    this.folder = world.folder()
    this.origin = world.folder()
    this.origin.git('init', '--bare', '--initial-branch=main')
  }

  async follow(guide) {
    let [result, end] = ['', 0]
    for (const {0: whole, 1: kind, 2: file, 3: body, 4: aside, index} of guide.matchAll(STEP)) {
      if (kind === 'sysml') this.folder.write({[file]: body})
      if (kind === 'diff') this.folder.replace(file, ...['+', '-'].map((other) => this.sideOf(body, other)))
      if (aside) await this.doAside(aside)
      result += guide.slice(end, index) + (kind === 'console' ? `\`\`\`console\n${await this.type(body)}\`\`\`` : whole)
      end = index + whole.length
    }
    return result + guide.slice(end)
  }

  sideOf(diff, otherSign) {
    const lines = diff.match(/.*\n/g).filter((line) => !line.startsWith(otherSign))
    return lines.map((line) => line.slice(1)).join('')
  }

  /** A block with no command shows what the watch says next, until that has listed as many changes. */
  async type(block) {
    const lines = block.match(/(?<=^\$ ).*/gm)
    const changesIn = (output) => output.match(/^ +\S/gm)?.length ?? 0
    let printed = ''
    while (!lines && changesIn(printed) < changesIn(block)) printed += await this.nextOfWatch()
    for (const line of lines ?? []) printed += `$ ${line}\n${await this.run(wordsOf(line))}`
    return printed.replaceAll(this.world.url, SHOWN_URL)
  }

  async run([program, ...shownArgs]) {
    const args = shownArgs.map(
      (word) => ({[SHOWN_URL]: this.world.url, [SHOWN_ORIGIN]: this.origin.path})[word] ?? word,
    )
    if (program === 'cd') this.folder = new Folder(this.folder.at(args[0]), this.world.env)
    if (program === 'git') this.folder.git(...args)
    if (args[0] === 'init') this.folder.identify('You')
    if (program !== 'syson-sync') return ''
    const run = this.folder.start(args, {bin: this.bin})
    if (args[0] === 'watch') this.watch = run
    if (args[0] === 'watch') return this.nextOfWatch()
    const {stdout, stderr} = await run.done
    if (args[0] === 'project')
      this.syson = this.world.adopt(await new Server({url: this.world.url}).findProject(args[2]))
    return stdout + stderr
  }

  async nextOfWatch() {
    const next = await until(
      () => /^[^]*?^(Watching|Pushed|Pulled).*\n/m.exec(this.watch.stdout.slice(this.shown))?.[0],
    )
    this.shown += next.length
    return next
  }

  /** What the guide says in words, and a comment beside those says for this class. */
  async doAside(aside) {
    const asides: [RegExp, (...found: string[]) => unknown][] = [
      [/^in SysON: rename (.*) to (.*)/, (name, next) => this.syson.rename(name, next)],
      [/^in SysON: set (.*) to (.*)/, (name, value) => this.syson.setValue(name, value)],
      [/^in the workbook: (.*) becomes (.*)/, (from, to) => this.editWorkbook(from, to)],
      [/^the host merges (.*)/, (branch) => this.origin.git('branch', '--force', 'main', branch)],
      [/^Ctrl-C/, () => this.stop()],
    ]
    const [pattern, work] = asides.find(([one]) => one.test(aside))
    await work(...pattern.exec(aside).slice(1))
  }

  async editWorkbook(from, to) {
    const file = this.folder.at('../needs.xlsx')
    const zip = await JSZip.loadAsync(readFileSync(file))
    for (const entry of zip.file(/\.xml$/)) zip.file(entry.name, (await entry.async('string')).replace(from, to))
    writeFileSync(file, await zip.generateAsync({type: 'nodebuffer'}))
  }

  async stop() {
    this.watch?.child.kill('SIGINT')
    await this.watch?.done
  }
}
