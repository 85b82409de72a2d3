import path from 'node:path'
import {Flags} from '@oclif/core'
import {setUpGit, undoGitSetup} from '../../local/git-setup'
import {BaseCommand} from '../../ui/command'
import {Workspace} from '../../workspace/workspace'

export default class GitSetup extends BaseCommand {
  static override summary = 'Make Git merge .sysml files by member, and name the element in each hunk of a diff.'
  static override description =
    'Commit the .gitattributes that it writes. The rest is local to the clone, so each colleague runs this once.'
  static override examples = ['<%= config.bin %> git setup --pre-commit', '<%= config.bin %> git setup --undo']
  static override flags = {
    'pre-commit': Flags.boolean({description: "Also run 'check' before each commit.", exclusive: ['undo']}),
    undo: Flags.boolean({description: 'Remove all of it again.'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(GitSetup)
    const workspace = await Workspace.open(process.cwd(), false)
    const command = [process.execPath, path.join(this.config.root, 'bin', 'run.js')]
    const setup = await (flags.undo ? undoGitSetup(workspace) : setUpGit(workspace, command, flags['pre-commit']))
    const done = `Git now merges .sysml files by member${setup.preCommit ? ', and checks them before each commit' : ''}. Commit .gitattributes.`
    this.report(setup, () => this.terminal.print(flags.undo ? 'Git treats .sysml files as plain text again.' : done))
  }
}
