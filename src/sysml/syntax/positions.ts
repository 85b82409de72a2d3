/** Offsets as lines and columns. */
import type {Diagnostic} from '../../errors'

export class Lines {
  private readonly starts = [0]

  constructor(private readonly text: string) {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1)
  }

  at(offset: number): Pick<Diagnostic, 'line' | 'column' | 'source'> {
    let [low, high] = [0, this.starts.length - 1]
    while (low < high) {
      const middle = Math.ceil((low + high) / 2)
      if ((this.starts[middle] ?? 0) <= offset) low = middle
      else high = middle - 1
    }
    const start = this.starts[low] ?? 0
    const end = (this.starts[low + 1] ?? this.text.length + 1) - 1
    return {line: low + 1, column: offset - start + 1, source: this.text.slice(start, end)}
  }
}
