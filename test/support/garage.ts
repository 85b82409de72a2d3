// A small committed model, for the tests of what Git does to the files.
import {renameSync} from 'node:fs'
import {ownedThrough} from '../../src/model/element'

export const FILE = 'car.sysml'
export const CAR = `package Car {
    part def Battery {
        attribute cells = 8;
        attribute volts = 26;
    }

    // The rear one.
    part def Axle;
    part def Seat;
}
`
export const INCOMING = [{path: FILE, local: 'unchanged', remote: 'modified', conflict: false}]

/** `old` is a branch at the first commit. */
export async function garage(
  world,
  files = {[FILE]: CAR, 'tools.sysml': 'package Tools {\n    attribute size = 1;\n}\n'},
) {
  const {syson, folder} = await world.pushed(files)
  folder.commit().git('branch', 'old')
  return {
    syson,
    folder,
    has: async (name) => (await syson.elements()).has(`Car::${name}`),
    value: async (name) => ownedThrough(await syson.find(`Car::Battery::${name}`), 'FeatureValue')[0].attributes.value,
    addGearbox: () => syson.insert('Car', 'part def Gearbox;'),
    fresh: (...options) => world.folder().cloneOf(folder, ...options),
  }
}

export function set(folder, name, value) {
  return folder.replace(FILE, new RegExp(`${name} = \\d+`).exec(folder.read(FILE))[0], `${name} = ${value}`)
}

export function add(folder, statement) {
  return folder.replace(FILE, '    part def Seat;\n', `    part def Seat;\n    ${statement}\n`)
}

/** As many editors save: into a new file, which then takes the name. */
export function saveByRename(folder) {
  folder.write({'saving.tmp': folder.read(FILE)})
  renameSync(folder.at('saving.tmp'), folder.at(FILE))
  return folder
}
