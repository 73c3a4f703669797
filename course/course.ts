import type { SourceText } from '../base/text/source-text';
import type { CheckSet, Part } from './checks/check';

export const COURSE_FILE = 'rvlab.course.json';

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
  /** The files that the course file names. No kernel is among them. */
  readonly material: readonly SourceText[];
}
