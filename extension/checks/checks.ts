import {
  type CancellationToken,
  commands,
  Disposable,
  type TestItem,
  TestMessage,
  TestRunProfileKind,
  TestRunRequest,
  tests,
  window,
  workspace,
} from 'vscode';
import { filesRead } from '#editor/files';
import { attempt, UserError } from '../../base/support/user-error';
import { printable } from '../../base/support/wording';
import type { TaskReport } from '../../course/check-task';
import { ASSEMBLES } from '../../course/checks/results';
import { pathKey } from '../../host/disk';
import { editorInSight, pathInSight, pathOf, saveSources } from '../documents';
import { chooseTarget } from '../running/choose-target';
import { launch } from '../running/launch-configurations';
import { LineMarks } from '../views/line-marks';
import { CheckThreads } from './check-threads';
import { showReport } from './show-report';
import { type Standing, Tally } from './tally';
import { childrenOf, TaskList } from './task-list';

const CONTROLLER = 'rvlab';

interface Checked {
  readonly task: TestItem;
  readonly report: TaskReport;
}

/** Runs the checks of tasks: from the Testing view, by a command, and again after each save. */
export class Checks implements Disposable {
  private readonly controller = tests.createTestController(CONTROLLER, 'RV Lab');
  private readonly list = new TaskList(this.controller);
  private readonly threads = new CheckThreads();
  private readonly tally = new Tally();
  private readonly marks = new LineMarks();
  /** By config, the latest last. */
  private readonly standings = new Map<string, Standing>();
  private isSaving = false;
  private readonly profile = this.controller.createRunProfile(
    'Check',
    TestRunProfileKind.Run,
    (request, token) => this.runAndReveal(request, token),
    true,
  );
  private readonly listeners = Disposable.from(
    workspace.onDidSaveTextDocument(({ uri }) => this.recheck(pathOf(uri))),
    window.onDidChangeVisibleTextEditors(() => this.showTally()),
    window.onDidChangeActiveTextEditor(() => this.showTally()),
  );

  constructor() {
    this.controller.createRunProfile('Debug', TestRunProfileKind.Debug, (...args) => this.debug(...args), true);
  }

  async checkTaskInFront(): Promise<void> {
    if (!(await this.save())) return;
    const target = await chooseTarget(editorInSight()?.document);
    if (!target) return;
    if (!('config' in target))
      throw new UserError('This file belongs to no task, so there is nothing to check. Open a kernel or its config.');
    await this.runAndReveal(new TestRunRequest([this.list.taskFor(target.config)], [], this.profile, false, false));
  }

  /** Of those that have checks. */
  async reportsOn(configs: readonly string[]): Promise<TaskReport[]> {
    const tasks = configs.flatMap((config) => attempt(() => this.list.taskFor(config)) ?? []);
    return tasks.length === 0 ? [] : (await this.run(this.quietly(tasks))).map(({ report }) => report);
  }

  dispose(): void {
    for (const part of [this.listeners, this.list, this.threads, this.tally, this.marks, this.controller])
      part.dispose();
  }

  /** VS Code opens no panel and no message for such a run. */
  private quietly(tasks: readonly TestItem[]): TestRunRequest {
    return new TestRunRequest(tasks, [], this.profile, true, true);
  }

  private async save(): Promise<boolean> {
    this.isSaving = true;
    return saveSources().finally(() => (this.isSaving = false));
  }

  private async recheck(path: string): Promise<void> {
    if (this.isSaving || !workspace.getConfiguration('rvlab').get('checks.onSave')) return;
    const key = pathKey(path);
    const configs = [...this.standings].flatMap(([config, { files }]) => (files.has(key) ? config : []));
    if (configs.length > 0) await filesRead().then(() => this.reportsOn(configs));
  }

  private showTally(): void {
    const path = pathInSight();
    const key = path && pathKey(path);
    this.tally.show([...this.standings.values()].findLast(({ files }) => key && files.has(key)));
  }

  private note(task: TestItem, isRunning: boolean, answer = this.standings.get(task.id)?.answer): void {
    const files =
      typeof answer === 'object'
        ? new Set(answer.files.map(pathKey))
        : (this.standings.get(task.id)?.files ??
          new Set([task.id, task.uri ? pathOf(task.uri) : task.id].map(pathKey)));
    this.standings.delete(task.id);
    this.standings.set(task.id, { isRunning, answer, files });
    this.showTally();
  }

  private checksOf({ include, exclude = [] }: TestRunRequest): TestItem[] {
    const wanted = (include ?? childrenOf(this.controller)).flatMap((item) => (item.parent ? item : childrenOf(item)));
    return wanted.filter((item) => !exclude.some((excluded) => excluded === item || excluded === item.parent));
  }

  /** One check's verdict depends on the others', so a task is always checked as a whole. */
  private async run(request: TestRunRequest, token?: CancellationToken): Promise<Checked[]> {
    const tasks = new Set(this.checksOf(request).flatMap(({ parent }) => parent ?? []));
    const run = this.controller.createTestRun(request, [...tasks].map(({ label }) => label).join(', '));
    const checked: Checked[] = [];
    for (const task of tasks) {
      if (token?.isCancellationRequested || run.token.isCancellationRequested) break;
      const cancelling = run.token.onCancellationRequested(() => {
        this.threads.cancel(task.id);
        this.note(task, false);
      });
      this.note(task, true);
      const answer = await this.threads.check(task.id);
      cancelling.dispose();
      if (answer !== undefined) this.note(task, false, answer);
      if (typeof answer === 'string') {
        run.appendOutput(`${answer.split('\n').map(printable).join('\r\n')}\r\n`);
        for (const item of childrenOf(task))
          if (item.id === ASSEMBLES.name) run.errored(item, new TestMessage(answer));
          else run.skipped(item);
      } else if (answer) {
        showReport(run, task, answer);
        checked.push({ task, report: answer });
      }
    }
    run.end();
    // The ways of several failures would run into each other.
    this.marks.show(checked.flatMap(({ report }) => report.result.checks.find(({ passed }) => !passed) ?? []));
    return checked;
  }

  /** The check that shows the first fault among those that were asked for. */
  private firstFailure(request: TestRunRequest, checked: readonly Checked[]): TestItem | undefined {
    const wanted = this.checksOf(request);
    const failures = checked.flatMap(({ task, report }) =>
      report.result.checks
        .filter(({ name, passed }) => !passed && wanted.some(({ id, parent }) => id === name && parent?.id === task.id))
        .map(({ name, blockedBy }) => task.children.get(blockedBy ?? name)),
    );
    return failures.at(0);
  }

  private async runAndReveal(request: TestRunRequest, token?: CancellationToken): Promise<void> {
    if (!(await this.save())) return;
    const before = editorInSight()?.document;
    const version = before?.version;
    const failure = this.firstFailure(request, await this.run(request, token));
    // Someone who has typed on meanwhile keeps their place.
    if (failure && before?.version === version)
      await commands.executeCommand('vscode.peekTestError', [CONTROLLER, failure.parent?.id, failure.id].join('\0'));
  }

  /** Of several checks, the first that fails is debugged. */
  private async debug(request: TestRunRequest, token: CancellationToken): Promise<void> {
    if (!(await this.save())) return;
    const wanted = this.checksOf(request);
    const checked = await this.run(this.quietly(wanted), token);
    const item = this.firstFailure(request, checked) ?? wanted.find(({ id }) => id !== ASSEMBLES.name);
    if (item?.parent && !token.isCancellationRequested) await launch({ config: item.parent.id, check: item.id });
  }
}
