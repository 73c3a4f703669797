import { resolve } from 'node:path';
import { checkTask, type TaskReport } from '../course/check-task';
import { withPaths } from '../course/checks/results';
import { courseNamed } from '../course/courses';
import { checksToShow, detailsOf, headOf, summaryOf } from '../course/reports/text';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';
import { shortPath } from './report-problems';
import { tryEach } from './try-each';

export interface CheckOptions {
  readonly task?: string;
  readonly course?: string;
  readonly portable?: boolean;
  readonly json?: boolean;
}

function describe(config: string, report: TaskReport): string {
  const checks = checksToShow(report.result).flatMap((result) => [
    headOf(result, report),
    ...detailsOf(result).map((line) => `      ${line}`),
  ]);
  const lines = [...checks, ...summaryOf(report)].map((line) => `  ${line}\n`);
  return `${config} (${report.result.task})\n${lines.join('')}`;
}

export function check(args: readonly string[], options: CheckOptions): ExitStatus {
  const configs = expandPatterns(args);
  const course = options.course === undefined ? undefined : courseNamed(options.course);
  const results = tryEach(configs, (config) => {
    const report = checkTask(resolve(config), { task: options.task, course, portable: options.portable });
    const result = withPaths(report.result, shortPath);
    if (!options.json) process.stdout.write(describe(config, { ...report, result }));
    return { config, ...result };
  });
  if (options.json) process.stdout.write(`${JSON.stringify(results, null, 2)}\n`);
  if (results.length < configs.length) return ExitStatus.BadInput;
  return results.every(({ passed }) => passed) ? ExitStatus.Success : ExitStatus.Findings;
}
