/** What every command shares: `--json`, the terminal, and errors as a sentence, next steps and an exit code. */
import {Args, Command, Errors, Flags} from '@oclif/core'
import {codeOf, messageOf, publicDiagnostic, SyncError} from '../errors'
import type {LinkOptions} from '../sync/link/link'
import {Workspace} from '../workspace/workspace'
import {Terminal} from './terminal'

const seconds = Flags.custom<number>({
  parse: (text) => {
    if (Number(text) > 0 && Number(text) <= 86_400) return Promise.resolve(Number(text))
    throw new Errors.CLIError(`Expected a number of seconds, up to 86400, but got "${text}".`)
  },
})

export const serverFlags = {
  url: Flags.string({
    env: 'SYSON_URL',
    description: 'The address of the SysON server.',
    helpValue: 'URL',
    helpGroup: 'SERVER',
  }),
  project: Flags.string({
    env: 'SYSON_PROJECT',
    description: "The project's name or ID.",
    helpValue: 'PROJECT',
    helpGroup: 'SERVER',
  }),
  remote: Flags.string({description: 'A named remote from .sysonrc.', helpValue: 'NAME', helpGroup: 'SERVER'}),
  timeout: seconds({
    description: 'How long to wait for each request. 120 by default.',
    helpValue: 'SECONDS',
    helpGroup: 'SERVER',
  }),
}

export const pathArgs = {
  paths: Args.string({description: 'Files or folders. All model files by default.', multiple: true}),
}

export interface ServerFlags {
  url?: string
  project?: string
  remote?: string
  timeout?: number
}

function explained(error: unknown, command: string): SyncError {
  if (error instanceof SyncError) return error
  if (error instanceof Errors.CLIError) {
    return new SyncError('usage', error.message.replace(/\nSee more help.*/s, ''), [
      [`syson-sync ${command} --help`, 'see how it is used'],
    ])
  }
  if (/^E[A-Z]+$/.test(codeOf(error) ?? ''))
    return new SyncError('usage', `${messageOf(error)}.`, ['Check that file or folder, then run this again.'])
  return new SyncError('refused', `syson-sync stopped on a fault of its own: ${messageOf(error)}.`, [
    'Please report it, with the output of a run with SYSON_DEBUG=1.',
  ])
}

export abstract class BaseCommand extends Command {
  static override baseFlags = {json: Flags.boolean({description: 'Write the result as JSON.'})}

  protected readonly terminal = new Terminal()

  protected linkOptions({url, project, remote, timeout}: ServerFlags): LinkOptions {
    return {
      url: url || undefined,
      project: project || undefined,
      remote,
      timeoutSeconds: timeout,
      reporter: this.terminal,
    }
  }

  /** For a command that has no link, which would tell where the model's folder is. */
  protected async showPathsFromHere(): Promise<void> {
    this.terminal.root = (await Workspace.open(process.cwd(), false)).folder.root
  }

  /** Writes `result` as JSON if that was asked for, and otherwise calls `show`. */
  protected report(result: unknown, show: () => void): void {
    if (this.argv.includes('--json')) this.terminal.printJson(result, 2)
    else show()
  }

  protected override catch(thrown: unknown): Promise<void> {
    const {message, nextSteps, diagnostics, exitCode} = explained(thrown, this.id?.replaceAll(':', ' ') ?? '')
    this.terminal.stopProgress()
    this.terminal.fail(message, nextSteps, diagnostics)
    if (process.env.SYSON_DEBUG && thrown instanceof Error) this.terminal.printError(thrown.stack ?? '')
    if (this.argv.includes('--json'))
      this.terminal.printJson({error: {message, nextSteps, exitCode}, diagnostics: diagnostics.map(publicDiagnostic)})
    process.exitCode = exitCode
    return Promise.resolve()
  }

  protected override finally(): Promise<void> {
    this.terminal.stopProgress()
    return Promise.resolve()
  }
}

/** Aborts on Ctrl-C. A second one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => (controller.signal.aborted ? process.exit(130) : controller.abort()))
  return controller.signal
}
