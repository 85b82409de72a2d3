import {Args} from '@oclif/core'
import {EXIT} from '../../errors'
import {mergeFiles} from '../../sync/merge-files'
import {BaseCommand} from '../../ui/command'

export default class GitMerge extends BaseCommand {
  static override hidden = true
  static override summary = "The merge driver that 'git setup' installs."
  static override args = {
    base: Args.string({required: true, description: 'The common ancestor.'}),
    ours: Args.string({required: true, description: 'Our version, which the result replaces.'}),
    theirs: Args.string({required: true, description: 'Their version.'}),
  }

  async run(): Promise<void> {
    const {args} = await this.parse(GitMerge)
    const conflicts = await mergeFiles(args.base, args.ours, args.theirs)
    this.report({conflicts}, () => undefined)
    if (conflicts > 0) process.exitCode = EXIT.refused
  }
}
