import { basename } from 'node:path';
import type { Project } from '../emulator/project/load-project';
import { SourceMap } from '../emulator/project/source-map';
import { UserError } from '../emulator/support/user-error';
import { formatReport, isError, PROBLEM_KINDS, type ProblemReport, reportOf } from '../emulator/text/problems';
import { count, grouped } from '../emulator/text/wording';
import { lintProgram } from '../language-server/lints';
import { type Check, Failure, type Moment, type Scenario, type Task } from './check';
import { type Observation, observe, scenarioMachine } from './observe';
import { scenarioProject } from './scenario-project';

export interface CheckResult {
  readonly name: string;
  readonly passed: boolean;
  /** Why it failed, a remark on a pass, or empty. */
  readonly message: string;
  readonly title: string;
  readonly cycle?: number;
  readonly file?: string;
  readonly line?: number;
  /** Which of the check's scenarios went wrong. */
  readonly scenario?: number;
}

export interface TaskResult {
  readonly task: string;
  readonly passed: boolean;
  readonly checks: readonly CheckResult[];
  /** What the course's tools would refuse, or do differently. */
  readonly warnings: readonly ProblemReport[];
}

export const ASSEMBLES = { name: 'assembles', title: 'The OS assembles' };

/** Repeats the run up to a failure, to find the line of the OS behind it. */
function blame({ cycle, address, written, isRunning }: Moment, { project }: Observation, scenario: Scenario): number {
  if (!written && !isRunning) return address;
  const machine = scenarioMachine(project, scenario);
  const { hart, code } = machine;
  const map = new SourceMap(project);
  machine.run(written?.since ?? cycle);
  let culprit = written ? address : hart.pc;
  for (let before = -1; hart.cycle < cycle && hart.cycle > before;) {
    const { pc } = hart;
    before = hart.cycle;
    machine.step();
    if (!hart.justTrapped && code.instructionAt(pc)?.rd === written?.register)
      culprit = map.programAt(pc)?.isOs ? pc : address;
  }
  return culprit;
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
    const errors = os.problems.filter(isError).map((problem) => reportOf(problem));
    const { file, line, column, message } = errors.at(0) ?? { file: '' };
    const more =
      errors.length > 1 ? ` There ${errors.length > 2 ? 'are' : 'is'} ${count(errors.length - 1, 'more error')}.` : '';
    this.assembly =
      errors.length === 0
        ? { ...ASSEMBLES, passed: true, message: '' }
        : {
            ...ASSEMBLES,
            passed: false,
            message: `${basename(file)}:${line}:${column}: ${message}${more}`,
            file,
            line,
          };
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

    const map = new SourceMap(run.project);
    const { cycle } = failure.moment;
    const blamed = map.locate(blame(failure.moment, run, scenario));
    const inOs = map.programAt(blamed?.address ?? -1)?.isOs
      ? blamed
      : map.locate(
          run.stays.findLast(({ start }) => start.cycle <= cycle)?.start.address ?? run.project.config.initialPc,
        );
    const [file, line] = [inOs?.path ?? this.project.programs[0].source.path, (inOs?.line ?? 0) + 1];
    return { message: `${failure.message} (cycle ${grouped(cycle)}, ${basename(file)}:${line}).`, cycle, file, line };
  }
}
