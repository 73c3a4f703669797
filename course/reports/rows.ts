import type { Grade } from '../grading/grade';

/** The ids of all tasks, for a class that may have several editions in it. */
export function taskIdsOf(grades: readonly Grade[]): string[] {
  return [...new Set(grades.flatMap(({ tasks }) => tasks.map(({ task }) => task)))];
}

/** The points for each of these tasks, and their three sums. What could not be read has earned no 0, so it has gaps. */
export function pointsOf(grade: Grade, ids: readonly string[]): (number | undefined)[] {
  const cells = [
    ...ids.map((id) => grade.tasks.find(({ task }) => task === id)?.points),
    grade.points,
    grade.bonus,
    grade.total,
  ];
  return cells.map((cell) => (grade.status === 'unreadable' ? undefined : cell));
}

export const warningsOf = ({ tasks }: Grade): number => tasks.reduce((sum, task) => sum + task.warnings.length, 0);

export const pointsNotesOf = (grades: readonly Grade[]): string[] => [
  ...new Set(grades.flatMap(({ pointsNote }) => pointsNote ?? [])),
];

export function failuresOf({ error, tasks }: Grade): string {
  if (error !== undefined) return error;
  const failed = tasks
    .filter(({ passed }) => !passed)
    .map(({ task, checks }) => {
      const names = checks.filter(({ passed }) => !passed).map(({ name }) => name);
      return `${task}: ${checks[0].passed ? names.join(' ') : checks[0].message}`;
    });
  return failed.join('; ');
}
