/** Results go to stdout; progress and warnings go to stderr. */
import path from 'node:path'
import type {Ora} from 'ora'
import colours from 'picocolors'
import type {Diagnostic, NextStep} from '../errors'

/** More warnings than this would scroll the result away. */
const MAX_WARNINGS = 20
const MAX_SOURCE_WIDTH = 160

export type Colours = ReturnType<typeof colours.createColors>

/** Text from a server or a file, with nothing left in it that a terminal would obey. */
export function plain(text: string): string {
  return text.replace(/[^\n\t\P{Cc}]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')
}

export function jsonText(value: unknown, indent?: number): string {
  // JSON leaves these control characters unescaped, and some terminals act on them.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(value, undefined, indent).replace(/[\u007f-\u009f]/g, escape)
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

function coloursFor(stream: NodeJS.WriteStream): Colours {
  return colours.createColors(stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb')
}

export class Terminal {
  readonly colours = coloursFor(process.stdout)
  /** The folder that model paths count from. They are shown from the working directory, so that they can be opened. */
  root = process.cwd()
  private readonly errorColours = coloursFor(process.stderr)
  private spinner: Ora | undefined
  private activity: string | undefined
  private readonly warned = new Set<string>()

  /** `line` must be plain already, apart from its colours. */
  print(line: string): void {
    this.stopProgress()
    process.stdout.write(`${line}\n`)
  }

  printJson(value: unknown, indent?: number): void {
    this.print(jsonText(value, indent))
  }

  shown(file: string): string {
    return plain(path.relative(process.cwd(), path.join(this.root, file)))
  }

  readonly progress = (activity: string): void => {
    if (!process.stderr.isTTY) return
    this.activity = plain(activity)
    void import('ora').then(({default: ora}) => {
      if (this.activity === undefined) return
      this.spinner ??= ora({
        stream: process.stderr,
        discardStdin: false,
        isEnabled: true,
        color: undefined,
      })
      this.spinner.start(this.activity).render()
    })
  }

  readonly warn = (warning: Diagnostic | string): void => {
    const text =
      typeof warning === 'string'
        ? `${this.errorColours.yellow('Warning:')} ${plain(warning)}`
        : this.diagnostic(warning, this.errorColours, false)
    if (this.warned.has(text)) return
    if (this.warned.add(text).size <= MAX_WARNINGS || typeof warning === 'string' || warning.code !== 'unresolved')
      this.printError(text)
    else if (this.warned.size === MAX_WARNINGS + 1)
      this.printError("More names do not resolve: 'syson-sync check' lists them all.")
  }

  /** Lets a warning be given again, as `watch` does for each push. */
  forgetWarnings(): void {
    this.warned.clear()
  }

  fail(message: string, nextSteps: NextStep[], diagnostics: Diagnostic[] = []): void {
    for (const diagnostic of diagnostics) this.printError(this.diagnostic(diagnostic, this.errorColours))
    this.printError(this.errorColours.red(plain(message)))
    const width = Math.max(...nextSteps.map((step) => (typeof step === 'string' ? 0 : step[0].length)))
    for (const step of nextSteps) {
      this.printError(
        `  ${typeof step === 'string' ? plain(step) : `${this.errorColours.bold(plain(step[0]).padEnd(width))}   ${step[1]}`}`,
      )
    }
  }

  diagnostic(
    {severity, message, file, line, column, source}: Diagnostic,
    paint = this.colours,
    withSource = true,
  ): string {
    const colour = severity === 'error' ? paint.red : paint.yellow
    const head = `${paint.bold(`${this.shown(file)}:${line}:${column}:`)} ${colour(`${severity}:`)} ${plain(message)}`
    if (!withSource || source === undefined) return head
    const start = source.length > MAX_SOURCE_WIDTH ? Math.max(0, column - MAX_SOURCE_WIDTH / 2) : 0
    const excerpt = plain(source.slice(start, start + MAX_SOURCE_WIDTH))
    const margin = excerpt.slice(0, column - 1 - start).replace(/[^\t]/gu, ' ')
    return `${head}\n  ${line} | ${excerpt}\n  ${' '.repeat(String(line).length)} | ${margin}${colour('^')}`
  }

  printError(line: string): void {
    this.spinner?.clear()
    process.stderr.write(`${line}\n`)
  }

  stopProgress(): void {
    this.activity = undefined
    this.spinner?.stop()
  }
}
