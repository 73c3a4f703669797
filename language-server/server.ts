import {
  CodeActionKind,
  type Connection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from 'vscode-languageserver';
import { Documents } from './documents';
import { FIX_ALL_KIND } from './features/code-actions';
import { TOKEN_LEGEND } from './features/semantic-tokens';
import { type ClientTraits, handleRequests } from './requests';
import { readSettings } from './settings';
import { pathOf } from './uris';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ['('] },
  signatureHelpProvider: { triggerCharacters: [' ', ','], retriggerCharacters: ['('] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL_KIND] },
  renameProvider: { prepareProvider: true },
  semanticTokensProvider: { legend: TOKEN_LEGEND, full: true },
  documentLinkProvider: {},
  codeLensProvider: {},
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  foldingRangeProvider: true,
  inlayHintProvider: true,
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** The life of the server: what it agrees with the client, and the news it gets of settings, folders and files. */
export function serve(connection: Connection): void {
  const documents = new Documents(connection);
  const { workspace } = documents;
  const traits: ClientTraits = { isExtension: false, takesSnippets: false };
  let client: InitializeParams['capabilities'] = {};

  const applySettings = (section: unknown): void => {
    documents.settings = readSettings(section);
    documents.publishAll();
    if (client.workspace?.inlayHint?.refreshSupport) void connection.languages.inlayHint.refresh();
  };
  const fetchSettings = (): void => {
    if (client.workspace?.configuration)
      connection.workspace.getConfiguration('rvlab').then(applySettings, () => undefined);
  };

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    client = capabilities ?? {};
    traits.isExtension = (initializationOptions as { isExtension?: unknown } | undefined)?.isExtension === true;
    traits.takesSnippets = client.textDocument?.completion?.completionItem?.snippetSupport === true;
    documents.settings = readSettings(initializationOptions);
    workspace.roots = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    return { capabilities: CAPABILITIES, serverInfo: { name: 'rvlab' } };
  });
  connection.onInitialized(() => {
    fetchSettings();
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      void connection.client.register(DidChangeWatchedFilesNotification.type, {
        watchers: [{ globPattern: '**/*.{json,jsonc,s,S,asm,inc}' }],
      });
    }
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const gone = removed.map(({ uri }) => pathOf(uri));
      workspace.roots = [
        ...workspace.roots.filter((root) => !gone.includes(root)),
        ...added.map(({ uri }) => pathOf(uri)),
      ];
      documents.diskChanged();
    });
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    const section = (settings as { rvlab?: unknown } | null)?.rvlab;
    if (section) applySettings(section);
    else fetchSettings();
  });
  connection.onDidChangeWatchedFiles(() => documents.diskChanged());

  handleRequests(connection, documents, traits);
  connection.listen();
}
