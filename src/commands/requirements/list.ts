import {CoverageCommand, coverageFlags} from '../../ui/coverage-command'

export default class RequirementsList extends CoverageCommand {
  static override summary = 'List the requirements with their IDs and texts. It needs no server.'
  static override examples = [
    '<%= config.bin %> requirements list',
    '<%= config.bin %> requirements list --format markdown',
  ]
  static override flags = coverageFlags

  async run(): Promise<void> {
    await this.showCoverage((await this.parse(RequirementsList)).flags, 'text')
  }
}
