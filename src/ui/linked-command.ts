/** Apart from `BaseCommand`, so that the commands that need no server start without loading an HTTP client. */
import {openLink, type Link} from '../sync/link/link'
import {BaseCommand, type ServerFlags} from './command'

export abstract class LinkedCommand extends BaseCommand {
  protected async link(flags: ServerFlags): Promise<Link> {
    const link = await openLink(this.linkOptions(flags))
    this.terminal.root = link.workspace.folder.root
    return link
  }
}
