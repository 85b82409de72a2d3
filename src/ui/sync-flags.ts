/** The flags that `sync` shares with `pull` and with `push`. */
import {Flags} from '@oclif/core'
import type {PushOptions} from '../sync/link/push-options'
import type {PullOptions} from '../sync/pull/pull'

export const pullFlags = {
  ours: Flags.boolean({description: 'Settle conflicts by keeping your side.', exclusive: ['theirs']}),
  theirs: Flags.boolean({
    description: "Settle conflicts by keeping SysON's side, and accept a pull that was held back.",
  }),
  commit: Flags.boolean({description: 'Commit the pulled files, with a message that lists the changes.'}),
}

export const pushFlags = {
  'skip-invalid': Flags.boolean({description: 'Leave out the statements that have syntax errors.'}),
  'allow-diagram-loss': Flags.boolean({description: 'Delete a diagram whose view or file is deleted.'}),
  draw: Flags.boolean({description: 'Make and lay out a diagram for each view that has none.'}),
  'send-libraries': Flags.boolean({description: 'Send the kept text of each published library that the server lacks.'}),
  strict: Flags.boolean({description: 'Refuse if any name does not resolve.'}),
}

type Given<T> = Record<keyof T, boolean>

export function pullOptions({ours, theirs, commit}: Given<typeof pullFlags>): PullOptions {
  return {prefer: ours ? 'ours' : theirs ? 'theirs' : undefined, commit}
}

export function pushOptions(flags: Given<typeof pushFlags>): PushOptions {
  const {strict, draw} = flags
  return {
    skipInvalid: flags['skip-invalid'],
    allowDiagramLoss: flags['allow-diagram-loss'],
    sendLibraries: flags['send-libraries'],
    strict,
    draw,
  }
}
