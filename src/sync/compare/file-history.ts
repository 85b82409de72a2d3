/** One file's past in Git, under every path that it is known to have had. */
import type {History, Revision} from '../../workspace/git/history'
import {pathsOf, type FileState, type Version} from './file-state'

export class FileHistory {
  private readonly paths: string[]

  constructor(
    readonly git: History,
    file: FileState,
    listedPath?: string,
  ) {
    const known = [...pathsOf(file), listedPath, file.document?.stamp?.path, ...file.journal.map(({path}) => path)]
    // A stamp is the server's word, and must not lead out of the model's folder.
    const isInside = (path: string): boolean => path.split('/').every((segment) => !['', '.', '..'].includes(segment))
    // On macOS, Git has a name composed that the disk may have decomposed.
    const paths = known.filter((path) => path !== undefined).flatMap((path) => [path, path.normalize('NFC')])
    this.paths = [...new Set(paths.filter(isInside))]
  }

  at(commit: string): Promise<Version | undefined> {
    return this.git.versionAt(commit, this.paths)
  }

  atEach(commits: string[]): Promise<(Version | undefined)[]> {
    return this.git.versionsAt(commits, this.paths)
  }

  /** Newest first, without those of the `excluded` commits' own histories. */
  async revisions(tip: string, excluded: string[] = []): Promise<Revision[]> {
    return this.paths.length > 0 ? this.git.revisions(this.paths, tip, excluded) : []
  }
}
