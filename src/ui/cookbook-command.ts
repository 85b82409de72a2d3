/** What the commands for projects, documents and elements share. */
import {Args, Flags} from '@oclif/core'
import type {ElementInfo} from '../cookbook/elements'
import {BaseCommand} from './command'
import {plain} from './terminal'

export const elementArg = Args.string({required: true, description: 'A qualified name or an ID.'})
export const outputFlag = Flags.string({char: 'o', description: 'The file to write.', helpValue: 'FILE'})

export function elementLine({id, type, name, qualifiedName}: ElementInfo): string {
  return `${id}  ${type}  ${qualifiedName ?? name ?? ''}`.trimEnd()
}

export abstract class CookbookCommand extends BaseCommand {
  /** A line for each item, or all of them as JSON. */
  protected list<T extends {id: string; name: string | null}>(
    items: T[],
    line = ({id, name}: T): string => `${id}  ${name}`,
  ): void {
    this.report(items, () => items.forEach((item) => this.terminal.print(plain(line(item)))))
  }

  protected done(result: unknown, sentence: string): void {
    this.report(result, () => this.terminal.print(plain(sentence)))
  }

  protected warnOfLosses(culprit: 'importer' | 'exporter', dropped: string[]): void {
    const command = culprit === 'importer' ? 'push' : 'pull'
    if (dropped.length > 0)
      this.terminal.warn(`SysON's ${culprit} dropped ${dropped.join(', ')}. 'syson-sync ${command}' loses nothing.`)
  }
}
