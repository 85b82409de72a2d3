import path from 'node:path'
import {Args, Flags} from '@oclif/core'
import {EXIT} from '../errors'
import {HOSTS} from '../hosts/api'
import {resultOfReview, reviewRange} from '../local/review'
import {html} from '../reports/review/html/html'
import {markdown} from '../reports/review/markdown'
import {FINDING_CODES} from '../reports/review/report'
import {sarif} from '../reports/review/sarif'
import {CODES} from '../sysml/validate/codes'
import {BaseCommand, serverFlags} from '../ui/command'
import {publishComment, publishRequest, publishViews} from '../ui/publishing'
import {count, jsonText} from '../ui/terminal'
import {writeWhole} from '../workspace/disk/stored-json'
import {checkUrl} from '../workspace/remote'
import {Workspace} from '../workspace/workspace'

export default class Review extends BaseCommand {
  static override summary =
    'Report what changed in the model between Git revisions, and what that affects. It needs no server.'
  static override examples = [
    '<%= config.bin %> review',
    '<%= config.bin %> review v1..v2 --format html -o review.html',
    '<%= config.bin %> review --comment github --fail-on broken-reference,lost-satisfy',
  ]
  static override args = {
    range: Args.string({
      description:
        'BASE, BASE..HEAD or BASE...HEAD. By default, from the merge base with the default branch to the working tree.',
    }),
  }
  static override flags = {
    url: serverFlags.url,
    remote: serverFlags.remote,
    format: Flags.option({
      options: ['markdown', 'html', 'json', 'sarif'] as const,
      default: 'markdown',
      description: 'How to write the report.',
    })(),
    output: Flags.string({char: 'o', description: 'Write it to this file.', helpValue: 'FILE'}),
    'fail-on': Flags.string({
      options: ['any', 'error', 'syntax', ...FINDING_CODES, ...CODES.keys()],
      helpValue: 'CODES',
      multiple: true,
      multipleNonGreedy: true,
      delimiter: ',',
      description: `Exit with 1 on these findings: any, error (any that is one), syntax, ${FINDING_CODES.join(', ')}, or a code of 'check', such as unresolved.`,
    }),
    'exit-code': Flags.boolean({description: 'Exit with 1 if the model has changed, or could not be compared.'}),
    comment: Flags.option({
      options: HOSTS,
      description: "Also keep the Markdown in one comment on the pipeline's pull or merge request.",
    })(),
    request: Flags.option({
      options: HOSTS,
      description:
        "Also keep a pull or merge request into the pipeline's branch, with the Markdown as its description.",
      dependsOn: ['request-branch'],
    })(),
    'request-branch': Flags.string({
      description: 'The branch that it is from.',
      helpValue: 'NAME',
      dependsOn: ['request'],
    }),
    pictures: Flags.boolean({
      description:
        'With --comment or --request, show the changed views there: from a branch on GitHub, from uploads on GitLab.',
    }),
    'pictures-branch': Flags.string({description: 'That branch.', helpValue: 'NAME', default: 'syson-pictures'}),
    'preview-url': Flags.string({description: "Link to this preview, which 'preview' prints.", helpValue: 'URL'}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Review)
    const workspace = await Workspace.open(process.cwd(), false)
    const reviewed = await reviewRange(workspace, args.range, this.linkOptions(flags))
    const report = {...reviewed.report, previewUrl: flags['preview-url'] ? checkUrl(flags['preview-url']) : undefined}
    const {findings, diagnostics} = report
    const prefix = flags.format === 'sarif' ? await workspace.git.ask('rev-parse', '--show-prefix') : ''
    const host = flags.comment ?? flags.request
    if (flags.pictures && !host) this.terminal.warn('--pictures needs --comment or --request.')
    const addresses =
      flags.pictures && host
        ? await publishViews(host, flags['pictures-branch'], report, this.terminal.warn)
        : undefined
    const description = markdown(report, addresses)
    const {views} = report
    const writers = {
      markdown: () => description,
      html: () => html(report),
      json: () => jsonText(resultOfReview(report), 2),
      sarif: () =>
        jsonText(
          sarif([...findings.filter(({code}) => !CODES.has(code)), ...reviewed.check()], this.config.version, {
            texts: reviewed.texts,
            pathOf: (file) => (prefix ?? '') + workspace.gitPath(file),
          }),
          2,
        ),
    }
    const text = (await writers[flags.json ? 'json' : flags.format]()).trimEnd()
    if (flags.output) await writeWhole(path.resolve(flags.output), `${text}\n`)
    else this.terminal.print(text)
    if (flags.comment) this.terminal.printError(await publishComment(flags.comment, description))
    if (flags.request && flags['request-branch'])
      this.terminal.printError(
        await publishRequest(flags.request, flags['request-branch'], reviewed.isSame ? undefined : description),
      )

    const failing = [...findings, ...diagnostics].filter(({code, severity}) =>
      flags['fail-on']?.some((wanted) => ['any', code, severity].includes(wanted)),
    )
    this.terminal.root = workspace.folder.root
    const hasChanged = report.changes.length + views.length + diagnostics.length > 0 || report.unreviewed
    if (flags['exit-code'] && hasChanged) process.exitCode = EXIT.refused
    if (failing.length === 0) return
    this.terminal.fail(`The review has ${count(failing.length, 'finding')} that --fail-on names.`, [], failing)
    process.exitCode = EXIT.refused
  }
}
