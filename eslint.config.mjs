import { dirname, join, relative } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { LAYERS, mayImport } from './scripts/layers.mjs';

const EDITOR = { regex: '^vscode$', message: 'Only extension/ may import vscode.' };
const NODE = { regex: '^node:', message: 'Only host/node, cli and the entry points for Node may import from Node.' };
const OUTSIDE = {
  regex: '^(vscode|@vscode/|#(?!host/(paths|inflate)$))',
  message: 'This layer knows no editor, protocol or file system.',
};
const NODE_GLOBALS = ['Buffer', 'process', '__dirname', '__filename', 'require', 'setImmediate', 'clearImmediate'];

const ON_NODE = ['host/node/**', 'cli/**', '{debug-adapter,language-server}/{main,connection}.ts'];

const fromRoot = (path) => relative(import.meta.dirname, path).replaceAll('\\', '/');

const layering = {
  create: (context) => ({
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      if (!source?.value.startsWith('.')) return;
      const [file, target] = [context.filename, join(dirname(context.filename), source.value)].map(fromRoot);
      if (!mayImport(file, target))
        context.report({ node: source, message: `This layer must not depend on ${target}.` });
    },
  }),
};

const sourcesIn = (folders) => folders.map((folder) => `${folder}/**/*.{ts,tsx}`);

const keepOut = (patterns, files) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

export default defineConfig(
  { ignores: ['dist/', '.cache/', '.vscode-test/', 'site/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: sourcesIn(LAYERS.flat()),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { rvlab: { rules: { layering } } },
    rules: {
      'rvlab/layering': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // Enum values live in typed arrays and bit masks, where they are plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-unsafe-enum-assignment': 'off',
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: sourcesIn(LAYERS.flat()), ignores: ON_NODE, rules: { 'no-restricted-globals': ['error', ...NODE_GLOBALS] } },
  keepOut([NODE, EDITOR], sourcesIn(LAYERS.flat())),
  keepOut([NODE], sourcesIn(['extension'])),
  keepOut([EDITOR], ON_NODE),
  keepOut([NODE, OUTSIDE], sourcesIn(['base', 'toolchain', 'emulator', 'analysis', 'extension/webviews'])),
);
