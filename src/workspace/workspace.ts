/** A folder that is linked to SysON: its configuration, its model files, its state and its repository. */
import path from 'node:path'
import {SyncError} from '../errors'
import {findConfig, type Config, type FoundConfig} from './config'
import {DEFAULT_DIAGRAMS, DiagramFolder} from './diagram-folder'
import {KERML_FILE, MODEL_FILE, SYSML_FILE} from './disk/safe-path'
import {Folder} from './folder'
import {Git} from './git/git'
import {History} from './git/history'
import {CONFIG_FILE, MANIFEST_FILE} from './layout'
import {LibraryFolders} from './libraries'
import {StateFolder} from './state'

export class Workspace {
  /** The folder that holds the configuration. */
  readonly directory: string
  readonly config: Config
  readonly folder: Folder
  /** The KerML files, if they are not switched on. They then only lend their names. */
  readonly unsyncedKerml: Folder | undefined
  readonly libraries: LibraryFolders
  /** Missing unless diagram files are switched on. */
  readonly diagrams: DiagramFolder | undefined
  readonly state: StateFolder
  readonly git: Git

  constructor({file, config}: FoundConfig) {
    this.directory = path.dirname(file)
    this.config = config
    const root = path.resolve(this.directory, config.root ?? '.')
    if (new Folder(this.directory).relative(root) === undefined) {
      throw new SyncError('usage', `The root "${config.root}" lies outside ${this.directory}.`, [
        `Name a folder inside it, or move ${CONFIG_FILE} up.`,
      ])
    }
    this.libraries = new LibraryFolders(root, this.directory, config.libraries ?? [])
    this.folder = new Folder(root, this.directory, config.kerml ? MODEL_FILE : SYSML_FILE, this.libraries.holds)
    this.unsyncedKerml = config.kerml ? undefined : new Folder(root, this.directory, KERML_FILE, this.libraries.holds)
    this.diagrams = config.diagrams ? new DiagramFolder(root, this.directory, config.diagrams) : undefined
    this.state = new StateFolder(this.directory)
    this.git = new Git(this.directory)
  }

  /** `isLinkNeeded` is false when the project is given in another way, or none is needed. */
  static async open(cwd: string, isLinkNeeded = true): Promise<Workspace> {
    const found = await findConfig(cwd)
    if (found ?? !isLinkNeeded) return new Workspace(found ?? {file: path.resolve(cwd, CONFIG_FILE), config: {}})
    throw new SyncError(
      'usage',
      `This folder is not linked to a SysON project: there is no ${CONFIG_FILE} here or above.`,
      [
        ['syson-sync init --url URL --project PROJECT', 'link this folder'],
        ['syson-sync clone URL PROJECT', 'get a project into a new folder'],
      ],
    )
  }

  /** A model file's path as Git takes it. */
  gitPath(file: string): string {
    return path.relative(this.directory, this.folder.absolute(file)).split(path.sep).join('/')
  }

  /** From the model's root, as the paths of model files count. */
  get manifestPath(): string {
    return path.relative(this.folder.root, path.join(this.directory, MANIFEST_FILE)).split(path.sep).join('/')
  }

  /** The same folder as if diagram files were switched on. */
  withDiagramFolder(): Workspace {
    return new Workspace({
      file: path.join(this.directory, CONFIG_FILE),
      config: {...this.config, diagrams: DEFAULT_DIAGRAMS},
    })
  }

  history(): History {
    return new History(this.git, this.gitPath(''))
  }

  /** A test for the files that a user's path arguments mean. With none, that is all of them. */
  selection(cwd: string, names: readonly string[], known: readonly string[]): (file: string) => boolean {
    const {diagrams} = this
    const covers = (prefix: string, file: string): boolean =>
      prefix === '' || file === prefix || file.startsWith(`${prefix}/`)
    const prefixes = names.map((name) => {
      const absolute = path.resolve(cwd, name)
      const prefix = new Folder(absolute).relative(this.folder.root) === undefined ? this.folder.relative(absolute) : ''
      if (prefix === '' || (prefix !== undefined && known.some((file) => covers(prefix, file)))) return prefix
      if (prefix !== undefined && diagrams && (covers(prefix, diagrams.path) || diagrams.holds(prefix))) return prefix
      throw new SyncError('usage', `${name} is not a model file or a folder of them.`, [
        'Check its spelling, and that it lies in the model folder and is not ignored.',
      ])
    })
    return (file) => prefixes.length === 0 || prefixes.some((prefix) => covers(prefix, file))
  }
}
