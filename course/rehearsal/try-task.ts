import { dirname, join } from '#host/paths';
import { groupBy } from '../../base/support/group-by';
import { UserError } from '../../base/support/user-error';
import { formatReport, ProblemList, reportOf } from '../../base/text/problems';
import { SourceText } from '../../base/text/source-text';
import { disk } from '../../host/disk';
import type { FileAccess } from '../../toolchain/project/file-access';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import { type TaskResult, withPaths } from '../checks/results';
import { Checker } from '../checks/run-checks';
import type { Course, Model, Task } from '../course';
import { maxPoints, pointsFor } from '../grading/points';
import { skeletonOf } from '../new-project';
import { projectWith } from '../task-project';
import { Sieve } from './sieve';
import { slipsIn, textOfSlip, withSlip } from './slips';

/** Per task. Both are counts, so that every computer tries the same slips. */
export const DEFAULT_SLIPS = 1000;
const CYCLES_PER_SLIP = 1_000_000;

type OwnCourse = Required<Pick<Course, 'source' | 'material'>>;

/** How one file does in a task's checks. */
export interface Tried extends TaskResult {
  readonly file: string;
  readonly points: number;
}

/** A line of the model with slips that pass every check. */
export interface UncaughtLine {
  readonly file: string;
  readonly line: number;
  readonly source: string;
  readonly tried: number;
  /** `text` stands in the place of the line, and is empty if the line is left out. */
  readonly slips: readonly { readonly kind: string; readonly text: string }[];
}

export interface Slips {
  /** More than `tried` if a bound was reached. */
  readonly made: number;
  readonly tried: number;
  readonly caught: number;
  readonly uncaught: readonly UncaughtLine[];
}

export interface Rehearsal {
  readonly task: string;
  /** The model passes, and the skeleton fails. Slips do not count, since some change nothing that matters. */
  readonly passed: boolean;
  readonly maxPoints: number;
  readonly model?: Tried;
  readonly skeleton: Tried;
  /** Only for a model that passes. */
  readonly slips?: Slips;
}

function readModel({ path, span }: Model, course: SourceText): SourceText {
  if (disk.isFile(path)) return disk.read(path);
  const problems = new ProblemList(course);
  const message = `Cannot find the model solution ${course.slice(span)}. Paths count from the course file's folder.`;
  problems.add('course-invalid', span, message);
  throw new UserError(formatReport(reportOf(problems.sorted()[0])));
}

function check(project: Project, task: Task): Tried {
  const result = new Checker(project, task, 0).runAll();
  return { ...result, file: project.programs[0].source.path, points: pointsFor(task, result.checks) };
}

/** At the place that it has in a project, and with only the files that are handed out. */
function checkSkeleton(task: Task, { source, material }: OwnCourse): Tried {
  const handedOut: FileAccess = { ...disk, isFile: (path) => material.some((file) => file.path === path) };
  const inFolder = (path: string): string => join(dirname(source.path), path);
  const tried = check(projectWith(task, new SourceText(inFolder(task.kernelPath), skeletonOf(task)), handedOut), task);
  const file = inFolder(task.skeletonPath ?? task.kernelPath);
  return { ...tried, ...withPaths(tried, (path) => (path === tried.file ? file : path)), file };
}

function trySlips(model: Project, task: Task, most: number): Slips {
  const [sieve, map] = [new Sieve(task), new SourceMap(model)];
  const made = slipsIn(model, task.numbers);
  const outcomes = made.slice(0, most).flatMap((slip) => {
    const changed = sieve.spent < CYCLES_PER_SLIP * Math.max(most, DEFAULT_SLIPS) && withSlip(model, slip);
    const at = map.locate(slip.address);
    return changed && at ? { slip, at, isCaught: sieve.catches(changed) } : [];
  });
  // The lines of a macro come once for each of its calls.
  const uncaught = [...groupBy(outcomes, ({ at }) => `${at.path}:${at.line}`).values()].flatMap((ofLine) => {
    const [{ at }] = ofLine;
    const slips = ofLine
      .filter(({ isCaught }) => !isCaught)
      .map(({ slip }) => ({ kind: slip.kind === 'surplus' ? 'left-out' : slip.kind, text: textOfSlip(slip, map) }));
    const line = { file: at.path, line: at.line + 1, source: at.text ?? '', tried: ofLine.length, slips };
    return slips.length > 0 ? line : [];
  });
  return {
    made: made.length,
    tried: outcomes.length,
    caught: outcomes.filter(({ isCaught }) => isCaught).length,
    uncaught,
  };
}

/** Checks a task's skeleton, its model solution, and at most so many slips in the model. */
export function tryTask(task: Task, course: OwnCourse, mostSlips = DEFAULT_SLIPS): Rehearsal {
  const project = task.model && projectWith(task, readModel(task.model, course.source), disk);
  const model = project && check(project, task);
  const skeleton = checkSkeleton(task, course);
  return {
    task: task.id,
    passed: model?.passed === true && !skeleton.passed,
    maxPoints: maxPoints(task),
    model,
    skeleton,
    slips: project && model?.passed ? trySlips(project, task, mostSlips) : undefined,
  };
}
