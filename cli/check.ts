import { resolve } from 'node:path';
import { formatStep, placeOfStep } from '../analysis/findings/finding';
import { count, printable } from '../base/support/wording';
import { formatReport } from '../base/text/problems';
import { type CheckResult, type TaskResult, withPaths } from '../course/checks/results';
import type { Course } from '../course/course';
import { checkerFor, courseNamed } from '../course/courses';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';
import { shortPath } from './report-problems';
import { tryEach } from './try-each';

export interface CheckOptions {
  readonly task?: string;
  readonly course?: string;
  readonly json?: boolean;
}

function checkConfig(
  config: string,
  task: string | undefined,
  course: Course | undefined,
): TaskResult & { config: string } {
  return { config, ...withPaths(checkerFor(resolve(config), task, course).runAll(), shortPath) };
}

function describeCheck({ name, title, passed, message, trail, blockedBy }: CheckResult): string {
  const head = `  ${passed ? 'pass' : blockedBy === undefined ? 'FAIL' : 'wait'}  ${name}: ${title}`;
  if (blockedBy !== undefined) return `${head} (not judged until '${blockedBy}' passes)\n`;
  const details = trail
    ? [`${placeOfStep(trail[0])}: ${trail[0].message}`, ...trail.slice(1).map((step) => `  ${formatStep(step)}`)]
    : message
      ? [`${passed ? 'Remark: ' : ''}${message}`]
      : [];
  return [head, ...details.map((line) => `        ${printable(line)}`), ''].join('\n');
}

function describe({ config, task, checks, warnings }: TaskResult & { config: string }): string {
  const shown = checks[0].passed ? checks : checks.slice(0, 1);
  const portability =
    warnings.length === 0
      ? []
      : [
          "  The course's tools would refuse these lines, or treat them differently:\n",
          ...warnings.map((warning) => `    ${formatReport(warning)}\n`),
        ];
  const tally = `  ${checks.filter(({ passed }) => passed).length} of ${count(checks.length, 'check')} passed.\n`;
  return [`${config} (${task})\n`, ...shown.map(describeCheck), ...portability, tally].join('');
}

export function check(args: readonly string[], options: CheckOptions): ExitStatus {
  const configs = expandPatterns(args);
  const course = options.course === undefined ? undefined : courseNamed(options.course);
  const results = tryEach(configs, (config) => {
    const result = checkConfig(config, options.task, course);
    if (!options.json) process.stdout.write(describe(result));
    return result;
  });
  if (options.json) process.stdout.write(`${JSON.stringify(results, null, 2)}\n`);
  if (results.length < configs.length) return ExitStatus.BadInput;
  return results.every(({ passed }) => passed) ? ExitStatus.Success : ExitStatus.Findings;
}
