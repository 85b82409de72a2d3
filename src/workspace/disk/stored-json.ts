/** The JSON files that syson-sync keeps. Each carries the version of its format. */
import {randomUUID} from 'node:crypto'
import {mkdir, open, readFile, rename, rm, stat} from 'node:fs/promises'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {z} from 'zod'
import {decode} from '../../decode'
import {codeOf, messageOf, SyncError} from '../../errors'

const IN_USE_DELAYS_MS = [20, 50, 100, 200, 400, 800, 1600]
const CLOSE_IT = 'Close it in the program that has it open'

/** On Windows a file cannot be replaced or removed, and may not even be read, while another program has it open. */
function mayBeInUse(error: unknown): boolean {
  return ['EBUSY', 'EPERM', 'EACCES'].includes(codeOf(error) ?? '')
}

/** Waits a few seconds for an editor, a virus scanner or the indexer to let go of a file. */
export async function whenFree<T>(work: () => Promise<T>): Promise<T> {
  for (const delay of IN_USE_DELAYS_MS) {
    try {
      return await work()
    } catch (error) {
      if (!mayBeInUse(error)) throw error
      await sleep(delay)
    }
  }
  return work()
}

export async function readIfExists(file: string): Promise<Buffer | undefined> {
  try {
    return await whenFree(() => readFile(file))
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined
    throw new SyncError('usage', `Cannot read ${file}: ${messageOf(error)}.`, [
      mayBeInUse(error)
        ? `${CLOSE_IT}, or check that you may read it.`
        : 'Check that it is a file, and that you may read it.',
    ])
  }
}

export function renameSoon(from: string, to: string): Promise<void> {
  return whenFree(() => rename(from, to))
}

/** Writes all of it or none of it, making the folder if need be. */
export async function writeWhole(file: string, content: string | Buffer): Promise<void> {
  // Not write-file-atomic: on a full disk it takes a short write for a whole one, and puts the stump in place.
  const temporary = path.join(path.dirname(file), `.${path.basename(file)}.${randomUUID().slice(0, 8)}.tmp`)
  try {
    await mkdir(path.dirname(file), {recursive: true})
    const mode = (await stat(file).catch(() => undefined))?.mode
    const handle = await open(temporary, 'wx')
    try {
      if (mode !== undefined) await handle.chmod(mode)
      await handle.writeFile(content)
      await handle.sync()
    } finally {
      await handle.close()
    }
    await renameSoon(temporary, file)
  } catch (error) {
    await rm(temporary, {force: true}).catch(() => undefined)
    const usual = mayBeInUse(error)
      ? `${CLOSE_IT}, or check that you may write there`
      : 'Check that you may write there'
    const next = codeOf(error) === 'ENOSPC' ? 'Free some disk space' : usual
    throw new SyncError('usage', `Cannot write ${file}: ${messageOf(error)}.`, [
      `${next}, then run this again. The file is as it was.`,
    ])
  }
}

export function refuseNewer(file: string, value: unknown, supported: number): void {
  const version = z.object({version: z.number()}).safeParse(value).data?.version ?? 0
  if (version <= supported) return
  throw new SyncError('usage', `${file} was written by a newer syson-sync (format version ${version}).`, [
    'Upgrade syson-sync, then run this again.',
  ])
}

/** Nothing if the file does not exist. `repair` tells the user what to do about a damaged one. */
export async function readJson<T>(
  file: string,
  version: number,
  schema: z.ZodType<T>,
  repair: string,
): Promise<T | undefined> {
  const bytes = await readIfExists(file)
  if (!bytes) return undefined
  let value: unknown
  try {
    value = JSON.parse(decode(bytes).text)
  } catch {
    throw new SyncError('usage', `${file} is damaged: it is not JSON.`, [repair])
  }
  refuseNewer(file, value, version)
  const result = schema.safeParse(value)
  if (result.success) return result.data
  throw new SyncError('usage', `${file} is damaged: "${result.error.issues[0]?.path.join('.')}" is missing or wrong.`, [
    repair,
  ])
}

export async function writeJson(file: string, value: unknown): Promise<void> {
  const text = `${JSON.stringify(value, null, 2)}\n`
  const current = await readIfExists(file)
  if (current?.toString('utf8').replaceAll('\r\n', '\n') !== text) await writeWhole(file, text)
}
