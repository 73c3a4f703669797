import { type Disposable, StatusBarAlignment, window } from 'vscode';
import type { TaskReport } from '../../course/check-task';
import { refusalOf } from '../../course/checks/portability';
import { pointsLine, tallyOf } from '../../course/reports/text';

/** What is known of a task that has been checked. */
export interface Standing {
  readonly isRunning: boolean;
  /** Text says why it could not be checked. */
  readonly answer?: TaskReport | string;
  /** By `pathKey`: the files that it is made of. */
  readonly files: ReadonlySet<string>;
}

/** Says "9 of 12" in the status bar. */
export class Tally implements Disposable {
  private readonly item = Object.assign(window.createStatusBarItem('checks', StatusBarAlignment.Left, 1), {
    name: 'RV Lab Checks',
    command: 'rvlab.check',
  });

  show(standing: Standing | undefined): void {
    const { item } = this;
    if (!standing) return item.hide();
    const { isRunning, answer } = standing;
    const report = typeof answer === 'object' ? answer : undefined;
    const refusal = report && refusalOf(report.result);
    const icon = isRunning ? 'sync~spin' : !report?.result.passed ? 'error' : refusal ? 'warning' : 'pass';
    item.text = `$(${icon}) ${isRunning ? 'Checking' : report ? `${tallyOf(report.result)} checks` : 'Not checked'}`;
    item.tooltip =
      typeof answer === 'object'
        ? `${answer.result.task}: ${tallyOf(answer.result)} checks passed. ${refusal?.message ?? pointsLine(answer)} Click to see the report.`
        : answer;
    item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
