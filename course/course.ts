import type { SourceText, Span } from '../base/text/source-text';
import type { CheckSet, Part } from './checks/check';

export const COURSE_FILE = 'rvlab.course.json';

/** A teacher's own solution. Only trying a course reads it, so it need not be there for checking or grading. */
export interface Model {
  /** On the disk. */
  readonly path: string;
  /** Where the course file names it. */
  readonly span: Span;
}

/** Paths count from the root of a student's project, with forward slashes. */
export interface Task extends CheckSet {
  readonly title: string;
  /** In Markdown. */
  readonly statement: string;
  readonly isBonus: boolean;
  readonly parts: readonly Part[];
  readonly configPath: string;
  readonly config: SourceText;
  readonly kernelPath: string;
  readonly skeleton?: string;
  readonly skeletonPath?: string;
  readonly model?: Model;
  /** The further files of the config's list, which are the teacher's. */
  readonly libraries: readonly SourceText[];
  /** The config's user programs, by their paths. */
  readonly programs: ReadonlyMap<string, SourceText>;
}

export interface Course {
  /** An edition's year, or else the name. */
  readonly id: string;
  readonly name: string;
  /** Absent for an edition. */
  readonly source?: SourceText;
  /** Says what the points are worth, wherever they are shown. */
  readonly pointsNote?: string;
  readonly tasks: readonly Task[];
  /** The files that the course file names. No kernel and no model is among them. */
  readonly material: readonly SourceText[];
}
