import type { Disposable, Memento } from 'vscode';
import { registerOwnCommands } from '#editor/projects';
import type { Checks } from '../checks/checks';
import { createProject, welcomeToNewProject } from './new-project';
import { packProject } from './pack';
import { registerTrusted } from './trusted-command';

export function registerCourseCommands(state: Memento, checks: () => Checks): Disposable[] {
  void welcomeToNewProject(state);
  return [
    registerTrusted('rvlab.newProject', () => createProject(state)),
    registerTrusted('rvlab.check', () => checks().checkTaskInFront()),
    registerTrusted('rvlab.pack', () => packProject(checks())),
    ...registerOwnCommands(),
  ];
}
