import { type Uri, window } from 'vscode';

export async function chooseFolder(openLabel: string, title: string): Promise<Uri | undefined> {
  return (await window.showOpenDialog({ canSelectFolders: true, canSelectFiles: false, openLabel, title }))?.at(0);
}
