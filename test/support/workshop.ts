// A small model with one arranged diagram, for the tests of diagram files.
import {status} from '../../src'
import {Canvas} from './canvas'

export const MODEL = 'workshop.sysml'
export const FILE = 'diagrams/Workshop.overview.diagram'
export const WORKSHOP = `package Workshop {
    part def Machine {
        attribute power;
        port supply;
    }
    part def Lathe :> Machine;
    part def Drill :> Machine;
    package Store {
        part def Shelf;
    }
    view overview : StandardViewDefinitions::GeneralView {
        expose Machine;
        expose Lathe;
        expose Drill;
    }
}
`
export const ARRANGED = `syson-sync diagram 1

view Workshop::overview | title 'overview'

node Workshop::Drill | at 400 300

node Workshop::Lathe | at 100 300

node Workshop::Machine | at 250 50

node Workshop::Machine / [attributes] | shown
`
export const PLACES = {Drill: '400 300', Lathe: '100 300', Machine: '250 50'}

/** Pushed and committed. */
export async function workshop(world, files = {}) {
  const {syson, folder} = await world.pushed({[MODEL]: WORKSHOP, [FILE]: ARRANGED, ...files})
  return {syson, folder: folder.commit(), canvas: new Canvas(syson, 'overview')}
}

export async function diagramStatus(folder) {
  const {diagrams = []} = await status(await folder.link())
  return diagrams.map(({file, local, remote}) => `${file} ${local} ${remote}`)
}

/** The lines that Git sees as changed since the last commit. */
export function changedLines(folder) {
  return folder
    .git('diff', '--unified=0', 'HEAD', '--', 'diagrams')
    .split('\n')
    .filter((line) => /^[+-](?![+-])./.test(line))
}
