import { basename, dirname, relative } from '#host/paths';
import { groupBy } from '../../base/support/group-by';
import { listed } from '../../base/support/wording';
import { decodeText } from '../../base/text/decode-text';
import type { Course } from '../course';
import type { Submission } from './find-submissions';
import { ARCHIVE_SUFFIX, isAssemblyName } from './items';
import { isSpare, stemOf } from './names';

/** The file that is graded for a task. */
export interface Choice {
  /** Within the submission. */
  readonly path: string;
  /** The folder of its project, with a slash, or empty. */
  readonly root: string;
  /** What a tutor should be told of the choice. */
  readonly note?: string;
  readonly isDoubtful: boolean;
  /** Files with a like name, which matter only if this one falls short. */
  readonly lookalikes: readonly string[];
}

const liesAt = (path: string, inProject: string): boolean =>
  `/${path.toLowerCase()}`.endsWith(`/${inProject.toLowerCase()}`);

/** A teacher's course may keep its files in any folders. */
function rootIn(path: string, { source, tasks }: Course): string {
  const places = source ? tasks.map(({ kernelPath }) => kernelPath).filter((place) => liesAt(path, place)) : [];
  if (places.length > 0) return path.slice(0, -Math.max(...places.map(({ length }) => length)));
  return /^((?:[^/]*\/)*?)(?:programs|os)\//i.exec(path)?.[1] ?? path.replace(/[^/]*$/, '');
}

const wordsOf = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** The text that the handout has in this place, if it is one of the teacher's files and no task's own. */
function handedOutAt(path: string, { source, material, tasks }: Course): string | undefined {
  if (!source) return undefined;
  const longest = (places: readonly string[]): number =>
    Math.max(0, ...places.filter((place) => liesAt(path, place)).map(({ length }) => length));
  const ofTask = longest(tasks.map(({ kernelPath }) => kernelPath));
  return material.find((file) => longest([relative(dirname(source.path), file.path).replaceAll('\\', '/')]) > ofTask)
    ?.text;
}

const isUserProgram = (path: string, { tasks }: Course): boolean =>
  /(^|\/)user_programs\//i.test(path) ||
  tasks.some(({ programs }) => [...programs.keys()].some((own) => stemOf(own) === stemOf(path)));

/** Of the teacher's files, only a skeleton that has been changed can be a student's work. */
export function kernelLikeFiles(submission: Submission, course: Course): string[] {
  const isKernel = (path: string): boolean =>
    course.tasks.some(({ kernelPath }) => stemOf(kernelPath) === stemOf(path));
  return [...submission.files.keys()].filter(isAssemblyName).filter((path) => {
    const given = handedOutAt(path, course);
    if (given === undefined) return isKernel(path) || !isUserProgram(path, course);
    return (
      course.tasks.some(({ skeletonPath }) => skeletonPath !== undefined && liesAt(path, skeletonPath)) &&
      wordsOf(given) !== wordsOf(textOf(submission, path))
    );
  });
}

export function textOf({ files }: Submission, path: string): string {
  const content = files.get(path) ?? '';
  return typeof content === 'string' ? content : decodeText(path, content).text;
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((value, index) => value - b[index]).find((difference) => difference !== 0) ?? 0;
}

/**
 * For each task, the file with its kernel's name. Among several: none of the teacher's, none from a copy or a backup, none from an inner
 * archive, the project with the most kernels, the task's own folder, the shortest path, and the last by name.
 */
export function chooseKernels(submission: Submission, course: Course): (Choice | undefined)[] {
  const paths = kernelLikeFiles(submission, course);
  const rootOf = (path: string): string => rootIn(path, course);
  const stems = course.tasks.map(({ kernelPath }) => stemOf(kernelPath));
  const kernelsByRoot = groupBy(
    paths.filter((path) => stems.includes(stemOf(path))),
    rootOf,
  );
  const plain = (path: string): string => wordsOf(textOf(submission, path));
  const nearestStem = (path: string): string | undefined =>
    stems
      .filter((stem) => stemOf(path).includes(stem))
      .sort((a, b) => b.length - a.length)
      .at(0);

  return course.tasks.map(({ kernelPath, skeleton }, index) => {
    const isUntouched = (path: string): boolean => skeleton !== undefined && plain(path) === wordsOf(skeleton);
    const isTeachers = (path: string): boolean => handedOutAt(path, course) !== undefined;
    const rankOf = (path: string): number[] => {
      const names = path.split('/');
      return [
        Number(isTeachers(path)),
        names.filter(isSpare).length,
        names.filter((name) => ARCHIVE_SUFFIX.test(name)).length,
        -(kernelsByRoot.get(rootOf(path))?.length ?? 0),
        -Number(liesAt(path, kernelPath)),
        names.length,
      ];
    };
    const ranked = (list: readonly string[]): string[] =>
      list.toSorted((a, b) => compareRanks(rankOf(a), rankOf(b)) || b.localeCompare(a, 'en', { numeric: true }));
    // The files of two tasks may have one name, in different folders.
    const isOfAnother = (path: string): boolean =>
      course.tasks.some(
        (other) =>
          liesAt(path, other.kernelPath) && (!liesAt(path, kernelPath) || other.kernelPath.length > kernelPath.length),
      );
    const exact = ranked(paths.filter((path) => stemOf(path) === stems[index] && !isOfAnother(path)));
    const alike = ranked(
      paths.filter(
        (path) =>
          !stems.includes(stemOf(path)) &&
          (nearestStem(path) === stems[index] || (stems.length === 1 && paths.length === 1)),
      ),
    );
    const [path, ...rest] = exact.length > 0 ? exact : alike;
    if (exact.length + alike.length === 0) return undefined;
    // A skeleton is no second version. One in the teacher's folder may be older than the course's, and so differ from it.
    const skeletons = isUntouched(path) ? [] : rest.filter((other) => isUntouched(other) || isTeachers(other));
    const others = rest.filter((other) => !skeletons.includes(other));
    const different = others.filter((other) => plain(other) !== plain(path));
    const choice = {
      path,
      root: rootOf(path),
      isDoubtful: different.length > 0,
      lookalikes: [...skeletons, ...(exact.length > 0 ? alike : [])].filter(
        (other) => plain(other) !== plain(path) && !isUntouched(other),
      ),
    };
    if (different.length > 0)
      return { ...choice, note: `Graded ${path}, which differs from ${listed(different.slice(0, 3), 'and')}.` };
    if (exact.length === 0)
      return {
        ...choice,
        isDoubtful: stems.length > 1 || paths.length > 1,
        note: `There is no ${basename(kernelPath)}, so ${path} was graded.`,
      };
    return others.length > 0
      ? { ...choice, note: `Graded ${path}, which is the same as ${listed(others.slice(0, 3), 'and')}.` }
      : choice;
  });
}
