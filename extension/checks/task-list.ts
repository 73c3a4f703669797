import { filesRead } from '#editor/files';
import { basename, dirname, sep } from '#host/paths';
import { commands, type Disposable, type TestController, type TestItem, workspace } from 'vscode';
import { outcomeOf, UserError } from '../../base/support/user-error';
import type { SourceText } from '../../base/text/source-text';
import { ASSEMBLES } from '../../course/checks/results';
import type { Course } from '../../course/course';
import { courseOf, taskOf } from '../../course/courses';
import { courseFileOf } from '../../course/file/locate';
import { disk, pathKey } from '../../host/disk';
import { configsInBackground } from '../../host/find-configs';
import { loadConfig } from '../../toolchain/project/load-project';
import { uriOf, workspaceRoots } from '../documents';

const MOST_REASONS = 10;

export const childrenOf = (parent: TestItem | TestController): TestItem[] =>
  [...('items' in parent ? parent.items : parent.children)].map(([, child]) => child);

/** One item per config that has a task, with its checks below it. An item's id is the config's path or the check's name. */
export class TaskList implements Disposable {
  private readonly watcher = workspace.createFileSystemWatcher('**/*.json');
  private readonly listeners: Disposable[];
  private timer?: ReturnType<typeof setTimeout>;
  private searches = 0;

  constructor(private readonly controller: TestController) {
    const { onDidCreate, onDidChange, onDidDelete } = this.watcher;
    this.listeners = [onDidCreate, onDidChange, onDidDelete, workspace.onDidChangeWorkspaceFolders].map((event) =>
      event(() => this.discoverSoon()),
    );
    controller.refreshHandler = (): Promise<void> => this.discover();
    this.discoverSoon();
  }

  /** Also for a config that no search has found. Throws a `UserError` if it has no checks. */
  taskFor(config: string): TestItem {
    const key = pathKey(config);
    const task =
      childrenOf(this.controller).find(({ id }) => pathKey(id) === key) ?? this.itemOf(disk.read(config), new Map());
    this.controller.items.add(task);
    return task;
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const listener of [this.watcher, ...this.listeners]) listener.dispose();
  }

  private discoverSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.discover(), 300);
  }

  private async discover(): Promise<void> {
    const search = ++this.searches;
    await filesRead();
    const configs = await configsInBackground(workspaceRoots(), disk);
    if (search === this.searches) this.list(configs);
  }

  private itemOf(source: SourceText, courses: Map<string, Course>): TestItem {
    const { controller } = this;
    const project = loadConfig(source, disk);
    const key = courseFileOf(project) ?? String(project.config.edition.year);
    const course = courses.get(key) ?? courseOf(project);
    courses.set(key, course);
    const task = taskOf(project, undefined, course);
    const essential = task.parts.flatMap((part) => part.essential);
    const os = uriOf(project.programs.find(({ isOs }) => isOs)?.source.path ?? source.path);
    const item = controller.createTestItem(source.path, basename(source.path, '.json'), os);
    item.sortText = source.path;
    item.children.replace(
      [ASSEMBLES, ...task.checks].map(({ name, title }, index) =>
        Object.assign(controller.createTestItem(name, title, os), {
          description: essential.includes(name) ? `${name}, essential` : name,
          sortText: String(index).padStart(2, '0'),
        }),
      ),
    );
    return item;
  }

  private list(configs: readonly SourceText[]): void {
    const { controller } = this;
    const isOneProject = new Set(configs.map(({ path }) => dirname(path))).size === 1;
    const reasons = new Map<string, string>();
    const courses = new Map<string, Course>();
    const items = configs.flatMap((source) => {
      const item = outcomeOf(() => this.itemOf(source, courses));
      if (item instanceof UserError) reasons.set(item.message, source.path);
      else if (!isOneProject) item.description = workspace.asRelativePath(uriOf(dirname(source.path)));
      return item instanceof UserError ? [] : [item];
    });
    // A config without checks is no mistake beside others that have some.
    const explanations = [...(items.length === 0 ? reasons : [])].slice(0, MOST_REASONS).map(([reason, path]) =>
      Object.assign(controller.createTestItem(`why ${path}`, `No checks for ${basename(path)}`, uriOf(path)), {
        error: reason.replaceAll(`${dirname(path)}${sep}`, '').replaceAll(`${dirname(dirname(path))}${sep}`, ''),
      }),
    );
    controller.items.replace([...items, ...explanations]);
    void commands.executeCommand('setContext', 'rvlab.hasNoConfigs', configs.length === 0);
  }
}
