import {exposedBy} from '../../src/diagram/scene/exposure'
import {Terms} from '../../src/diagram/file/terms'
import {nameOf} from '../../src/model/names'
import {compile} from '../../src/sysml/compile/compile'

const MODEL = `package P {
  metadata def Safe { attribute level; attribute isVital; }
  metadata def VerySafe :> Safe;
  package Q { part a { @Safe { level = 3; isVital = true; } } #VerySafe part b; part c { part d; } alias e for R::f; }
  package R { part f; }
  view def OnlySafe { filter @Safe; }
  VIEW
}`

test.each([
  ['view v { expose Q::c; }', 'c'],
  ['view v { expose Q::*; }', 'a b c f'],
  ['view v { expose Q::c::**; }', 'c d'],
  ['view v { expose Q::*[not @Safe]; }', 'c f'],
  ['view v { expose Q::**; filter not @SysML::PartUsage and not @SysML::MetadataUsage and @KerML::Package; }', 'Q'],
  ['view v : OnlySafe { expose Q::*; }', 'a b'],
  ['view v { expose Q::*; filter @Safe and not @VerySafe; }', 'a'],
  ['view v { expose Q::*; filter (as Safe).isVital or @VerySafe; }', 'a b'],
  ['view v { expose Q::*; filter (as Safe).level > 2; }', 'a'],
  ['view v { expose Q::*; filter (as Safe).level == 2; }', ''],
])('%s shows "%s"', (view, names) => {
  const roots = [...compile([['', MODEL.replace('VIEW', view)]], []).trees.values()].map(({root}) => root)
  expect(exposedBy(new Terms(roots).find('P::v')).map(nameOf).join(' ')).toBe(names)
})
