import { getService, IDialogService, INotificationService, IStatusbarService } from '@codingame/monaco-vscode-api';
import {
  type IStatusbarEntry,
  StatusbarAlignment,
} from '@codingame/monaco-vscode-api/vscode/vs/workbench/services/statusbar/browser/statusbar';
import { DOWNLOAD } from '../zip-commands';
import type { Tree } from './tree';

const ADVICE = 'To keep a copy, run "RV Lab: Download Project as Zip".';
const WHERE = `Your files are kept in this browser only. They are not on any server, and are lost if you clear the browser's data or close a private window. ${ADVICE}`;

function entryFor(failure?: string): IStatusbarEntry {
  const text = failure === undefined ? 'Files are in this browser only' : 'Your changes are not saved';
  return {
    name: 'RV Lab Storage',
    text: `$(${failure === undefined ? 'database' : 'error'}) ${text}`,
    ariaLabel: text,
    kind: failure === undefined ? undefined : 'error',
    tooltip: failure === undefined ? WHERE : `Your files cannot be stored, because ${failure}. ${ADVICE}`,
    command: DOWNLOAD,
  };
}

/** Says where the files are, and when they are not. `lack` is why the browser gives no storage at all. */
export async function showStorage(project: Tree, lack?: string): Promise<void> {
  const statusBar = await getService(IStatusbarService);
  const item = statusBar.addEntry(entryFor(lack), 'rvlab.storage', StatusbarAlignment.RIGHT, 1000);
  if (lack !== undefined) {
    const detail = `Your files cannot be stored or read, because ${lack}. What you change here is lost when you leave the page. ${ADVICE}`;
    return (await getService(IDialogService)).warn('RV Lab cannot save your work in this browser', detail);
  }
  const notifications = await getService(INotificationService);
  let hasSaved = false;
  project.onSave = (failure): void => {
    item.update(entryFor(failure));
    if (failure !== undefined || hasSaved) return;
    hasSaved = true;
    // Without this, a browser that is short of room may drop the files. A page on plain HTTP cannot ask.
    if ('storage' in navigator) void navigator.storage.persist();
    notifications.info(WHERE);
  };
}
