/** The few elements of the standard library that decide how a view is drawn, for when no library is at hand. */
import {subtree, type Element} from '../../model/element'
import {compile} from '../../sysml/compile/compile'
import {hasStandardLibrary} from '../../sysml/compile/library-texts'

const TEXT = `
package StandardViewDefinitions {
    view def <gv> GeneralView; view def <iv> InterconnectionView;
    view def <afv> ActionFlowView; view def <stv> StateTransitionView;
    view def <sv> SequenceView; view def <grv> GridView; view def <bv> BrowserView;
}
package Views { rendering asTreeDiagram; rendering asInterconnectionDiagram; rendering asElementTable; }
package Actions { action def Action { action start; action done; } }
package States { state def StateAction :> Actions::Action { state start; state done; } }
`

export function withStandIns(library: Element[] = []): Element[] {
  if (hasStandardLibrary(library)) return library
  const roots = [...compile([['', TEXT]], []).trees.values()].map(({root}) => root)
  for (const element of roots.flatMap((root) => subtree(root)))
    Object.assign(element, {library: 'stand-in', id: `stand-in ${element.serial}`})
  return [...library, ...roots]
}
