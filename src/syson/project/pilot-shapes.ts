/** Reads a document in the shapes of OMG's pilot implementation, which SysON's next parser may make, like any other. */
import {parentOf, setAttribute, subtree, type Element} from '../../model/element'
import {isDefaultMultiplicity} from '../../model/members'
import {isA} from '../../model/metamodel'

/** The pilot stores these as references whatever their text says, since the language lets them be nothing else. */
function hasNoSayOnRef(usage: Element): boolean {
  const owner = parentOf(usage)
  if (usage.type === 'PortUsage') return !isA(owner, 'PortDefinition') && !isA(owner, 'PortUsage')
  return isA(usage, 'Usage') && !isA(owner, 'Type') && !isA(usage, 'PerformActionUsage')
}

/** So that `part car;` in a package is not pulled as `ref part car;`. Only the pilot makes default multiplicities. */
export function readAsImporterWould(root: Element): void {
  const elements = subtree(root)
  if (!elements.some(isDefaultMultiplicity)) return
  for (const usage of elements.filter(hasNoSayOnRef)) setAttribute(usage, 'isComposite', true)
}
