/**
 * Asks for the project's ZIP before the rest of the program is loaded, so that SysON builds it in the meantime. This is
 * a guess from an unchecked `.sysonrc`: the answer is used only if the command goes on to make the very same request.
 */
import {existsSync, readFileSync} from 'node:fs'
import path from 'node:path'
import {getAhead, UUID, zipPath} from '../syson/http'
import {CONFIG_FILES, STATE_FOLDER} from '../workspace/layout'
import {reserveLock} from '../workspace/lock'
import {chooseRemote} from '../workspace/remote'
import type {Config} from '../workspace/config'

function nearestConfig(folder: string): string | undefined {
  const file = CONFIG_FILES.map((name) => path.join(folder, name)).find((one) => existsSync(one))
  return file ?? (path.dirname(folder) === folder ? undefined : nearestConfig(path.dirname(folder)))
}

async function start(isWriting: boolean): Promise<(() => Promise<void>) | undefined> {
  const {SYSON_URL, SYSON_PROJECT, SYSON_TOKEN, SYSON_USER, SYSON_HEADERS} = process.env
  const file = nearestConfig(process.cwd())
  // A login goes nowhere on a guess.
  if (!file || SYSON_TOKEN || SYSON_USER || SYSON_HEADERS) return undefined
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

/** For a `status`, `pull` or `push` without server flags. Call the result when that is over. Faults are left to it. */
export function readAhead(command: string): Promise<(() => Promise<void>) | undefined> {
  return start(command !== 'status').catch(() => undefined)
}
