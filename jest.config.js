const common = {
  transform: {
    '\\.ts$|axios.lib.helpers.*\\.js$': [
      'ts-jest',
      {
        diagnostics: false,
        tsconfig: {module: 'commonjs', target: 'es2023', esModuleInterop: true, isolatedModules: true, allowJs: true},
      },
    ],
  },
  // Node loads these two ES modules as they are, and jest cannot.
  transformIgnorePatterns: ['node_modules.(?!axios.lib.helpers)'],
}
/** These start many processes, and have a script of their own. */
const SLOW = [
  'commands/cli',
  'commands/git',
  'commands/review',
  'contract/accidents',
  'contract/cookbook',
  'contract/diagrams',
  'contract/pieces',
  'contract/quick-push',
  'contract/releases',
  'contract/simulation',
  'contract/undo',
  'contract/who-is-newer',
  'hosts/pipelines',
  'local/history',
  'local/resolve',
  'reports/review/browser',
  'reports/site/site',
  'sync/cache',
  'sync/compare/git-steps',
  'sync/compare/rebases',
  'sync/compare/repositories',
  'sync/compare/through-git',
  'sync/decide/every-story',
  'sync/diagrams',
  'sync/push/faults',
  'sync/push/merging',
  'sync/round-trip',
]
const suite = (displayName, folders) => ({
  ...common,
  displayName,
  testPathIgnorePatterns: SLOW.map((name) => `/test/${name}.test.ts`),
  roots: folders.map((folder) => `<rootDir>/test/${folder}`),
})

module.exports = {
  // A real SysON takes seconds for each read.
  testTimeout: process.env.SYSON_URL ? 900_000 : 180_000,
  maxWorkers: '100%',
  // A worker keeps every module that it has loaded, and each process that it starts then takes longer.
  workerIdleMemoryLimit: '700MB',
  projects: [
    suite('unit', [
      'model',
      'sysml',
      'diagram',
      'syson',
      'workspace',
      'sync',
      'local',
      'reports',
      'exchange',
      'hosts',
      'commands',
    ]),
    suite('contract', ['contract']),
    {
      ...common,
      displayName: 'slow',
      roots: ['<rootDir>/test'],
      testMatch: SLOW.map((name) => `<rootDir>/test/${name}.test.ts`),
    },
    suite('shared', ['shared']),
  ],
}
