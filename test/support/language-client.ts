import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { folderWith, RVLAB } from './files';

/** Splits a text with a `|` in it into the text and that position. */
export function atCursor(marked) {
  const lines = marked.slice(0, marked.indexOf('|')).split('\n');
  return { text: marked.replace('|', ''), position: { line: lines.length - 1, character: lines.at(-1).length } };
}

/** A location as `file:line:column`. */
export const placeOf = ({ uri, range: { start } }) =>
  `${uri.split('/').at(-1)}:${start.line + 1}:${start.character + 1}`;

const MODERN = {
  textDocument: {
    hover: { contentFormat: ['markdown', 'plaintext'] },
    completion: { completionItemKind: { valueSet: [] } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
    rename: { prepareSupport: true },
  },
};

/** A client of `rvlab lsp` on a folder with these files. `answers` has its handlers for the server's requests. */
export async function startServer(
  files = {},
  initializationOptions = undefined,
  clientCapabilities = MODERN,
  answers = {},
  atEnd = onTestFinished,
) {
  const folder = folderWith(files, atEnd);
  const server = spawn(process.execPath, [RVLAB, 'lsp', '--stdio']);
  const connection = createMessageConnection(server.stdout, server.stdin);
  atEnd(() => {
    connection.dispose();
    server.kill();
  });
  const uri = (file) => (file.startsWith('untitled:') ? file : pathToFileURL(join(folder, file)).href);
  const versions = new Map();
  const published = new Map();
  connection.onNotification('textDocument/publishDiagnostics', (params) => published.set(params.uri, params));
  for (const [method, answer] of Object.entries(answers)) connection.onRequest(method, answer);
  connection.listen();
  const { capabilities } = await connection.sendRequest('initialize', {
    processId: null,
    rootUri: uri(''),
    capabilities: clientCapabilities,
    initializationOptions,
  });
  await connection.sendNotification('initialized', {});

  return {
    folder,
    server,
    connection,
    capabilities,
    uri,
    diagnostics: (file) => published.get(uri(file))?.diagnostics,
    codes: (file) =>
      expect.poll(() => published.get(uri(file))?.diagnostics.map(({ code }) => code), {
        timeout: 20_000,
        interval: 2,
      }),
    ask: (method, file, params = {}) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uri(file) }, ...params }),

    /** Opens the file or replaces its text, and waits for its diagnostics. */
    async write(file, text) {
      const version = (versions.get(file) ?? 0) + 1;
      versions.set(file, version);
      const textDocument = { uri: uri(file), version, languageId: file.endsWith('.json') ? 'json' : 'riscv', text };
      await connection.sendNotification(version === 1 ? 'textDocument/didOpen' : 'textDocument/didChange', {
        textDocument,
        contentChanges: [{ text }],
      });
      await expect.poll(() => published.get(uri(file))?.version, { timeout: 20_000, interval: 2 }).toBe(version);
      return published.get(uri(file)).diagnostics;
    },
  };
}
