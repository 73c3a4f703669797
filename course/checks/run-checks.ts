import { basename } from 'node:path';
import { lintProgram } from '../../analysis/lints';
import { UserError } from '../../base/support/user-error';
import { count, grouped } from '../../base/support/wording';
import { formatReport, isError, PROBLEM_KINDS, type ProblemReport, reportOf } from '../../base/text/problems';
import type { Project } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { blame } from './blame';
import type { Check, Task } from './check';
import { Failure } from './failure';
import { type Observation, observe } from './observe';
import { ASSEMBLES, type CheckResult, type TaskResult } from './results';
import type { Scenario } from './scenario';
import { scenarioProject } from './scenario-project';

function assemblyResult(os: LoadedProgram): CheckResult {
  const errors = os.problems.filter(isError);
  if (errors.length === 0) return { ...ASSEMBLES, passed: true, message: '' };
  const { file, line, column, message } = reportOf(errors[0]);
  const others = errors.length - 1;
  const more = others > 0 ? ` There ${others > 1 ? 'are' : 'is'} ${count(others, 'more error')}.` : '';
  return { ...ASSEMBLES, passed: false, message: `${basename(file)}:${line}:${column}: ${message}${more}`, file, line };
}

/** Runs checks on one OS. Checks that share a scenario share its run. */
export class Checker {
  private readonly runs = new Map<Scenario, Observation>();
  private readonly assembly: CheckResult;

  /** Only the OS matters: the user programs, and any mistakes in them, are replaced. */
  constructor(
    private readonly project: Project,
    readonly task: Task,
  ) {
    const os = project.programs.find(({ isOs }) => isOs);
    const osSpan = project.config.programs.at(0)?.span;
    const fatal = project.problems.find(
      (problem) =>
        isError(problem) &&
        problem.source === project.source &&
        !project.standalone &&
        (problem.code !== 'config-file-not-found' || problem.span.start === osSpan?.start),
    );
    if (fatal || !os) throw new UserError(fatal ? formatReport(reportOf(fatal)) : 'The config names no OS.');
    this.assembly = assemblyResult(os);
  }

  runAll(): TaskResult {
    const checks = [ASSEMBLES, ...this.task.checks].map(({ name }) => this.run(name));
    return { task: this.task.id, passed: checks.every(({ passed }) => passed), checks, warnings: this.warnings() };
  }

  run(name: string): CheckResult {
    if (name === ASSEMBLES.name) return this.assembly;
    const check = this.task.checks.find((candidate) => candidate.name === name);
    if (!check)
      throw new UserError(
        `The task ${this.task.id} has no check '${name}'. It has ${this.task.checks.map((known) => known.name).join(', ')}.`,
      );
    const { title } = check;
    if (!this.assembly.passed)
      return { ...this.assembly, name, title, message: 'Not run, since the OS does not assemble.' };
    let remark = '';
    for (const [index, scenario] of check.scenarios.entries()) {
      const outcome = this.judge(check, scenario);
      if (typeof outcome === 'string') remark ||= outcome;
      else return { name, title, passed: check.isAdvice === true, scenario: index, ...outcome };
    }
    return { name, title, passed: true, message: remark };
  }

  warnings(): ProblemReport[] {
    const [os] = this.project.programs;
    const problems = [...os.problems, ...lintProgram(this.project, os)];
    return problems.filter(({ code }) => PROBLEM_KINDS[code] === 'portability').map((problem) => reportOf(problem));
  }

  private judge(check: Check, scenario: Scenario): string | Pick<CheckResult, 'message' | 'cycle' | 'file' | 'line'> {
    const run = this.runs.get(scenario) ?? observe(scenarioProject(this.project, scenario), scenario);
    this.runs.set(scenario, run);
    let failure = run.abort;
    let remark = '';
    try {
      remark = check.judge(run, scenario) ?? '';
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      // What went wrong before a crash or an endless loop is likelier to be its cause.
      if (!failure || error.moment.cycle < failure.moment.cycle) failure = error;
    }
    if (!failure) return remark;

    const { cycle } = failure.moment;
    const { file, line } = blame(failure.moment, run, scenario);
    return { message: `${failure.message} (cycle ${grouped(cycle)}, ${basename(file)}:${line}).`, cycle, file, line };
  }
}
