/** The cells of a worksheet or a CSV file, as text. */

export interface SheetRow {
  /** As the spreadsheet shows it. */
  number: number
  /** `null` for a cell whose value is not known, such as a formula with no stored result. */
  cells: (string | null | undefined)[]
  /** The columns in which a merged cell goes on from the row above. They have its value. */
  continued?: Set<number>
}

export interface Sheet {
  name: string
  isHidden?: boolean
  rows: SheetRow[]
}

/** `A` for 0, and `AA` for 26. */
export function letterOf(column: number): string {
  return (column >= 26 ? letterOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26))
}

export function columnOf(letters: string): number {
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
}
