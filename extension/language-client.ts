import { type ExtensionContext, workspace } from 'vscode';
import type { BaseLanguageClient } from 'vscode-languageclient';
import { newLanguageClient } from '#editor/services';

const selectorsFor = (scheme: string): { language: string; scheme: string; pattern?: string }[] => [
  { language: 'riscv', scheme },
  // Other extensions claim `.s` under their own language ids, so files are also matched by name.
  { language: 'asm', scheme, pattern: '**/programs/**/*.s' },
  // The server says nothing about a JSON file unless it is a config.
  ...['json', 'jsonc'].map((language) => ({ language, scheme })),
];

export function createLanguageClient(context: ExtensionContext): Promise<BaseLanguageClient> {
  const schemes = new Set(['file', ...(workspace.workspaceFolders ?? []).map(({ uri }) => uri.scheme)]);
  return newLanguageClient(context, {
    documentSelector: [{ language: 'riscv', scheme: 'untitled' }, ...[...schemes].flatMap(selectorsFor)],
    initializationOptions: { isExtension: true },
    synchronize: { configurationSection: 'rvlab' },
  });
}
