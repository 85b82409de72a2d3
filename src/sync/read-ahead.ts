/**
 * Asks for the project's ZIP before the rest of the program is loaded, so that SysON builds it in the meantime. This is
 * a guess from unchecked input: the answer is used only if the command goes on to make the very same request.
 */
import {existsSync, readFileSync} from 'node:fs'
import path from 'node:path'
import {getAhead, UUID, zipPath} from '../syson/client/http'
import {CONFIG_FILES, STATE_FOLDER} from '../workspace/layout'
import {reserveLock} from '../workspace/lock'
import {checkUrl, chooseRemote} from '../workspace/remote'
import type {Config} from '../workspace/config'

/** To be called when the command is over, to give up what it has not used. */
type Finish = () => void | Promise<void>

function nearestConfig(folder: string): string | undefined {
  const file = CONFIG_FILES.map((name) => path.join(folder, name)).find((one) => existsSync(one))
  return file ?? (path.dirname(folder) === folder ? undefined : nearestConfig(path.dirname(folder)))
}

async function forLinked(isWriting: boolean): Promise<Finish | undefined> {
  const {SYSON_URL, SYSON_PROJECT} = process.env
  const file = nearestConfig(process.cwd())
  if (!file) return undefined
  const config = JSON.parse(readFileSync(file, 'utf8')) as Config
  const {url, project} = chooseRemote(config, {url: SYSON_URL || undefined, project: SYSON_PROJECT || undefined})
  if (!UUID.test(project)) return undefined
  // A ZIP from before the lock could be older than what another process records in the meantime.
  const unlock = isWriting ? await reserveLock(path.join(path.dirname(file), STATE_FOLDER)) : undefined
  if (isWriting && !unlock) return undefined
  const cancel = await getAhead(url + zipPath(project))
  return async () => {
    cancel()
    await unlock?.()
  }
}

async function start([command, ...rest]: string[]): Promise<Finish | undefined> {
  if (command !== 'clone') return rest.length === 0 ? forLinked(command !== 'status') : undefined
  const [url = '', project = ''] = rest
  return UUID.test(project) ? getAhead(checkUrl(url) + zipPath(project)) : undefined
}

/** `argv` is that of a `status`, `pull`, `push` or `clone`. What is wrong with it is left for the command to say. */
export async function readAhead(argv: string[]): Promise<Finish | undefined> {
  const {SYSON_TOKEN, SYSON_USER, SYSON_HEADERS} = process.env
  const words = argv.filter((word) => word !== '--json')
  // A login goes nowhere on a guess, and a flag takes oclif to understand.
  if (SYSON_TOKEN || SYSON_USER || SYSON_HEADERS || words.some((word) => word.startsWith('-'))) return undefined
  return start(words).catch(() => undefined)
}
