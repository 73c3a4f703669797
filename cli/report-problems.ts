import { isAbsolute, relative } from 'node:path';
import { formatReport, type Problem, type ProblemReport, reportOf } from '../base/text/problems';

/** Relative to the working folder where the file is below it. */
export function shortPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}

export function reportsOf(problems: readonly Problem[]): ProblemReport[] {
  return problems.map((problem) => reportOf(problem, shortPath(problem.source.path)));
}

export function formatProblems(problems: readonly Problem[]): string {
  return reportsOf(problems)
    .map((report) => `${formatReport(report)}\n`)
    .join('');
}
