/** The commits of a range, each with the files in which it differs from each of its parents. */
import type {Git} from './git'

/** A missing blob is a file that is not there. The path counts from where Git runs. */
export interface ChangedFile {
  path: string
  before?: string
  after?: string
}

export interface GraphCommit {
  id: string
  /** ISO 8601, in the author's own time zone. */
  date: string
  author: string
  message: string
  /** A first commit has one with no ID, against which every file is new. */
  parents: {id?: string; files: ChangedFile[]}[]
}

const RAW_LINE = /^:(\d+) (\d+) (\w+) (\w+) /

function blobOf(mode = '', id = ''): string | undefined {
  return mode.startsWith('100') ? id : undefined
}

/** One list for each line of input. */
function readDiffs(output: string): ChangedFile[][] {
  const diffs: ChangedFile[][] = []
  const fields = output.split('\0')
  for (let at = 0; at < fields.length - 1; at++) {
    const [line, oldMode, newMode, oldId, newId] = RAW_LINE.exec(fields[at] ?? '') ?? []
    if (line)
      diffs.at(-1)?.push({path: fields[++at] ?? '', before: blobOf(oldMode, oldId), after: blobOf(newMode, newId)})
    else diffs.push([])
  }
  return diffs
}

/** Children before their parents, and otherwise newest first. `without` leaves out a commit and all that it descends from. */
export async function readGraph(git: Git, tip: string, without?: string): Promise<GraphCommit[]> {
  const format = ['-z', '--date-order', '--no-show-signature', '--format=%H %P%n%aI%n%aN%n%B']
  const log = await git.run('log', ...format, tip, ...(without ? [`^${without}`] : []), '--')
  const commits = log
    .split('\0')
    .filter(Boolean)
    .map((entry) => {
      const [ids = '', date = '', author = '', ...message] = entry.split('\n')
      const [id = '', ...parents] = ids.trim().split(' ')
      return {id, date, author, message: message.join('\n'), parents: parents.length > 0 ? parents : [undefined]}
    })
  const pairs = commits.flatMap(({id, parents}) => parents.map((parent) => (parent ? `${id} ${parent}` : id)))
  const options = ['--stdin', '-r', '-z', '--raw', '--root', '--always', '--relative', '--no-renames', '--no-abbrev']
  const diffs = (pairs.length > 0 ? readDiffs(await git.answer(['diff-tree', ...options], pairs)) : []).reverse()
  return commits.map((commit) => ({...commit, parents: commit.parents.map((id) => ({id, files: diffs.pop() ?? []}))}))
}
