import {Flags} from '@oclif/core'
import {preview} from '../sync/preview'
import {serverFlags} from '../ui/command'
import {LinkedCommand} from '../ui/linked-command'
import {plain} from '../ui/terminal'

export default class Preview extends LinkedCommand {
  static override summary = 'Give this branch a SysON project of its own, diagrams and all, and print its link.'
  static override description =
    'Running it again updates the same preview. The linked project and the manifest stay as they are.'
  static override examples = ['<%= config.bin %> preview', '<%= config.bin %> preview --branch bigger-wheels --delete']
  static override flags = {
    ...serverFlags,
    branch: Flags.string({
      description: 'The name of the branch, where none is checked out, as in CI.',
      helpValue: 'NAME',
    }),
    delete: Flags.boolean({description: "Delete the branch's preview."}),
    'missing-ok': Flags.boolean({description: 'With --delete, succeed if the branch has none.', dependsOn: ['delete']}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Preview)
    const result = await preview(await this.link(flags), {...flags, missingOk: flags['missing-ok']})
    this.report(result, () =>
      this.terminal.print(
        plain(result.deleted ? `Deleted ${result.name}.` : result.url || 'This branch has no preview.'),
      ),
    )
  }
}
