/** A push by a release that draws no insides takes their aids off a view. That is nobody's wish, so the next push here mends it. */
import type {Arrangement} from '../../../diagram/file/arrangement'
import type {Terms} from '../../../diagram/file/terms'
import {insideOfView, opensBox} from '../../../diagram/meaning/pictures'
import {hasInsideAid} from '../../../model/members'
import type {Reading} from './reading'

/** Its file shows the inside of a box, and SysON's diagram has stopped doing so though the view still means that. */
export function hasLostInside(local: Arrangement | undefined, remote: Reading | undefined, terms: Terms): boolean {
  if (!local || !remote || hasInsideAid(remote.owner)) return false
  return [...local.items].some(([key, line]) => opensBox(key, line, terms)) && !!insideOfView(remote.owner, terms)
}
