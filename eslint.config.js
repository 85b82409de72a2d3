const path = require('node:path')
const js = require('@eslint/js')
const imports = require('eslint-plugin-import')
const globals = require('globals')
const typescript = require('typescript-eslint')

/** The folders of `src/` that each one may import. Those not listed may import anything. */
const ROOMS = {
  model: [],
  sysml: ['model'],
  diagram: ['model', 'sysml'],
  analysis: ['model', 'sysml', 'diagram'],
  reports: ['model', 'sysml', 'diagram', 'analysis'],
  exchange: ['model', 'sysml', 'diagram', 'analysis'],
  syson: ['model'],
  workspace: [],
  hosts: [],
  local: ['model', 'sysml', 'diagram', 'analysis', 'reports', 'exchange', 'syson', 'workspace', 'hosts'],
  sync: ['model', 'sysml', 'diagram', 'analysis', 'reports', 'exchange', 'syson', 'workspace', 'hosts', 'local'],
  sandbox: ['model', 'sysml', 'diagram', 'syson'],
}
/** Within a folder, each part may import only the parts before it, so there is no circle. `.` is the folder's own files. */
const ORDERS = {
  '.': [...Object.keys(ROOMS), 'cookbook', 'ui', 'commands', 'hooks'],
  sysml: ['language', 'syntax', 'compile', 'print', '.', 'validate', 'merge', 'edit'],
  diagram: ['file', 'scene', 'meaning', 'layout', 'svg'],
  syson: ['client', 'library', 'project', 'patch'],
  workspace: ['disk', 'git', '.'],
  reports: ['page', 'trace', 'review', 'site'],
  exchange: ['.', 'files', 'reading', 'writing', 'merging'],
  local: ['.', 'api', 'history', 'requirements', 'site'],
  sync: ['link', 'decide', 'compare', 'pull', 'push', '.', 'watch', 'undo'],
  'sync/compare': ['.', 'diagrams'],
  'sync/push': ['diagrams', '.'],
}
const WITHOUT_IO = ['model', 'sysml', 'diagram', 'analysis', 'reports', 'exchange']

const filesOf = (folder, part) => path.posix.join('src', folder, part, part === '.' ? '*.ts' : '**/*.ts')
const zone = (target, from) => ({target, from, message: 'See the table of folders in docs/internals/architecture.md.'})
const zones = [
  ...Object.entries(ORDERS).flatMap(([folder, parts]) =>
    parts.slice(0, -1).map((part, at) =>
      zone(
        filesOf(folder, part),
        parts.slice(at + 1).map((later) => filesOf(folder, later)),
      ),
    ),
  ),
  ...Object.entries(ROOMS).map(([room, allowed]) => {
    const forbidden = ORDERS['.'].filter((other) => other !== room && !allowed.includes(other))
    return zone(
      filesOf('.', room),
      forbidden.map((other) => filesOf('.', other)),
    )
  }),
  // What needs no server calls none.
  zone(filesOf('.', 'local'), ['src/syson/client/{http,server}.ts', 'src/syson/project/{project,events}.ts']),
]

const layerRules = [
  {
    files: ['src/**/*.ts'],
    plugins: {import: imports},
    settings: {'import/resolver': {node: {extensions: ['.ts']}}},
    rules: {'import/no-restricted-paths': ['error', {basePath: __dirname, zones}]},
  },
  {
    files: WITHOUT_IO.map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-imports': [
        'error',
        {patterns: [{regex: '^node:(?!crypto)|^(axios|simple-git|chokidar|ws)$', message: 'This folder does no I/O.'}]},
      ],
    },
  },
]

module.exports = typescript.config(
  {ignores: ['dist', 'coverage', '.releases']},
  js.configs.recommended,
  {languageOptions: {globals: globals.node}},
  {files: ['**/*.ts'], extends: [typescript.configs.recommended]},
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true}},
    rules: {'@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}]},
  },
  {files: ['test/**'], languageOptions: {globals: globals.jest}},
  ...layerRules,
  {
    files: ['src/sync/decide/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^node:(?!crypto)|/(workspace|client|link)/',
              allowTypeImports: true,
              message: 'This folder does no I/O.',
            },
          ],
        },
      ],
    },
  },
)
