const common = {
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        diagnostics: false,
        tsconfig: {module: 'commonjs', target: 'es2023', esModuleInterop: true, isolatedModules: true},
      },
    ],
  },
}
/** These start many processes, and have a script of their own. */
const SLOW = [
  'sync/diagrams',
  'sync/round-trip',
  'contract/releases',
  'contract/simulation',
  'sync/decide/every-story',
  'sync/compare/repositories',
  'hosts/pipelines',
  'sync/compare/git-steps',
  'sync/push/faults',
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
  projects: [
    suite('unit', ['model', 'sysml', 'diagram', 'syson', 'workspace', 'sync', 'local', 'reports', 'hosts', 'commands']),
    suite('contract', ['contract']),
    {...common, displayName: 'slow', testMatch: SLOW.map((name) => `<rootDir>/test/${name}.test.ts`)},
    suite('shared', ['shared']),
  ],
}
