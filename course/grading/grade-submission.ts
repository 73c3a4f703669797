import { basename, relative, resolve } from 'node:path';
import { placeOfStep } from '../../analysis/findings/explanation';
import { UserError } from '../../base/support/user-error';
import { listed } from '../../base/support/wording';
import { decodeText } from '../../base/text/decode-text';
import { reasonOf } from '../../host/disk';
import type { FileAccess } from '../../toolchain/project/file-access';
import { withPaths } from '../checks/results';
import { Checker, TRIAL_CYCLES } from '../checks/run-checks';
import type { Task } from '../course';
import { type Choice, chooseKernels, kernelLikeFiles } from '../submissions/choose-kernels';
import type { Submission } from '../submissions/find-submissions';
import { isAssemblyName } from '../submissions/items';
import { stemOf } from '../submissions/names';
import type { Placement } from '../submissions/tell-edition';
import { projectWith } from '../task-project';
import { type Graded, gradeOf, notRun, sourceKey, type TaskGrade, taskGradeOf, unreadable } from './grade';
import { bestMending, doubtAbout } from './points';

const MAX_WARNINGS = 100;

/** A kernel with fewer instructions has not been begun, and its 0 needs no second look. */
const LEAST_ATTEMPT = 4;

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
    read(path) {
      const content = files.get(root + innerPath(path)) ?? `The submission has no ${innerPath(path)}.`;
      if (typeof content === 'string') throw new UserError(content);
      const source = decodeText(path, content);
      if (source.text.includes('\0')) throw new UserError(`${innerPath(path)} is a binary file, not assembly text.`);
      return source;
    },
  };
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
    const found = new Checker(project, task, TRIAL_CYCLES.wholeClass).runAll();
    const result = withPaths({ ...found, warnings: found.warnings.slice(0, MAX_WARNINGS) }, innerPath);
    const grade = { ...taskGradeOf(task, result), kernel: path };
    if (result.passed) return grade;
    for (const { file } of os.files) sources[sourceKey(task.id, innerPath(file.path))] = file.text;
    const mending = bestMending(task, result.checks);
    const isAttempted = os.words.length >= LEAST_ATTEMPT || !result.checks[0].passed;
    const doubt = isAttempted ? doubtAbout(task, result.checks) : undefined;
    const { file = '', line = 0 } = mending?.cause ?? {};
    const reasons = [
      ...(doubt === undefined ? [] : [doubt]),
      ...(doubt !== undefined && mending
        ? [`With ${placeOfStep({ file, line })} put right, it would earn ${mending.points} of ${grade.maxPoints}.`]
        : []),
      ...(lookalikes.length > 0
        ? [`There is also ${listed(lookalikes.slice(0, 3), 'and')}, which was not graded.`]
        : []),
    ];
    return { ...grade, review: reasons.join(' ') || undefined, pointsIfMended: mending?.points };
  } catch (error) {
    const reason = error instanceof UserError ? error.message : `It could not be checked: ${reasonOf(error)}.`;
    return { ...notRun(task, reason), kernel: path, review: reason };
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
  const needsReview =
    doubts.length > 0 ||
    chosen.some(({ isDoubtful }) => isDoubtful) ||
    tasks.some(({ review }) => review !== undefined);
  return {
    grade: gradeOf(submission, course, tasks, needsReview ? 'review' : 'graded', [...doubts, ...notesOn(chosen)]),
    sources,
  };
}
