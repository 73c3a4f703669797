import { dirname, basename, join, relative, resolve } from '#host/paths';
import { factsOf } from '../../base/board/boards';
import { folderOfFiles } from '../../base/board/plain/folder';
import { attempt, UserError } from '../../base/support/user-error';
import { listed } from '../../base/support/wording';
import { decodeText } from '../../base/text/decode-text';
import { reasonOf } from '../../host/reasons';
import type { FileAccess } from '../../toolchain/project/file-access';
import type { Project } from '../../toolchain/project/load-project';
import { assembleEntry } from '../../toolchain/project/loaded-program';
import { type TaskResult, withPaths } from '../checks/results';
import { Checker, TRIAL_CYCLES } from '../checks/run-checks';
import type { Task } from '../course';
import { type Choice, chooseKernels, kernelLikeFiles } from '../submissions/choose-kernels';
import type { Submission } from '../submissions/find-submissions';
import { isAssemblyName, isDataName } from '../submissions/items';
import { stemOf } from '../submissions/names';
import type { Placement } from '../submissions/tell-edition';
import { projectWith } from '../task-project';
import { type Graded, gradeOf, notRun, sourceKey, type TaskGrade, taskGradeOf, unreadable } from './grade';
import { bestMending, maxPoints } from './points';
import { doubtsAbout } from './review';

const MAX_WARNINGS = 100;

/** Submissions are graded as if they lay here. Nothing on the disk is ever asked for. */
const ROOT = resolve('/submission');
const innerPath = (path: string): string => relative(ROOT, path).replaceAll('\\', '/');

function accessTo({ files }: Submission, root: string): FileAccess {
  return {
    isFile: (path) => files.has(root + innerPath(path)),
    namesIn(folder) {
      const prefix = root + (folder === ROOT ? '' : `${innerPath(folder)}/`);
      return [...files.keys()].flatMap((name) =>
        name.startsWith(prefix) ? name.slice(prefix.length).split('/', 1) : [],
      );
    },
    folderOf: ([program]) =>
      folderOfFiles((name) => {
        const content = files.get(root + innerPath(join(dirname(program), name)));
        return typeof content === 'string' ? undefined : content;
      }),
    read(path) {
      const content = files.get(root + innerPath(path)) ?? `The submission has no ${innerPath(path)}.`;
      if (typeof content === 'string') throw new UserError(content);
      const source = decodeText(path, content);
      if (source.text.includes('\0')) throw new UserError(`${innerPath(path)} is a binary file, not assembly text.`);
      return source;
    },
  };
}

/** With the submission's own user programs, if it has them all and a check runs them. */
function withOwnPrograms(project: Project, task: Task, access: FileAccess): Project {
  const { config, programs } = project;
  if (!task.checks.some(({ scenarios }) => scenarios.some(({ isOwn }) => isOwn))) return project;
  const own = attempt(() =>
    config.programs.slice(1).map((entry) => assembleEntry(access.read(join(ROOT, entry.file)), entry, config, access)),
  );
  return { ...project, programs: [...programs, ...(own ?? [])] };
}

/** A team's members, and those who have not begun a task, hand in the same kernel. */
const knownResults = new WeakMap<Task, Map<string, TaskResult>>();
const MOST_KNOWN_RESULTS = 500;

/** The same program may do something else with other files, so one that `hasData` is checked anew. */
function resultOf(project: Project, task: Task, hasData: boolean): TaskResult {
  if (!knownResults.has(task)) knownResults.set(task, new Map());
  const known = (hasData ? undefined : knownResults.get(task)) ?? new Map<string, TaskResult>();
  const files = project.programs.flatMap((program) => program.files.map(({ file }) => [file.path, file.text]));
  const key = JSON.stringify([files, project.problems.map(({ message }) => message)]);
  const found = known.get(key) ?? new Checker(project, task, TRIAL_CYCLES.wholeClass).runAll();
  if (known.size < MOST_KNOWN_RESULTS) known.set(key, found);
  return withPaths({ ...found, warnings: found.warnings.slice(0, MAX_WARNINGS) }, innerPath);
}

