/** The lock in `.syson/`, which lets one process at a time write in a workspace. */
import {readFile, rm, writeFile} from 'node:fs/promises'
import {hostname} from 'node:os'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {lock} from 'proper-lockfile'
import {codeOf, SyncError} from '../../errors'

const WAIT_MS = 60_000
const STALE_MS = 45_000

type Release = () => Promise<void>

const lockIn = (folder: string): string => path.join(folder, 'lock')
const ownerIn = (folder: string): string => path.join(folder, 'lock-owner')

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) !== 'ESRCH'
  }
}

async function tryLock(folder: string): Promise<Release | undefined> {
  // A lock that was taken from us for being stale does no harm to the server, whose guard still holds.
  const options = {lockfilePath: lockIn(folder), stale: STALE_MS, onCompromised: () => undefined}
  const unlock = await lock(folder, options).catch((error: unknown) => {
    if (codeOf(error) !== 'ELOCKED') throw error
  })
  if (!unlock) return undefined
  const release = async (): Promise<void> => {
    await rm(ownerIn(folder), {force: true})
    await unlock().catch(() => undefined)
  }
  await writeFile(ownerIn(folder), `${hostname()} ${process.pid}`).catch(async (error: unknown) => {
    await release()
    throw error
  })
  return release
}

async function acquire(folder: string, onWait: () => void): Promise<Release> {
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await sleep(100)) {
    const release = await tryLock(folder)
    if (release) return release
    const [host, pid] = (await readFile(ownerIn(folder), 'utf8').catch(() => '')).split(' ')
    if (host !== hostname() || isRunning(Number(pid))) onWait()
    else
      await rm(ownerIn(folder)).then(
        () => rm(lockIn(folder), {recursive: true, force: true}),
        () => undefined,
      )
  }
  throw new SyncError('refused', 'Another syson-sync process is at work in this folder.', [
    'Wait for it to finish, then run this again.',
  ])
}

export async function withLock<T>(folder: string, work: () => Promise<T>, onWait: () => void): Promise<T> {
  const release = await acquire(folder, onWait)
  try {
    return await work()
  } finally {
    await release()
  }
}
