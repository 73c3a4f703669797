import { UserError } from '../base/support/user-error';
import { count, listed, printable, quoted } from '../base/support/wording';
import { type CheckResult, withPaths } from '../course/checks/results';
import { COURSE_FILE } from '../course/course';
import { courseNamed } from '../course/courses';
import { type Rehearsal, type Slips, type Tried, tryTask, type UncaughtLine } from '../course/rehearsal/try-task';
import { detailsOf, tallyOf } from '../course/reports/text';
import { ExitStatus } from './exit-status';
import { shortPath } from './report-problems';

export interface TryOptions {
  readonly task?: string;
  readonly slips?: number;
  readonly json?: boolean;
}

const indent = (line: string): string => `      ${line}`;

const failureLines = (check: CheckResult): string[] =>
  [printable(`${check.name}: ${check.title}`), ...detailsOf(check).map((line) => `  ${line}`)].map(indent);

function modelLines({ model }: Rehearsal): string[] {
  if (!model) return ['FAIL  The task names no model solution. Give it "model", with the path of your own solution.'];
  if (model.passed) return [`pass  The model ${model.file} passes ${tallyOf(model)} checks.`];
  return [
    `FAIL  The model ${model.file} should pass every check, but it passes ${tallyOf(model)}.`,
    ...model.checks.filter(({ passed, blockedBy }) => !passed && blockedBy === undefined).flatMap(failureLines),
  ];
}

function skeletonLines({ skeleton, maxPoints }: Rehearsal): string[] {
  if (skeleton.passed) return ['FAIL  The skeleton passes every check, so a student would have nothing to do.'];
  const [assembles, ...checks] = skeleton.checks;
  const passing = checks.filter(({ passed }) => passed).map(({ name }) => quoted(name));
  return [
    `pass  The skeleton fails, and earns ${skeleton.points} of ${count(maxPoints, 'point')}.`,
    ...(assembles.passed ? [] : [indent(printable(`Remark: It does not assemble. ${assembles.message}`))]),
    ...(skeleton.points > 0
      ? [
          indent(
            `Remark: It passes ${listed(passing, 'and')}. To give no points for that, make another check essential.`,
          ),
        ]
      : []),
  ];
}

function uncaughtLines({ file, line, source, tried, slips }: UncaughtLine): string[] {
  const texts = new Set(slips.map(({ text }) => (text === '' ? 'left out' : `as  ${text}`)));
  return [
    printable(
      `${file}:${line}: ${source.replace(/\s+/g, ' ')}  (${slips.length} of ${count(tried, 'slip')} not caught)`,
    ),
    ...[...texts].map((text) => `    ${text}`),
  ];
}

function slipLines({ made, tried, caught, uncaught }: Slips): string[] {
  return [
    ...(tried > 0 ? [`The checks catch ${caught} of ${count(tried, 'slip')} in the model.`] : []),
    ...(tried < made
      ? [`Of ${count(made, 'slip')}, ${made - tried} remained untried. To try more, raise --slips.`]
      : []),
    ...(uncaught.length > 0
      ? ['With any one of these, the model still passes. If it breaks what the task asks for, add a check.']
      : []),
    ...uncaught.flatMap(uncaughtLines).map((line) => `  ${line}`),
  ];
}

function describe(rehearsal: Rehearsal): string {
  const { task, slips } = rehearsal;
  const lines = [...modelLines(rehearsal), ...skeletonLines(rehearsal), ...(slips ? slipLines(slips) : [])];
  return `${task}\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function withShortPaths(rehearsal: Rehearsal): Rehearsal {
  const { model, skeleton, slips } = rehearsal;
  const short = (tried: Tried): Tried => ({ ...tried, ...withPaths(tried, shortPath), file: shortPath(tried.file) });
  return {
    ...rehearsal,
    model: model && short(model),
    skeleton: short(skeleton),
    slips: slips && { ...slips, uncaught: slips.uncaught.map((line) => ({ ...line, file: shortPath(line.file) })) },
  };
}

export function tryCourse(name: string | undefined, options: TryOptions): ExitStatus {
  const { source, material, tasks, name: title } = courseNamed(name ?? COURSE_FILE);
  if (!source)
    throw new UserError(`${title} is built in, and names no model solutions. Give the path of a course file.`);
  const chosen = tasks.filter(({ id }) => id === (options.task ?? id));
  if (chosen.length === 0) {
    const ids = tasks.map(({ id }) => id);
    throw new UserError(`${title} has no task ${quoted(options.task ?? '')}. It has ${listed(ids, 'and')}.`);
  }
  const rehearsals = chosen.map((task) => {
    const rehearsal = withShortPaths(tryTask(task, { source, material }, options.slips));
    if (!options.json) process.stdout.write(describe(rehearsal));
    return rehearsal;
  });
  if (options.json) process.stdout.write(`${JSON.stringify(rehearsals, null, 2)}\n`);
  return rehearsals.every(({ passed }) => passed) ? ExitStatus.Success : ExitStatus.Findings;
}
