/** What a user can ask of a push. */
export interface PushOptions {
  /** Files or folders, from the link's `cwd`. All files if empty. */
  paths?: string[]
  dryRun?: boolean
  /** Make SysON equal to the files, and break references if that takes it. */
  force?: boolean
  /** Apply this side's changes on top of SysON's, and leave the working tree as it is. */
  merge?: boolean
  skipInvalid?: boolean
  allowDiagramLoss?: boolean
  /** Refuse for any unresolved name. */
  strict?: boolean
  /** Make a diagram for each view that has none and is typed by a standard view definition. */
  draw?: boolean
  /** Send the kept text of each published library that the server does not have. */
  sendLibraries?: boolean
}
