import type { ExtensionContext } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';

/** Other extensions claim `.s` under their own language ids, so files are also matched by name. */
const ASSEMBLY_SELECTOR = [
  { language: 'riscv', scheme: 'file' },
  { language: 'riscv', scheme: 'untitled' },
  { language: 'asm', scheme: 'file', pattern: '**/programs/**/*.s' },
];

/** The server says nothing about a JSON file unless it is a config. */
const JSON_SELECTOR = ['json', 'jsonc'].map((language) => ({ language, scheme: 'file' }));

export function createLanguageClient(context: ExtensionContext): LanguageClient {
  const server = { module: context.asAbsolutePath('dist/language-server.js'), transport: TransportKind.stdio };
  return new LanguageClient('rvlab', 'RV Lab', server, {
    documentSelector: [...ASSEMBLY_SELECTOR, ...JSON_SELECTOR],
    initializationOptions: { isExtension: true },
    synchronize: { configurationSection: 'rvlab' },
  });
}
