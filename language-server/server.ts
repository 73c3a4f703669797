import {
  CodeActionKind,
  type Connection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  type ServerCapabilities,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { looksLikeConfig } from '../emulator/config/parse-config';
import { isJsonPath } from '../emulator/project/load-project';
import type { Problem } from '../emulator/text/problems';
import { disk } from '../host/disk';
import { quickFixes } from './features/code-actions';
import { complete } from './features/completion';
import { diagnosticOf } from './features/diagnostics';
import { spanOf } from './features/ranges';
import { Workspace } from './workspace';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ['('] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** A document that is no file, such as an untitled one, goes by its URI. */
function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : uri;
}

/** The protocol's side of the language server. */
export function serve(connection: Connection): void {
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace(disk);
  let client: InitializeParams['capabilities'] = {};
  let publishing: NodeJS.Immediate | undefined;

  const isOpenAssembly = (uri: string): boolean => documents.get(uri) !== undefined && !isJsonPath(pathOf(uri));
  const problemsOf = (uri: string): readonly Problem[] => {
    const path = pathOf(uri);
    if (isOpenAssembly(uri)) return workspace.analyse(path).problems;
    if (!looksLikeConfig(documents.get(uri)?.getText() ?? '')) return [];
    const project = workspace.loadConfig(path);
    return project.problems.filter(({ source }) => source === project.source);
  };
  // Edits that have piled up are all applied before any file is analysed.
  const publishSoon = (): void => {
    publishing ??= setImmediate(() => {
      publishing = undefined;
      for (const { uri, version } of documents.all()) {
        void connection.sendDiagnostics({ uri, version, diagnostics: problemsOf(uri).map(diagnosticOf) });
      }
    });
  };
  const diskChanged = (): void => {
    workspace.diskChanged();
    publishSoon();
  };

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities;
    workspace.roots = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    return { capabilities: CAPABILITIES, serverInfo: { name: 'rvlab' } };
  });
  connection.onInitialized(() => {
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      void connection.client.register(DidChangeWatchedFilesNotification.type, {
        watchers: [{ globPattern: '**/*.{json,jsonc,s,S,asm}' }],
      });
    }
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const gone = removed.map(({ uri }) => pathOf(uri));
      workspace.roots = [
        ...workspace.roots.filter((root) => !gone.includes(root)),
        ...added.map(({ uri }) => pathOf(uri)),
      ];
      diskChanged();
    });
  });

  connection.onDidChangeWatchedFiles(diskChanged);
  documents.onDidSave(diskChanged);
  documents.onDidChangeContent(({ document }) => {
    workspace.setBuffer(pathOf(document.uri), document.getText());
    publishSoon();
  });
  documents.onDidClose(({ document: { uri } }) => {
    workspace.closeBuffer(pathOf(uri));
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    publishSoon();
  });

  connection.onCompletion(({ textDocument: { uri }, position }) => {
    if (!isOpenAssembly(uri)) return null;
    const analysis = workspace.analyse(pathOf(uri));
    return complete(analysis, analysis.source.offsetAt(position));
  });
  connection.onCodeAction(({ textDocument: { uri }, range }) => {
    const problems = problemsOf(uri);
    return problems.length > 0 ? quickFixes(uri, problems, spanOf(problems[0].source, range)) : [];
  });

  documents.listen(connection);
  connection.listen();
}
