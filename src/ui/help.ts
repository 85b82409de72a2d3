/** The first page of `--help`: the commands by task, the daily ones first. */
import {Help} from '@oclif/core'

/** A name may be that of a command, or of a topic that holds several. */
const TASKS: [heading: string, names: string[]][] = [
  ['EVERY DAY', ['sync', 'watch', 'status', 'diff', 'pull', 'push', 'check']],
  ['START', ['clone', 'init', 'git', 'doctor', 'sandbox', 'autocomplete']],
  ['PUT THINGS RIGHT', ['resolve', 'undo', 'restore', 'log', 'blame']],
  ['SHOW AND SHARE', ['review', 'publish', 'render', 'layout', 'requirements', 'preview']],
  ['WORK ON THE SERVER DIRECTLY', ['project', 'document', 'element']],
]

export default class HelpByTask extends Help {
  protected override showRootHelp(): Promise<void> {
    const summaries = new Map([
      ...this.sortedTopics.map(({name, description}) => [name, description] as const),
      ...this.sortedCommands.map((command) => [command.id, this.summary(command)] as const),
    ])
    const width = Math.max(...TASKS.flatMap(([, names]) => names.map(({length}) => length)))
    this.log(`${this.formatRoot()}\n`)
    for (const [heading, names] of TASKS) {
      const rows = names.map((name) => [name.padEnd(width), summaries.get(name)])
      this.log(`${this.section(heading, this.renderList(rows, {indentation: 2, spacer: '\n'}))}\n`)
    }
    this.log(`Run '${this.config.bin} COMMAND --help' for a command's flags and examples.`)
    return Promise.resolve()
  }
}
