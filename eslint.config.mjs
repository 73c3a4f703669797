import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { LAYERS } from './scripts/layers.mjs';

const EDITOR = { regex: '^vscode$', message: 'Only extension/ may import vscode.' };
const OUTSIDE = {
  regex: '^(node:(?!path$)|vscode|@vscode/)',
  message: 'This layer knows no editor, protocol or file system.',
};

function importRule(folder, laterFolders) {
  // Within the emulator, a path to another of its layers does not name `emulator`.
  const names = laterFolders.map((later) => later.replace('emulator/', '(emulator/)?'));
  const patterns = [
    ...(names.length > 0
      ? [{ regex: `^(\\.\\./)+(${names.join('|')})/`, message: `${folder} must not depend on that layer.` }]
      : []),
    ...(folder === 'extension' ? [] : [/^(emulator|webviews)/.test(folder) ? OUTSIDE : EDITOR]),
  ];
  return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist/', '.cache/', '.vscode-test/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: LAYERS.flat().map((folder) => `${folder}/**/*.ts`),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // Enum values live in typed arrays and bit masks, where they are plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-unsafe-enum-assignment': 'off',
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  LAYERS.flatMap((layer, index) => layer.map((folder) => importRule(folder, LAYERS.slice(index + 1).flat()))),
);
