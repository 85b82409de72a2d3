/** While SysON makes a ZIP there is time to compile the texts that its stamps are expected to hold. */
import type {Element} from '../../model/element'
import {compile, type Compilation, type PathOf} from '../../sysml/compile/compile'
import {languageOfPath} from '../../sysml/language/language'

export type Texts = readonly (readonly [key: string, text: string])[]

export interface Expectation {
  texts: Texts
  library: readonly Element[]
  pathOf?: PathOf
}

/** Compiling keeps the thread busy, so the request must have left by then. */
const DELAY_MS = 50

export class HeadStart {
  private ready: Compilation | undefined
  private readonly timer: NodeJS.Timeout

  constructor(private readonly expected: Expectation) {
    this.timer = setTimeout(() => (this.ready = compile(expected.texts, expected.library, expected.pathOf)), DELAY_MS)
  }

  /** What has not begun by now would save no time. */
  stop(): void {
    clearTimeout(this.timer)
  }

  /** The compilation, if it is ready and was made of just these. */
  take(texts: Texts, library: readonly Element[], pathOf: PathOf = (key) => key): Compilation | undefined {
    const {ready, expected} = this
    this.ready = undefined
    const isExpected = ([key, text]: Texts[number], at: number): boolean =>
      key === expected.texts[at]?.[0] &&
      text === expected.texts[at]?.[1] &&
      ready?.trees.get(key)?.root.language === languageOfPath(pathOf(key))
    const isSame = library === expected.library && texts.length === expected.texts.length && texts.every(isExpected)
    return isSame ? ready : undefined
  }
}
