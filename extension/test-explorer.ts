import { basename, dirname, sep } from 'node:path';
import { setImmediate as letEventsIn } from 'node:timers/promises';
import {
  type CancellationToken,
  commands,
  debug,
  type Disposable,
  Location,
  Position,
  type TestController,
  type TestItem,
  TestMessage,
  type TestRun,
  TestRunProfileKind,
  type TestRunRequest,
  tests,
  Uri,
  workspace,
} from 'vscode';
import { formatStep } from '../analysis/findings/finding';
import { messageOf, UserError } from '../base/support/user-error';
import { formatReport } from '../base/text/problems';
import type { SourceText } from '../base/text/source-text';
import { ASSEMBLES, type CheckResult } from '../course/checks/results';
import type { Checker } from '../course/checks/run-checks';
import type { Course } from '../course/course';
import { checkerFor, courseOf, taskOf } from '../course/courses';
import { courseFileOf } from '../course/file/locate';
import { disk } from '../host/disk';
import { configsInBackground } from '../host/find-configs';
import { loadConfig } from '../toolchain/project/load-project';
import { saveSources, workspaceRoots } from './documents';

const MOST_REASONS = 10;

/** One item per config that has a task, with its checks below it. An item's id is the config's path or the check's name. */
function listTasks(controller: TestController, configs: readonly SourceText[]): void {
  const isOneProject = new Set(configs.map(({ path }) => dirname(path))).size === 1;
  const reasons = new Map<string, string>();
  const courses = new Map<string, Course>();
  const items = configs.flatMap((source) => {
    try {
      const project = loadConfig(source, disk);
      const key = courseFileOf(project) ?? String(project.config.edition.year);
      const course = courses.get(key) ?? courseOf(project);
      courses.set(key, course);
      const task = taskOf(project, undefined, course);
      const os = Uri.file(project.programs.find(({ isOs }) => isOs)?.source.path ?? source.path);
      const item = controller.createTestItem(source.path, basename(source.path, '.json'), os);
      if (!isOneProject) item.description = workspace.asRelativePath(dirname(source.path));
      item.sortText = source.path;
      item.children.replace(
        [ASSEMBLES, ...task.checks].map(({ name, title }, index) =>
          Object.assign(controller.createTestItem(name, title, os), {
            description: name,
            sortText: String(index).padStart(2, '0'),
          }),
        ),
      );
      return [item];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      reasons.set(error.message, source.path);
      return [];
    }
  });
  // A config without checks is no mistake beside others that have some.
  const explanations = [...(items.length === 0 ? reasons : [])].slice(0, MOST_REASONS).map(([reason, path]) =>
    Object.assign(controller.createTestItem(`why ${path}`, `No checks for ${basename(path)}`, Uri.file(path)), {
      error: reason.replaceAll(`${dirname(path)}${sep}`, '').replaceAll(`${dirname(dirname(path))}${sep}`, ''),
    }),
  );
  controller.items.replace([...items, ...explanations]);
  void commands.executeCommand('setContext', 'rvlab.hasNoConfigs', configs.length === 0);
}

const childrenOf = (parent: TestItem | TestController): TestItem[] =>
  [...('items' in parent ? parent.items : parent.children)].map(([, child]) => child);

function checksOf({ include, exclude = [] }: TestRunRequest, controller: TestController): TestItem[] {
  const wanted = (include ?? childrenOf(controller)).flatMap((item) => (item.parent ? [item] : childrenOf(item)));
  return wanted.filter((item) => !exclude.some((excluded) => excluded === item || excluded === item.parent));
}

const locationOf = (file: string, line: number): Location =>
  new Location(Uri.file(file), new Position(Math.max(line - 1, 0), 0));

function report(
  run: TestRun,
  item: TestItem,
  { passed, message, file, line = 1, trail = [], blockedBy }: CheckResult,
): void {
  const location = file === undefined ? undefined : locationOf(file, line);
  // The fault has its mark from the check that shows it.
  if (blockedBy !== undefined) return run.failed(item, new TestMessage(message));
  if (!passed) {
    const [cause, ...steps] = trail;
    const text = trail.length > 1 ? [cause.message, '', ...steps.map(formatStep)].join('\n') : message;
    return run.failed(item, Object.assign(new TestMessage(text), { location }));
  }
  if (message) run.appendOutput(`${item.parent?.label}, ${item.id}: a remark. ${message}\r\n`, location, item);
  run.passed(item);
}

/** Gives the first check that fails. */
async function runChecks(
  controller: TestController,
  request: TestRunRequest,
  token: CancellationToken,
): Promise<TestItem | undefined> {
  const run = controller.createTestRun(request);
  const checkers = new Map<string, Checker>();
  let firstFailure: TestItem | undefined;
  for (const item of (await saveSources()) ? checksOf(request, controller) : []) {
    if (token.isCancellationRequested) break;
    const config = item.parent?.id ?? '';
    try {
      let checker = checkers.get(config);
      if (!checker) {
        checkers.set(config, (checker = checkerFor(config)));
        for (const warning of checker.warnings())
          run.appendOutput(`${formatReport(warning)}\r\n`, undefined, item.parent);
      }
      const result = checker.run(item.id);
      if (!result.passed) firstFailure ??= item;
      report(run, item, result);
    } catch (error) {
      run.errored(item, new TestMessage(messageOf(error)));
    }
    await letEventsIn();
  }
  run.end();
  return firstFailure;
}

/** Of several checks, the first that fails is debugged. */
async function debugCheck(
  controller: TestController,
  request: TestRunRequest,
  token: CancellationToken,
): Promise<void> {
  const item =
    (await runChecks(controller, request, token)) ??
    checksOf(request, controller).find(({ id }) => id !== ASSEMBLES.name);
  const config = item?.parent?.id;
  if (!item || config === undefined || token.isCancellationRequested) return;
  await debug.startDebugging(workspace.getWorkspaceFolder(Uri.file(config)), {
    type: 'rvlab',
    request: 'launch',
    name: `Check ${item.id}`,
    config,
    check: item.id,
  });
}

export function registerTestExplorer(): Disposable[] {
  const controller = tests.createTestController('rvlab', 'RV Lab');
  const watcher = workspace.createFileSystemWatcher('**/*.json');
  let timer: NodeJS.Timeout | undefined;
  let searches = 0;
  const discover = async (): Promise<void> => {
    const search = ++searches;
    const configs = await configsInBackground(workspaceRoots(), disk);
    if (search === searches) listTasks(controller, configs);
  };
  const discoverSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => void discover(), 300);
  };
  controller.refreshHandler = discover;
  controller.createRunProfile(
    'Check',
    TestRunProfileKind.Run,
    async (request, token) => void (await runChecks(controller, request, token)),
    true,
  );
  controller.createRunProfile(
    'Debug',
    TestRunProfileKind.Debug,
    (request, token) => debugCheck(controller, request, token),
    true,
  );
  discoverSoon();
  const events = [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete, workspace.onDidChangeWorkspaceFolders];
  return [controller, watcher, ...events.map((event) => event(discoverSoon)), { dispose: () => clearTimeout(timer) }];
}
