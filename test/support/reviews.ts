// An edit of the sample model that has one change of each kind.
import {review} from '../../src/reports/review/review'
import {ROVER, ROVER_VIEWS} from './folder'
import {LIBRARY} from './models'

export const reviewOf = (before, after) => {
  const texts = (files, ending = '.sysml') => {
    const all = Object.entries<string>(typeof files === 'string' ? {'a.sysml': files} : files)
    return new Map(all.filter(([name]) => name.endsWith(ending)))
  }
  return review('main → branch', texts(before), texts(after), LIBRARY, [
    texts(before, '.diagram'),
    texts(after, '.diagram'),
  ])
}

export const EDITED = {
  'powertrain.sysml': ROVER['powertrain.sysml']
    .replace('def Engine', 'def Motor')
    .replace('    part def Wheel', '    part def Panel {\n        port feed : PowerPort;\n    }\n\n    part def Wheel'),
  'rover.sysml': ROVER['rover.sysml']
    .replace(': Engine', ': Motor')
    .replace('42 [kg]', '55 [kg]')
    .replace('[4]', '[6]'),
  'requirements/limits.sysml': ROVER['requirements/limits.sysml']
    .replace('Two people', 'Three people')
    .replace(/ *satisfy.*\n/, ''),
}

/** The same edit with the views, whose diagram files still have the old names. One box is moved too. */
export const EDITED_VIEWS = {
  ...ROVER_VIEWS,
  ...EDITED,
  'views.sysml': ROVER_VIEWS['views.sysml']
    .replace('Powertrain::Engine;', 'Powertrain::Motor;\n expose Powertrain::Panel;')
    .replace(/.*Wheel;\n/, ''),
  'diagrams/RoverViews.modes.diagram': ROVER_VIEWS['diagrams/RoverViews.modes.diagram'].replace('320 40', '320 200'),
}

const NASTY =
  String.raw`<img src=x onerror=alert(1)> </script> "] --> @all #1 [a](b) {0} \`\`\` &amp; | *x*`.replaceAll('\\`', '`')
export const HOSTILE = {
  name: NASTY,
  before: `package '${NASTY} p' { requirement '${NASTY} r' { doc /* old */ } }`,
  after: `package '${NASTY} p' { requirement '${NASTY} r' { doc /* ${NASTY} */ } part '${NASTY}'; }`,
}

/** A branch with the edit, and a `main` that has moved on since. */
export function branched(folder) {
  folder.commit().git('branch', 'edit')
  folder.write({'later.sysml': 'package Later;'}).commit().git('switch', 'edit')
  return folder.write(EDITED).commit()
}
