import '@codingame/monaco-vscode-cpp-default-extension';
import '@codingame/monaco-vscode-json-default-extension';
import '@codingame/monaco-vscode-json-language-features-default-extension';
import '@codingame/monaco-vscode-markdown-basics-default-extension';
import '@codingame/monaco-vscode-theme-defaults-default-extension';
import type { IEditorOverrideServices } from '@codingame/monaco-vscode-api';
import accessibility from '@codingame/monaco-vscode-accessibility-service-override';
import configuration from '@codingame/monaco-vscode-configuration-service-override';
import debug from '@codingame/monaco-vscode-debug-service-override';
import dialogs from '@codingame/monaco-vscode-dialogs-service-override';
import explorer from '@codingame/monaco-vscode-explorer-service-override';
import extensions from '@codingame/monaco-vscode-extensions-service-override';
import languages from '@codingame/monaco-vscode-languages-service-override';
import lifecycle from '@codingame/monaco-vscode-lifecycle-service-override';
import log from '@codingame/monaco-vscode-log-service-override';
import markers from '@codingame/monaco-vscode-markers-service-override';
import model from '@codingame/monaco-vscode-model-service-override';
import notifications from '@codingame/monaco-vscode-notifications-service-override';
import outline from '@codingame/monaco-vscode-outline-service-override';
import output from '@codingame/monaco-vscode-output-service-override';
import preferences from '@codingame/monaco-vscode-preferences-service-override';
import search from '@codingame/monaco-vscode-search-service-override';
import snippets from '@codingame/monaco-vscode-snippets-service-override';
import storage from '@codingame/monaco-vscode-storage-service-override';
import terminal from '@codingame/monaco-vscode-terminal-service-override';
import testing from '@codingame/monaco-vscode-testing-service-override';
import textmate from '@codingame/monaco-vscode-textmate-service-override';
import theme from '@codingame/monaco-vscode-theme-service-override';
import workbench from '@codingame/monaco-vscode-workbench-service-override';
import workingCopy from '@codingame/monaco-vscode-working-copy-service-override';
import { besideScript } from './content';
import { NoShell } from './no-shell';

/** By VS Code's labels, which are also the names that the build gives their scripts. */
const WORKERS = ['editorWorkerService', 'extensionHostWorkerMain', 'OutputLinkDetectionWorker', 'TextMateWorker'];

/** The parts of VS Code that the site is made of. It has none that installs extensions or shows a user's file as a page. */
export function services(): IEditorOverrideServices {
  Object.assign(window, {
    MonacoEnvironment: {
      getWorkerUrl: (_id: string, label: string) => (WORKERS.includes(label) ? besideScript(`${label}.js`) : undefined),
      getWorkerOptions: () => ({ type: 'module' }),
    },
  });
  const backend = new NoShell();
  backend.setReady();
  return {
    ...log(),
    ...extensions({ enableWorkerExtensionHost: true }),
    ...storage({ fallbackOverride: { 'workbench.activity.showAccounts': false } }),
    ...terminal(backend),
    ...accessibility(),
    ...configuration(),
    ...debug(),
    ...dialogs(),
    ...explorer(),
    ...languages(),
    ...lifecycle(),
    ...markers(),
    ...model(),
    ...notifications(),
    ...outline(),
    ...output(),
    ...preferences(),
    ...search(),
    ...snippets(),
    ...testing(),
    ...textmate(),
    ...theme(),
    ...workingCopy(),
    ...workbench(),
  };
}
