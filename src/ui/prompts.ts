/** Questions, which are asked only on a terminal. */
import {createInterface} from 'node:readline/promises'
import {openServer} from '../cookbook/target'
import {SyncError} from '../errors'
import type {LinkOptions} from '../sync/link/link'
import {plain, type Terminal} from './terminal'

/** Nothing when there is no terminal. */
export async function ask(terminal: Terminal, question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined
  terminal.stopProgress()
  const lines = createInterface({input: process.stdin, output: process.stderr})
  const answer = await lines.question(`${plain(question)} `).catch(() => '')
  lines.close()
  return answer.trim()
}

/** Returns the ID of the project that the user picks from the server's. */
export async function pickProject(terminal: Terminal, options: LinkOptions): Promise<string> {
  const projects = process.stdin.isTTY && process.stderr.isTTY ? await (await openServer(options)).listProjects() : []
  projects.forEach(({name}, at) => terminal.printError(`${String(at + 1).padStart(3)}  ${plain(name)}`))
  const picked = projects[0] && projects[Number(await ask(terminal, 'Which project? Give its number:')) - 1]
  if (picked) return picked.id
  throw new SyncError('usage', 'No project is named.', [
    ['syson-sync project list --url URL', 'see the names and IDs to choose from'],
  ])
}
