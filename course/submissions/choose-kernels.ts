import { basename } from 'node:path';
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

const rootOf = (path: string): string =>
  /^((?:[^/]*\/)*?)(?:programs|os)\//i.exec(path)?.[1] ?? path.replace(/[^/]*$/, '');

const isUserProgram = (path: string, { tasks }: Course): boolean =>
  /(^|\/)user_programs\//i.test(path) ||
  tasks.some(({ programs }) => [...programs.keys()].some((own) => stemOf(own) === stemOf(path)));

export function kernelLikeFiles({ files }: Submission, course: Course): string[] {
  const isKernel = (path: string): boolean =>
    course.tasks.some(({ kernelPath }) => stemOf(kernelPath) === stemOf(path));
  return [...files.keys()].filter((path) => isAssemblyName(path) && (isKernel(path) || !isUserProgram(path, course)));
}

export function textOf({ files }: Submission, path: string): string {
  const content = files.get(path) ?? '';
  return typeof content === 'string' ? content : decodeText(path, content).text;
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((value, index) => value - b[index]).find((difference) => difference !== 0) ?? 0;
}

/**
 * For each task, the file with its kernel's name. Among several: none from a copy or a backup, none from an inner
 * archive, the project with the most kernels, the task's own folder, the shortest path, and the last by name.
 */
export function chooseKernels(submission: Submission, course: Course): (Choice | undefined)[] {
  const paths = kernelLikeFiles(submission, course);
  const stems = course.tasks.map(({ kernelPath }) => stemOf(kernelPath));
  const kernelsByRoot = groupBy(
    paths.filter((path) => stems.includes(stemOf(path))),
    rootOf,
  );
  const plain = (path: string): string => textOf(submission, path).replace(/\s+/g, ' ').trim();
  const nearestStem = (path: string): string | undefined =>
    stems
      .filter((stem) => stemOf(path).includes(stem))
      .sort((a, b) => b.length - a.length)
      .at(0);

  return course.tasks.map(({ kernelPath }, index) => {
    const rankOf = (path: string): number[] => {
      const names = path.split('/');
      const isInPlace = `/${path.toLowerCase()}`.endsWith(`/${kernelPath.toLowerCase()}`);
      return [
        names.filter(isSpare).length,
        names.filter((name) => ARCHIVE_SUFFIX.test(name)).length,
        -(kernelsByRoot.get(rootOf(path))?.length ?? 0),
        -Number(isInPlace),
        names.length,
      ];
    };
    const ranked = (list: readonly string[]): string[] =>
      list.toSorted((a, b) => compareRanks(rankOf(a), rankOf(b)) || b.localeCompare(a, 'en', { numeric: true }));
    const exact = ranked(paths.filter((path) => stemOf(path) === stems[index]));
    const alike = ranked(
      paths.filter(
        (path) =>
          !stems.includes(stemOf(path)) &&
          (nearestStem(path) === stems[index] || (stems.length === 1 && paths.length === 1)),
      ),
    );
    const [path, ...others] = exact.length > 0 ? exact : alike;
    if (exact.length + alike.length === 0) return undefined;
    const different = others.filter((other) => plain(other) !== plain(path));
    const choice = {
      path,
      root: rootOf(path),
      isDoubtful: different.length > 0,
      lookalikes: exact.length > 0 ? alike.filter((other) => plain(other) !== plain(path)) : [],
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
