import {CoverageCommand, coverageFlags} from '../../ui/coverage-command'

export default class RequirementsTrace extends CoverageCommand {
  static override summary = 'Show what satisfies and verifies each requirement. It needs no server.'
  static override description =
    'A link is suspect if its requirement has changed, and what satisfies or verifies that has not.'
  static override examples = [
    '<%= config.bin %> requirements trace',
    '<%= config.bin %> requirements trace --fail-on unsatisfied,unverified',
    '<%= config.bin %> requirements trace --since v1.0 --output coverage.html',
  ]
  static override flags = coverageFlags

  async run(): Promise<void> {
    await this.showCoverage((await this.parse(RequirementsTrace)).flags, 'links')
  }
}
