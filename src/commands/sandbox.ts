import {once} from 'node:events'
import {readFile} from 'node:fs/promises'
import {Flags} from '@oclif/core'
import {messageOf, SyncError} from '../errors'
import {readLibraryZip} from '../sandbox/library-zip'
import {NOTICE} from '../sandbox/rest'
import {startSandbox} from '../sandbox/sandbox'
import {BaseCommand, interruption} from '../ui/command'
import {plain} from '../ui/terminal'

async function loading<T>(file: string, what: string, load: (bytes: Buffer) => Promise<T>): Promise<T> {
  try {
    return await load(await readFile(file))
  } catch (error) {
    throw new SyncError('usage', `Cannot load ${file}: ${messageOf(error).replace(/\.$/, '')}.`, [`Give ${what}.`])
  }
}

export default class Sandbox extends BaseCommand {
  static override summary = 'Run a small stand-in for SysON on this machine, to try the tool with.'
  static override description = NOTICE
  static override examples = [
    '<%= config.bin %> sandbox',
    '<%= config.bin %> sandbox --port 9090 --import Batmobile.zip',
  ]
  static override flags = {
    port: Flags.integer({
      description: 'The port on 127.0.0.1; 0 takes any free one.',
      default: 8080,
      min: 0,
      max: 65_535,
      helpValue: 'N',
    }),
    import: Flags.string({description: 'A project ZIP from SysON to start with.', multiple: true, helpValue: 'ZIP'}),
    library: Flags.string({description: "A recorded library, in place of the sandbox's tiny one.", helpValue: 'ZIP'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Sandbox)
    const signal = interruption()
    const library = flags.library
      ? await loading(flags.library, 'a ZIP with an index.json and a JSON file for each document', readLibraryZip)
      : undefined
    const sandbox = await startSandbox({port: flags.port, library})
    try {
      const projects: {id: string; name: string}[] = []
      for (const file of flags.import ?? []) {
        projects.push(await loading(file, 'a project ZIP that SysON made', (bytes) => sandbox.importProject(bytes)))
      }
      if (flags.json) this.terminal.printJson({url: sandbox.url, projects})
      else
        this.terminal.print(
          plain(
            [
              `Listening on ${sandbox.url}. Ctrl-C ends it.`,
              NOTICE,
              ...projects.map(({name}) => `Imported ${name}.`),
            ].join('\n'),
          ),
        )
      if (!signal.aborted) await once(signal, 'abort')
    } finally {
      await sandbox.close()
    }
  }
}
