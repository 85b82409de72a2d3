import {Args, Flags} from '@oclif/core'
import {EXIT} from '../../errors'
import {mergeFiles} from '../../local/merge-files'
import {BaseCommand} from '../../ui/command'

export default class GitMerge extends BaseCommand {
  static override hidden = true
  static override summary = "The merge driver that 'git setup' installs."
  static override args = {
    base: Args.string({required: true, description: 'The common ancestor.'}),
    ours: Args.string({required: true, description: 'Our version, which the result replaces.'}),
    theirs: Args.string({required: true, description: 'Their version.'}),
  }

  static override flags = {
    'marker-size': Flags.integer({description: 'The length of a conflict marker.', min: 1}),
    style: Flags.string({description: "Git's merge.conflictStyle."}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(GitMerge)
    const markers = {size: flags['marker-size'], showsBase: flags.style?.endsWith('diff3')}
    const conflicts = await mergeFiles(args.base, args.ours, args.theirs, markers, this.terminal.warn)
    this.report({conflicts}, () => undefined)
    if (conflicts > 0) process.exitCode = EXIT.refused
  }
}
