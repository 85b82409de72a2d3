/** The sandbox's own tiny library: just enough well-known names to try the tool with. */
import {createHash} from 'node:crypto'
import {subtree, type Element} from '../model/element'
import {compile} from '../sysml/compile/compile'

const TEXT = `
standard library package ScalarValues {
    attribute def Boolean; attribute def String; attribute def Real;
    attribute def Integer :> Real; attribute def Natural :> Integer;
}
standard library package ISQ {
    attribute def LengthValue; attribute def MassValue; attribute def DurationValue;
    attribute def SpeedValue; attribute def PowerValue; attribute def TorqueValue;
    attribute length : LengthValue; attribute mass : MassValue; attribute duration : DurationValue;
    attribute speed : SpeedValue; attribute power : PowerValue; attribute torque : TorqueValue;
}
standard library package SI {
    public import ISQ::*;
    attribute <m> metre; attribute <cm> centimetre; attribute <kg> kilogram; attribute <s> second; attribute <W> watt;
}
standard library package Parts { part def Part; part parts : Part[*]; }
standard library package Actions { action def Action { action start; action done; } }
standard library package States { state def StateAction :> Actions::Action; }
standard library package StandardViewDefinitions {
    view def GeneralView; view def InterconnectionView; view def ActionFlowView; view def StateTransitionView;
    view def SequenceView; view def GridView; view def BrowserView;
}
`

/** An ID in the form of a UUID that is the same in every run. */
export function stableId(seed: string): string {
  const hex = createHash('sha256').update(seed).digest('hex')
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

export function tinyLibrary(): Element[] {
  const {root} = compile([['library', TEXT]], []).trees.get('library')!
  const library = `sysmllibrary:///${stableId(TEXT)}`
  subtree(root).forEach((element, index) => {
    const id = stableId(`${TEXT} ${index}`)
    Object.assign(element, {id, elementId: id, library})
  })
  return [root]
}
