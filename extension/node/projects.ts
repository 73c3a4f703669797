import type { Disposable, Uri } from 'vscode';
import { chooseFolder } from '../course/choose-folder';
import { registerTrusted } from '../course/trusted-command';
import { gradeSubmissions } from './grade';
import { GradesView } from './grades-view';

export const canStartCompilers = true;

export const chooseProjectFolder = (): Promise<Uri | undefined> =>
  chooseFolder('Create Project Here', 'A folder for the new project. No file in it is overwritten.');

/** On a disk, the user can take the zip from where it has been written. */
export const handOver: (zip: Uri) => Promise<void> = () => Promise.resolve();

export function registerOwnCommands(): Disposable[] {
  const grades = new GradesView();
  return [grades, registerTrusted('rvlab.grade', () => gradeSubmissions(grades))];
}
