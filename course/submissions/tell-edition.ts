import { listed } from '../../base/support/wording';
import type { Course } from '../course';
import { courseNamed, EDITION_IDS } from '../courses';
import { chooseKernels, kernelLikeFiles, textOf } from './choose-kernels';
import type { Submission } from './find-submissions';
import { stemOf } from './names';

/** The course that a submission is graded under, and what speaks against that. */
export interface Placement {
  readonly course: Course;
  readonly doubt?: string;
}

/** Small numbers turn up in any kernel. */
const LEAST_TELLING_CALL = 90;

/** Goes by the kernels' names and folders, the names of the devices in them, and the numbers of their calls. */
function fitOf(submission: Submission, course: Course): number {
  const paths = kernelLikeFiles(submission, course);
  return course.tasks.reduce((sum, { kernelPath, config, calls = [] }) => {
    const path = paths.find((candidate) => stemOf(candidate) === stemOf(kernelPath));
    if (path === undefined) return sum;
    const code = textOf(submission, path).replace(/(#|\/\/).*/g, '');
    const numbers = new Set(code.match(/\b(0x[\da-f]+|\d+)\b/gi)?.map(Number));
    const foreign = config.text.includes('terminal_') ? /\bdisplay_(ready|data)\b/ : /\bterminal_(ready|data)\b/;
    const isInPlace = path.toLowerCase().endsWith(kernelPath);
    return (
      sum +
      2 +
      Number(isInPlace) -
      Number(foreign.test(code)) +
      Number(calls.some(({ a7 }) => a7 >= LEAST_TELLING_CALL && numbers.has(a7)))
    );
  }, 0);
}

function bestOf(submission: Submission, editions: readonly Course[]): Course[] {
  const fits = editions.map((edition) => fitOf(submission, edition));
  return editions.filter((_, index) => fits[index] > 0 && fits[index] === Math.max(...fits));
}

const yearsOf = (editions: readonly Course[]): string =>
  listed(
    editions.map(({ id }) => id),
    'or',
  );

/** Without a `given` course, each submission gets the edition that its files fit, and the class's where they leave it open. */
export function placeSubmissions(submissions: readonly Submission[], given?: Course): Placement[] {
  const editions = EDITION_IDS.map((id) => courseNamed(id));
  const bests = submissions.map((submission) => bestOf(submission, editions));
  if (given)
    return bests.map((best, index) => {
      const fits = given.source ? chooseKernels(submissions[index], given).some(Boolean) : best.includes(given);
      return {
        course: given,
        doubt:
          fits || best.length === 0
            ? undefined
            : `Its files are those of the ${yearsOf(best)} edition, not of ${given.name}.`,
      };
    });
  const votes = (edition: Course): number => bests.filter((best) => best.length === 1 && best[0] === edition).length;
  const [usual] = editions.toSorted((a, b) => votes(b) - votes(a));
  return bests.map((best) => {
    if (best.length === 0 || (best.includes(usual) && votes(usual) > 0)) return { course: usual };
    const [course] = best;
    if (best.length > 1)
      return {
        course,
        doubt: `Its files fit the ${yearsOf(best)} edition, and it was graded as ${course.id}. Name the course to be sure.`,
      };
    return {
      course,
      doubt:
        votes(usual) > votes(course)
          ? `Its files are those of the ${course.id} edition, while most of the class has ${usual.id}.`
          : undefined,
    };
  });
}
