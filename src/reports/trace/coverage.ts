/** The coverage table as plain data, which each format then writes in its own way. */
import type {ModelVersion} from '../../analysis/model-version'
import {COMPUTED, labelOf} from '../../analysis/requirement-columns'
import type {Requirement} from '../../analysis/requirements'
import type {Element} from '../../model/element'
import {declaredName} from '../../model/names'

export interface CoverageLink {
  element: Element
  label: string
  isSuspect: boolean
}

export interface CoverageRow {
  element: Element
  id: string
  name: string
  text: string
  package: string
  satisfiedBy: CoverageLink[]
  verifiedBy: CoverageLink[]
  derivedFrom: CoverageLink[]
}

export interface Coverage {
  rows: CoverageRow[]
  /** The revision against which links are suspect. */
  since?: string
  /** Each counts requirements. */
  totals: {requirements: number; satisfied: number; verified: number; suspect?: number}
}

export const GAPS = {
  unsatisfied: ({satisfiedBy}: CoverageRow): boolean => satisfiedBy.length === 0,
  unverified: ({verifiedBy}: CoverageRow): boolean => verifiedBy.length === 0,
  suspect: (row: CoverageRow): boolean => [...row.satisfiedBy, ...row.verifiedBy].some(({isSuspect}) => isSuspect),
}

export type Gap = keyof typeof GAPS

export function coverageOf(
  model: ModelVersion,
  suspects?: ReadonlyMap<Requirement, ReadonlySet<Element>>,
  since?: string,
): Coverage {
  const rows = model.requirements.all.map((requirement): CoverageRow => {
    const {element, id, text, satisfiedBy, verifiedBy, derivedFrom} = requirement
    const links = (elements: Element[]): CoverageLink[] =>
      [...new Set(elements)].map((one) => ({
        element: one,
        label: labelOf(one, model),
        isSuspect: !!suspects?.get(requirement)?.has(one),
      }))
    return {
      ...{element, id, text, name: declaredName(element) ?? '', package: COMPUTED.Package?.(requirement, model) ?? ''},
      ...{satisfiedBy: links(satisfiedBy), verifiedBy: links(verifiedBy), derivedFrom: links(derivedFrom)},
    }
  })
  const count = (gap: Gap): number => rows.filter(GAPS[gap]).length
  const totals = {
    requirements: rows.length,
    satisfied: rows.length - count('unsatisfied'),
    verified: rows.length - count('unverified'),
  }
  return {rows, since, totals: suspects ? {...totals, suspect: count('suspect')} : totals}
}

/** It is rounded down, so that 100% means all. */
export function percentOf(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.floor((100 * part) / whole)}%`
}

export function totalsText({totals: {requirements, satisfied, verified, suspect}, since}: Coverage): string {
  const share = (count: number, word: string): string => `${count} ${word} (${percentOf(count, requirements)})`
  const suspects = suspect === undefined ? '' : `, ${suspect} with a suspect link since ${since}`
  return `${requirements} ${requirements === 1 ? 'requirement' : 'requirements'}: ${share(satisfied, 'satisfied')}, ${share(verified, 'verified')}${suspects}.`
}
