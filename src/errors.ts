/** The errors that users see: each names its cause, the next steps and the exit code. */

export const EXIT = {refused: 1, usage: 2, invalid: 3, server: 4} as const

/** A finding about a place in a file. Lines and columns count from 1. */
export interface Diagnostic {
  severity: 'error' | 'warning'
  code: string
  message: string
  file: string
  line: number
  column: number
  /** The text of that line, for showing with a caret. */
  source?: string
}

/** A command to run and what it does, or a sentence. */
export type NextStep = string | [command: string, effect: string]

export class SyncError extends Error {
  constructor(
    readonly kind: keyof typeof EXIT,
    message: string,
    readonly nextSteps: NextStep[] = [],
    readonly diagnostics: Diagnostic[] = [],
  ) {
    super(message)
    this.name = 'SyncError'
  }

  get exitCode(): number {
    return EXIT[this.kind]
  }
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error)
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined
}

/** The fields that the JSON output promises. */
export function publicDiagnostic({severity, code, message, file, line, column}: Diagnostic): Diagnostic {
  return {severity, code, message, file, line, column}
}
