import {doctor} from '../sync/doctor'
import {BaseCommand, serverFlags} from '../ui/command'
import {plain} from '../ui/terminal'

export default class Doctor extends BaseCommand {
  static override summary = 'Check the connection, what syson-sync needs of the server, and the Git setup.'
  static override description =
    "It changes no element. It fetches the server's library afresh, so run it after an upgrade of SysON."
  static override examples = ['<%= config.bin %> doctor']
  static override flags = serverFlags

  async run(): Promise<void> {
    const {flags} = await this.parse(Doctor)
    const {checks, exitCode} = await doctor(this.linkOptions(flags))
    const {green, yellow, red} = this.terminal.colours
    this.report({checks}, () => {
      for (const {name, status, message, nextSteps} of checks) {
        this.terminal.print(
          `${{ok: green, warning: yellow, failed: red}[status](status.padEnd(8))}${name.padEnd(14)}${plain(message)}`,
        )
        for (const step of nextSteps)
          this.terminal.print(
            ' '.repeat(22) + plain(typeof step === 'string' ? step : `Run '${step[0]}' to ${step[1]}.`),
          )
      }
    })
    process.exitCode = exitCode
  }
}
