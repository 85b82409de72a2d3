/** A name that a branch uses may have been renamed on the branch that it is compared with. Git's history tells. */
import {renameHint} from '../reports/review/faults'
import type {Finding} from '../reports/review/report'
import {textChanges} from '../sysml/changes'
import {languageOfPath} from '../sysml/language/language'
import {writeName} from '../sysml/language/quoting'
import {MODEL_FILE} from '../workspace/disk/safe-path'
import type {Workspace} from '../workspace/workspace'

const LIMITS = {names: 10, commits: 3, files: 5, since: '1.year'}

async function renameOf(workspace: Workspace, commit: string, name: string): Promise<string | undefined> {
  const {git} = workspace
  const search = [`-n${LIMITS.commits}`, `--since=${LIMITS.since}`, '--format=%H', '--no-merges', `-S${name}`]
  const log = await git.ask('log', ...search, commit, '--', workspace.gitPath('') || '.')
  for (const one of log ? log.split('\n') : []) {
    const files = await git.ask('diff', '--name-only', '--relative', '-z', `-S${name}`, `${one}~`, one)
    for (const file of (files ?? '')
      .split('\0')
      .filter((path) => MODEL_FILE.test(path))
      .slice(0, LIMITS.files)) {
      const [before = '', after = ''] = await Promise.all(
        [`${one}~`, one].map((at) => git.ask('show', `${at}:./${file}`)),
      )
      const renamed = textChanges(before, after, languageOfPath(file)).find(
        ({change, from}) => change === 'renamed' && `::${from}`.endsWith(`::${writeName(name)}`),
      )
      if (renamed) return renamed.name
    }
  }
  return undefined
}

export async function withFormerNames(workspace: Workspace, commit: string, findings: Finding[]): Promise<Finding[]> {
  const names = [...new Set(findings.flatMap(({missing}) => missing?.at(-1) ?? []))].slice(0, LIMITS.names)
  const renames = new Map(
    await Promise.all(names.map(async (name) => [name, await renameOf(workspace, commit, name)] as const)),
  )
  return findings.map((finding) => {
    const name = finding.missing?.at(-1) ?? ''
    const renamed = renames.get(name)
    return renamed ? {...finding, message: finding.message + renameHint(name, renamed)} : finding
  })
}
