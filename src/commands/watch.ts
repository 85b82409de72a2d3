import {Flags} from '@oclif/core'
import {publicDiagnostic} from '../errors'
import {watch, type WatchEvent} from '../sync/watch/watch'
import {interruption, serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {showDeletions, showPull, showPush} from '../ui/results'
import {plain} from '../ui/terminal'

export default class Watch extends LinkedCommand {
  static override summary = 'Push every save, until Ctrl-C.'
  static override description =
    'It holds back, and says why, while a push would be refused, and waits for a server that is away. With --json it writes a line for each event.'
  static override examples = ['<%= config.bin %> watch', '<%= config.bin %> watch --pull']
  static override flags = {
    ...serverFlags,
    pull: Flags.boolean({description: 'Also bring edits made in SysON into the files.'}),
    draw: Flags.boolean({description: 'Make and lay out a diagram for each view that has none.'}),
    poll: Flags.boolean({
      description: 'Look for saves every half second. Use it on a network share, which may not tell of them.',
    }),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Watch)
    const signal = interruption()
    const link = await this.link(flags)
    const onEvent = (event: WatchEvent): void => {
      if (!flags.json) this.show(event)
      else
        this.terminal.printJson(
          'diagnostics' in event ? {...event, diagnostics: event.diagnostics.map(publicDiagnostic)} : event,
        )
      this.terminal.forgetWarnings()
    }
    await watch(
      {...link, reporter: {warn: this.terminal.warn, progress: () => undefined}},
      {pull: flags.pull, draw: flags.draw, pollFiles: flags.poll, signal, onEvent},
    )
  }

  private show(event: WatchEvent): void {
    if (event.event === 'ready')
      this.terminal.print(plain(`Watching ${event.root} for ${event.project}. Ctrl-C ends it.`))
    else if (event.event === 'pushed') showPush(this.terminal, event)
    else if (event.event === 'pulled') showPull(this.terminal, event)
    else
      this.terminal.fail(
        event.message,
        event.event === 'error' ? ['The watch goes on, and will try again.'] : event.nextSteps,
        event.diagnostics,
      )
    if (event.event === 'pushed' || event.event === 'pulled') showDeletions(this.terminal, event)
  }
}
