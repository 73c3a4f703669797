import { basename } from '#host/paths';
import type { TrailStep } from '../../analysis/findings/trail-step';
import { lintProgram } from '../../analysis/lints';
import { factsOf } from '../../base/board/boards';
import { UserError } from '../../base/support/user-error';
import { count } from '../../base/support/wording';
import { formatReport, isError, PROBLEM_KINDS, type ProblemReport, reportOf } from '../../base/text/problems';
import type { Project } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { type Check, type CheckSet, verdictOf } from './check';
import { comparisonOf } from './comparison';
import { Diagnoser } from './diagnose';
import type { Observation } from './observation';
import { Observer } from './observe';
import { ASSEMBLES, type CheckResult, type TaskResult } from './results';
import { runExercise } from './run-exercise';
import type { Scenario } from './scenario';
import { scenarioProject } from './scenario-project';
import { shortfall } from './shortfalls';
import { type Miss, Trials } from './trials';

/** For trying changes, per task. Spending all of the first takes the host under a second; a class has hundreds of tasks. */
export const TRIAL_CYCLES = { oneKernel: 14_000_000, wholeClass: 4_000_000 };

function assemblyResult(os: LoadedProgram, subject: string): CheckResult {
  const check = { ...ASSEMBLES, title: `The ${subject} assembles` };
  const errors = os.problems.filter(isError);
  if (errors.length === 0) return { ...check, passed: true, message: '' };
  const { file, line, column, message } = reportOf(errors[0]);
  const others = errors.length - 1;
  const more = others > 0 ? ` There ${others > 1 ? 'are' : 'is'} ${count(others, 'more error')}.` : '';
  return {
    ...check,
    passed: false,
    message: `${basename(file)}:${line}:${column}: ${message}${more}`,
    basis: 'cause',
    file,
    line,
  };
}

/** Runs checks on one OS. Checks that share a scenario share its run. */
export class Checker {
  private readonly runs = new Map<Scenario, Observation>();
  private readonly projects = new Map<Scenario, Project>();
  private readonly assembly: CheckResult;
  private readonly project: Project;
  private readonly subject: string;
  private results?: CheckResult[];
  private remarks: TrailStep[] = [];

  /** Only the OS matters: the user programs, and any mistakes in them, are replaced. */
  constructor(
    project: Project,
    readonly task: CheckSet,
    private readonly trialCycles = TRIAL_CYCLES.oneKernel,
  ) {
    this.project = { ...project, config: { ...project.config, calls: task.calls ?? project.config.calls } };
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
    const board = task.checks.some(({ exercise }) => exercise) ? 'plain' : 'course';
    if (project.config.board !== board)
      throw new UserError(
        `The task ${task.id} is for the ${board} board, and this runs on the ${project.config.board} board.`,
      );
    this.subject = factsOf({ board }).hasKernel ? 'OS' : 'program';
    this.assembly = assemblyResult(os, this.subject);
  }

  runAll(): TaskResult {
    const checks = [ASSEMBLES, ...this.task.checks].map(({ name }) => this.run(name));
    const passed = checks.every((check) => check.passed);
    const remarks = this.remarks.length > 0 ? this.remarks : undefined;
    return { task: this.task.id, passed, checks, remarks, warnings: this.warnings() };
  }

  run(name: string): CheckResult {
    if (name === ASSEMBLES.name) return this.assembly;
    const check = this.task.checks.find((candidate) => candidate.name === name);
    if (!check)
      throw new UserError(
        `The task ${this.task.id} has no check '${name}'. It has ${this.task.checks.map((known) => known.name).join(', ')}.`,
      );
    if (!this.assembly.passed)
      return {
        ...this.assembly,
        name,
        title: check.title,
        message: `Not run, since the ${this.subject} does not assemble.`,
        blockedBy: ASSEMBLES.name,
      };
    const found = check.inspect?.(this.project);
    const own = found ? { passed: false, ...found } : check.exercise && runExercise(this.project, check.exercise);
    if (own) {
      const { passed, message, ...failure } = own;
      return {
        name,
        title: check.title,
        passed: passed || check.isAdvice === true,
        message,
        ...(!passed && !check.isAdvice && { ...failure, hint: check.hint ?? failure.hint }),
      };
    }
    return (this.results ??= this.judgeAll())[this.task.checks.indexOf(check)];
  }

  readonly projectFor = (scenario: Scenario): Project => {
    const project = this.projects.get(scenario) ?? scenarioProject(this.project, scenario);
    this.projects.set(scenario, project);
    return project;
  };

  observe(scenario: Scenario): Observation {
    const run =
      this.runs.get(scenario) ??
      new Observer(this.projectFor(scenario), scenario, { memoryBound: this.task.memoryBound }).runTo();
    this.runs.set(scenario, run);
    return run;
  }

  warnings(): ProblemReport[] {
    const [os] = this.project.programs;
    const problems = [...os.problems, ...lintProgram(this.project, os)];
    return problems.filter(({ code }) => PROBLEM_KINDS[code] === 'portability').map((problem) => reportOf(problem));
  }

  /** Gives the first remark, or the first scenario that fails. */
  private judge(check: Check): Miss | string {
    let remark = '';
    for (const scenario of check.scenarios) {
      const run = this.observe(scenario);
      const verdict = verdictOf(check, scenario, run);
      if (typeof verdict !== 'string') return { check, scenario, run, failure: verdict };
      remark ||= verdict;
    }
    return remark;
  }

  /** Whether a failure is a fault of its own depends on the checks before it, and a repair must break none. */
  private judgeAll(): CheckResult[] {
    const { checks } = this.task;
    const outcomes = checks.map((check) => this.judge(check));
    const misses = outcomes.filter((outcome) => typeof outcome !== 'string').filter(({ check }) => !check.isAdvice);
    const diagnoser = new Diagnoser(
      this.project,
      new Trials(this.task, this.projectFor, misses, { cycles: this.trialCycles }),
    );
    const results = outcomes.map((outcome, index): CheckResult => {
      const { name, title, hint, isAdvice, scenarios } = checks[index];
      if (typeof outcome === 'string') return { name, title, passed: true, message: outcome };
      const { cycle } = outcome.failure.moment;
      const scenario = scenarios.indexOf(outcome.scenario);
      if (isAdvice)
        return {
          name,
          title,
          passed: true,
          ...(misses.length > 0 ? { message: '' } : { message: outcome.failure.message, cycle, scenario }),
        };
      const { explanation, blockedBy, isMendable } = diagnoser.diagnose(outcome);
      const failed = { name, title, passed: false, scenario, ...(isMendable && { passesOnceMended: true }) };
      const { texts } = outcome.failure;
      if (!blockedBy) return { ...failed, ...explanation, hint, comparison: texts && comparisonOf(...texts) };
      const { basis, file, line, path } = explanation;
      const message = shortfall('blocked', { check: blockedBy.name }).text;
      return { ...failed, message, basis, file, line, path, cycle, blockedBy: blockedBy.name };
    });
    this.remarks = diagnoser.remarks();
    return results;
  }
}
