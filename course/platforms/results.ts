import { count } from '../../base/support/wording';
import type { Graded } from '../grading/grade';
import type { Submission } from '../submissions/find-submissions';

/** A submission, with its grade unless the grading was interrupted. */
export interface Result {
  readonly submission: Submission;
  readonly graded?: Graded;
}

/** A file for a platform, and the lines that tell the tutor what is in it and what is not. */
export interface Upload {
  readonly bytes: Uint8Array;
  readonly done: number;
  readonly notes: readonly string[];
}

/** The grade if it may go to the student, or else the reason why not. */
export function released({ graded }: Result, includeReview: boolean): Graded | string {
  if (!graded) return 'It was not graded before the interruption.';
  if (graded.grade.status === 'unreadable') return 'It could not be read.';
  return graded.grade.status === 'review' && !includeReview
    ? `It is for review, with ${count(graded.grade.total, 'point')} so far.`
    : graded;
}

/** A heading with its lines, or nothing if there are none. */
export const section = (heading: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [heading, ...lines.map((line) => `  ${line}`)] : [];
