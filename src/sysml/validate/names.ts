/** Names that find their target here, so that a push links them, but that KerML's own rules would not let through. */
import {meaningfulReferences, type Element} from '../../model/element'
import {subjectOf} from '../../model/members'
import type {Strictness} from '../compile/resolver'
import {describe} from '../describe'
import {writeReference} from '../print/speller'
import type {Facts} from './facts'
import type {Fault, Rule} from './rule'

function strictly(
  strictness: Strictness,
  tell: (name: string, target: string, first: string) => string,
): Rule['check'] {
  return (holder: Element, {resolver}: Facts): Fault[] => {
    const faults: Fault[] = []
    for (const reference of meaningfulReferences(holder)) {
      const {spelling, target} = reference
      if (!spelling || !target || !resolver.reliesOnLeniency({holder, reference}, strictness)) continue
      const message = tell(
        writeReference(spelling),
        describe(subjectOf(target)),
        writeReference({segments: spelling.segments.slice(0, 1)}),
      )
      faults.push({at: holder, offset: spelling.start, message})
    }
    return faults
  }
}

export const NAME_RULES: readonly Rule[] = [
  {
    code: 'not-visible',
    summary: 'After `::` or a dot, only public members can be named, even from inside.',
    on: 'Relationship',
    check: strictly(
      'visibility',
      (name, target) =>
        `${name} reaches ${target}, which is not public there; expected a public member, or its name alone`,
    ),
  },
  {
    code: 'shadowed',
    summary: 'The first name of a path means the nearest element of that name.',
    on: 'Relationship',
    check: strictly(
      'nearest',
      (name, target, first) =>
        `${name} is taken as ${target}, but a nearer ${first} hides that from other tools; expected a path that starts further out, or with '$::'`,
    ),
  },
  {
    code: 'filtered',
    summary: 'A name does not come through an import whose filter keeps it out.',
    on: 'Relationship',
    check: strictly(
      'filters',
      (name, target) =>
        `${name} is taken as ${target}, which a filter keeps out; expected its qualified name, or an import that lets it through`,
    ),
  },
]
