import type { Grade, TaskGrade } from '../grading/grade';
import { checksToShow, detailsOf } from '../reports/text';

const GENERATOR = 'RV Lab';

function outputOf(task: TaskGrade): string {
  const lines = checksToShow(task).flatMap((check) => [
    `${check.passed ? 'Passes' : check.blockedBy === undefined ? 'Fails' : 'Not judged yet'}: ${check.title}`,
    ...detailsOf(check),
  ]);
  return lines.join('\n');
}

/** Gradescope's `results.json`, with a test for each task. Students read it, except for `extra_data`. */
export function gradescopeResults({ total, status, error, pointsNote, tasks }: Grade): string {
  const remarks = [
    error !== undefined && `This submission could not be read. ${error}`,
    status === 'review' && 'These points may change when a tutor has looked at the submission.',
    pointsNote,
  ];
  const tests = tasks.map((task) => ({
    name: task.isBonus ? `${task.title} (bonus)` : task.title,
    score: task.points,
    max_score: task.maxPoints,
    output: outputOf(task),
  }));
  const results = {
    score: total,
    output: remarks.filter(Boolean).join('\n'),
    extra_data: { generator: GENERATOR, status },
    tests,
  };
  return `${JSON.stringify(results, null, 2)}\n`;
}

/** Whether an earlier run has written it. */
export const isGradescopeResults = (bytes: Uint8Array): boolean =>
  new TextDecoder().decode(bytes).includes(`"generator": "${GENERATOR}"`);
