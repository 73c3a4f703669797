import {
  CodeActionKind,
  type Connection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from 'vscode-languageserver';
import { type ClientTraits, traitsOf } from './client-traits';
import { Documents } from './documents';
import { FIX_ALL_KIND } from './features/code-actions';
import { TOKEN_LEGEND } from './features/semantic-tokens';
import { APPLY_EDIT } from './fit-to-client';
import { handleRequests } from './requests';
import { DEFAULT_SETTINGS, readSettings } from './settings';
import { pathOf } from './uris';

const capabilitiesFor = (client: ClientTraits): ServerCapabilities => ({
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ['('] },
  signatureHelpProvider: { triggerCharacters: [' ', ','], retriggerCharacters: ['('] },
  codeActionProvider: client.takesActionLiterals ? { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL_KIND] } : true,
  executeCommandProvider: client.takesActionLiterals ? undefined : { commands: [APPLY_EDIT] },
  renameProvider: client.preparesRenames ? { prepareProvider: true } : true,
  semanticTokensProvider: { legend: TOKEN_LEGEND, full: true },
  documentLinkProvider: {},
  // The lenses start the extension's commands.
  codeLensProvider: client.isExtension ? {} : undefined,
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
});

/** A client may refuse any request, and the server works without these. */
const shrugOff = (): void => undefined;

/** The life of the server: what it agrees with the client, and the news it gets of settings, folders and files. */
export function serve(connection: Connection): Documents {
  const documents = new Documents(connection);
  const { workspace } = documents;
  let client: InitializeParams['capabilities'] = {};
  let traits = traitsOf(client, undefined);
  let initialSettings = DEFAULT_SETTINGS;

  const applySettings = (section: unknown): void => {
    documents.settings = readSettings(section, initialSettings);
    documents.publishAll();
    void documents.publishProject();
    if (client.workspace?.inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(shrugOff);
  };
  const fetchSettings = (): void => {
    if (client.workspace?.configuration) connection.workspace.getConfiguration('rvlab').then(applySettings, shrugOff);
  };

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    client = capabilities ?? {};
    traits = traitsOf(client, initializationOptions);
    documents.settings = initialSettings = readSettings(initializationOptions, DEFAULT_SETTINGS);
    workspace.roots = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    return { capabilities: capabilitiesFor(traits), serverInfo: { name: 'rvlab' } };
  });
  connection.onInitialized(() => {
    fetchSettings();
    void documents.publishProject();
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      connection.client
        .register(DidChangeWatchedFilesNotification.type, {
          watchers: [{ globPattern: '**/*.{json,jsonc,s,S,asm,inc,h}' }],
        })
        .catch(shrugOff);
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

  handleRequests(connection, documents, () => traits);
  connection.listen();
  return documents;
}