function gradeTask(
  task: Task,
  submission: Submission,
  { path, root, lookalikes }: Choice,
  sources: Record<string, string>,
): TaskGrade {
  const access = accessTo(submission, root);
  try {
    const project = projectWith(task, access.read(resolve(ROOT, path.slice(root.length))), access);
    const [os] = project.programs;
    const hasData = !factsOf(project.config).hasKernel && [...submission.files.keys()].some(isDataName);
    const result = resultOf(withOwnPrograms(project, task, access), task, hasData);
    for (const { file } of result.passed ? [] : os.files) sources[sourceKey(task.id, innerPath(file.path))] = file.text;
    const others = lookalikes.length > 0 ? listed(lookalikes.slice(0, 3), 'and') : undefined;
    const doubts = doubtsAbout(task, result, others).sort((a, b) => b.points - a.points);
    return {
      ...taskGradeOf(task, result),
      kernel: path,
      review: doubts.map(({ text }) => text).join(' ') || undefined,
      pointsAtStake: doubts.at(0)?.points,
      pointsIfMended: bestMending(task, result.checks)?.points,
    };
  } catch (error) {
    const reason = error instanceof UserError ? error.message : `It could not be checked: ${reasonOf(error)}.`;
    return { ...notRun(task, reason), kernel: path, review: reason, pointsAtStake: maxPoints(task) };
  }
}

function whyNothing({ problems, otherNames }: Submission): string {
  if (problems.length > 0) return problems.slice(0, 3).join(' ');
  return otherNames.length > 0
    ? `It has no assembly files, only ${listed(otherNames.slice(0, 3), 'and')}.`
    : 'It has no files.';
}

/** One note for a whole project, rather than one for each of its kernels. */
function notesOn(choices: readonly Choice[]): string[] {
  const doubtful = choices.filter(({ isDoubtful }) => isDoubtful);
  const told = doubtful.length > 0 ? doubtful : choices.filter(({ note }) => note !== undefined).slice(0, 1);
  return told.flatMap(({ note }) => note ?? []);
}

/** Never throws: whatever is wrong with a submission goes into its own grade. */
export function gradeSubmission(submission: Submission, { course, doubt }: Placement): Graded {
  const { files, problems } = submission;
  const assembly = [...files].filter(([path]) => isAssemblyName(path));
  if (assembly.length === 0) return unreadable(submission, course, whyNothing(submission));
  const refusal = assembly[0][1];
  if (typeof refusal === 'string' && assembly.every(([, content]) => typeof content === 'string'))
    return unreadable(submission, course, refusal);

  const choices = chooseKernels(submission, course);
  const sources: Record<string, string> = {};
  const tasks = course.tasks.map((task, index) => {
    const choice = choices[index];
    return choice
      ? gradeTask(task, submission, choice, sources)
      : notRun(task, `The submission has no ${task.kernelPath}.`);
  });
  const chosen = choices.filter((choice) => choice !== undefined);
  const isClaimed = (path: string): boolean =>
    course.tasks.some(({ kernelPath }) => stemOf(path).includes(stemOf(kernelPath)));
  const folderOf = (path: string): string => path.replace(/[^/]*$/, '');
  const strays = kernelLikeFiles(submission, course).filter(
    (path) =>
      !isClaimed(path) && (chosen.length === 0 || chosen.some((choice) => folderOf(choice.path) === folderOf(path))),
  );
  const missing = course.tasks.filter((_, index) => !choices[index]).map(({ kernelPath }) => basename(kernelPath));
  const doubts = [
    ...(doubt === undefined ? [] : [doubt]),
    ...problems.slice(0, 3),
    ...(doubt === undefined && missing.length > 0 && (strays.length > 0 || chosen.length === 0)
      ? [
          `It has no ${listed(missing, 'or')}${strays.length > 0 ? `, but ${listed(strays.slice(0, 5), 'and')}, which no task of ${course.name} is named after` : ''}.`,
        ]
      : []),
  ];
  // Where it is open which file is meant, any of the points for it may change.
  const stakes = tasks.map((task, index) => {
    if (choices[index]?.isDoubtful) return Math.max(task.points, task.maxPoints - task.points);
    return Math.max(task.pointsAtStake ?? 0, doubts.length > 0 ? task.maxPoints - task.points : 0);
  });
  const atStake = stakes.reduce((sum, points) => sum + points, 0);
  const needsReview = atStake > 0 || doubt !== undefined;
  const grade = gradeOf(submission, course, tasks, needsReview ? 'review' : 'graded', [...doubts, ...notesOn(chosen)]);
  return { grade: needsReview ? { ...grade, pointsAtStake: atStake || grade.total } : grade, sources };
}
