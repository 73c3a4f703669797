import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const SOURCE = [
  'emulator',
  'host',
  'checker',
  'course',
  'cli',
  'debug-adapter',
  'language-server',
  'extension',
  'syntaxes',
  'webviews',
];

/** Each layer of the emulator may import only from those before it. */
const EMULATOR_LAYERS = [
  ['support', 'isa'],
  ['text'],
  ['assembler', 'elf'],
  ['config'],
  ['project'],
  ['flow'],
  ['devices'],
  ['memory'],
  ['hart'],
  ['jit'],
  ['machine'],
  ['observers'],
  ['history'],
  ['expressions'],
];

const EDITOR = { regex: '^vscode$', message: 'Only extension/ may import vscode.' };
const OUTSIDE = {
  regex: '^(node:(?!path$)|vscode|@vscode/)',
  message: 'The emulator knows no editor, protocol or file system.',
};

function forbid(folder, others, ...patterns) {
  const upward = { regex: `^(\\.\\./)+(${others.join('|')})/`, message: `${folder} must not depend on that layer.` };
  return {
    files: [`${folder}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [upward, ...patterns] }] },
  };
}

export default defineConfig(
  { ignores: ['dist/', '.cache/', '.vscode-test/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: SOURCE.map((folder) => `${folder}/**/*.ts`),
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
  EMULATOR_LAYERS.flatMap((layer, index) =>
    layer.map((folder) =>
      forbid(`emulator/${folder}`, [...EMULATOR_LAYERS.slice(index + 1).flat(), ...SOURCE], OUTSIDE),
    ),
  ),
  forbid('host', ['cli', 'debug-adapter', 'language-server', 'extension'], EDITOR),
  forbid('debug-adapter', ['cli', 'language-server', 'extension'], EDITOR),
  forbid('language-server', ['cli', 'debug-adapter', 'extension'], EDITOR),
  forbid('checker', ['course', 'cli', 'debug-adapter', 'extension'], EDITOR),
  forbid('course', ['cli', 'debug-adapter', 'extension'], EDITOR),
  forbid('cli', ['extension'], EDITOR),
);
