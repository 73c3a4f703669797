import { dirname, join, relative } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { LAYERS, mayImport } from './scripts/layers.mjs';

const EDITOR = { regex: '^vscode$', message: 'Only extension/ may import vscode.' };
const OUTSIDE = {
  regex: '^(node:(?!(path|zlib)$)|vscode|@vscode/)',
  message: 'This layer knows no editor, protocol or file system.',
};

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

const keepOut = (pattern, folders) => ({
  files: folders.map((folder) => `${folder}/**/*.{ts,tsx}`),
  rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
});

export default defineConfig(
  { ignores: ['dist/', '.cache/', '.vscode-test/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: LAYERS.flat().map((folder) => `${folder}/**/*.{ts,tsx}`),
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
  keepOut(
    EDITOR,
    LAYERS.flat().filter((folder) => folder !== 'extension'),
  ),
  keepOut(OUTSIDE, ['base', 'toolchain', 'emulator', 'analysis', 'extension/webviews']),
);
