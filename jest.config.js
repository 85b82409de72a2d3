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
const suite = (displayName, folders) => ({
  ...common,
  displayName,
  roots: folders.map((folder) => `<rootDir>/test/${folder}`),
})

module.exports = {
  // A real SysON takes seconds for each read.
  testTimeout: process.env.SYSON_URL ? 900_000 : 180_000,
  projects: [
    suite('unit', ['model', 'sysml', 'syson', 'workspace', 'sync', 'review', 'hosts', 'commands']),
    suite('contract', ['contract']),
    suite('shared', ['shared']),
  ],
}
