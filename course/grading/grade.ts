import { count } from '../../base/support/wording';
import { ASSEMBLES, type TaskResult } from '../checks/results';
import type { Course, Task } from '../course';
import type { Submission } from '../submissions/find-submissions';
import { maxPoints, pointsFor } from './points';

export interface TaskGrade extends TaskResult {
  readonly title: string;
  readonly points: number;
  readonly maxPoints: number;
  readonly isBonus: boolean;
  /** The file that was graded, within the submission. */
  readonly kernel?: string;
  /** Why a tutor should look at these points. */
  readonly review?: string;
  /** The most by which that look can change them. */
  readonly pointsAtStake?: number;
  /** What it would earn with one line put right, if trying has shown that. */
  readonly pointsIfMended?: number;
}

export interface Grade {
  readonly submission: string;
  /** The learning platform's id of the student or team, if the download has one. */
  readonly id?: string;
  readonly path: string;
  /** An edition's year, or a course's name. */
  readonly course: string;
  /** The zeros of an `unreadable` one are not earned. */
  readonly status: 'graded' | 'review' | 'unreadable';
  /** Without the bonus. */
  readonly points: number;
  readonly maxPoints: number;
  readonly bonus: number;
  readonly maxBonus: number;
  readonly total: number;
  readonly pointsNote?: string;
  /** For a row to review: the most by which a person's decision can change the total. */
  readonly pointsAtStake?: number;
  readonly passed: boolean;
  /** Why the submission as a whole could not be graded. */
  readonly error?: string;
  /** Which files were chosen, and whatever else a tutor should know. */
  readonly notes: readonly string[];
  readonly tasks: readonly TaskGrade[];
}

export interface Graded {
  readonly grade: Grade;
  /** The text of each file that a failure names, for showing its lines. By `sourceKey`. */
  readonly sources: Readonly<Record<string, string>>;
}

export const sourceKey = (task: string, file: string): string => `${task}/${file}`;

export function taskGradeOf(task: Task, result: TaskResult): TaskGrade {
  return {
    ...result,
    title: task.title,
    points: pointsFor(task, result.checks),
    maxPoints: maxPoints(task),
    isBonus: task.isBonus,
  };
}

export function notRun(task: Task, message: string): TaskGrade {
  const checks = [ASSEMBLES, ...task.checks].map(({ name, title }) => ({ name, title, passed: false, message }));
  return taskGradeOf(task, { task: task.id, passed: false, checks, warnings: [] });
}

export function gradeOf(
  { name, path, owner }: Pick<Submission, 'name' | 'path' | 'owner'>,
  course: Course,
  tasks: readonly TaskGrade[],
  status: Grade['status'],
  notes: readonly string[],
): Grade {
  const sum = (field: 'points' | 'maxPoints', isBonus?: boolean): number =>
    Number(
      tasks
        .reduce((total, task) => total + ((isBonus ?? task.isBonus) === task.isBonus ? task[field] : 0), 0)
        .toFixed(6),
    );
  return {
    submission: name,
    id: owner?.id,
    path,
    course: course.id,
    status,
    points: sum('points', false),
    maxPoints: sum('maxPoints', false),
    bonus: sum('points', true),
    maxBonus: sum('maxPoints', true),
    total: sum('points'),
    pointsNote: course.pointsNote,
    passed: tasks.every(({ passed }) => passed),
    notes,
    tasks,
  };
}

export function unreadable(
  submission: Pick<Submission, 'name' | 'path' | 'owner'>,
  course: Course,
  error: string,
): Graded {
  return {
    grade: {
      ...gradeOf(
        submission,
        course,
        course.tasks.map((task) => notRun(task, error)),
        'unreadable',
        [],
      ),
      error,
    },
    sources: {},
  };
}

/** Those with the most points at stake first. */
export const byStake = <Item extends { pointsAtStake?: number }>(items: readonly Item[]): Item[] =>
  items.toSorted((a, b) => (b.pointsAtStake ?? 0) - (a.pointsAtStake ?? 0));

/** All that a report for the tutor says in words about a row. */
export function remarksOf({ error, notes, tasks }: Grade): string[] {
  return [
    ...(error === undefined ? [] : [error]),
    ...notes,
    ...byStake(tasks).flatMap(({ task, review, pointsAtStake = 0 }) =>
      review === undefined ? [] : `${task}, ${count(pointsAtStake, 'point')} at stake: ${review}`,
    ),
  ];
}
