const js = require('@eslint/js')
const globals = require('globals')
const typescript = require('typescript-eslint')

/** The folders of `src/` that each one may import. Those not listed may import anything. */
const LAYERS = {
  model: [],
  sysml: ['model'],
  diagram: ['model', 'sysml'],
  syson: ['model'],
  workspace: [],
  sync: ['model', 'sysml', 'diagram', 'syson', 'workspace'],
  review: ['model', 'sysml', 'diagram'],
  hosts: [],
  sandbox: ['model', 'sysml', 'diagram', 'syson'],
}
const FOLDERS = [...Object.keys(LAYERS), 'cookbook', 'commands', 'hooks', 'ui']
const WITHOUT_IO = ['model', 'sysml', 'diagram', 'review']

const layerRules = Object.entries(LAYERS).map(([folder, allowed]) => {
  const forbidden = FOLDERS.filter((other) => other !== folder && !allowed.includes(other))
  const patterns = [{regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: 'See docs/architecture.md.'}]
  if (WITHOUT_IO.includes(folder))
    patterns.push({regex: '^node:(?!crypto)|^(axios|simple-git|chokidar|ws)$', message: 'This folder does no I/O.'})
  return {files: [`src/${folder}/**`], rules: {'no-restricted-imports': ['error', {patterns}]}}
})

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
