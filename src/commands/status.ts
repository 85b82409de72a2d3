import {Flags} from '@oclif/core'
import {status} from '../sync/status'
import {serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showLeftOut, showStatus} from '../ui/results'

export default class Status extends LinkedCommand {
  static override summary = 'List the files that have changed here or in SysON since the last sync.'
  static override examples = [
    '<%= config.bin %> status',
    '<%= config.bin %> status --why',
    '<%= config.bin %> status --remote staging --json',
  ]
  static override flags = {
    ...serverFlags,
    why: Flags.boolean({description: 'Say for each member that differs which side is newer, and why.'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Status)
    const link = await this.link(flags)
    const result = await status(link, {why: flags.why})
    this.report(result, () => {
      showStatus(this.terminal, link.project.name, result)
      showLeftOut(this.terminal, result.leftOut ?? [])
    })
  }
}
