import { printable } from '../../base/support/wording';
import { refusalOf } from '../checks/portability';
import type { CheckResult } from '../checks/results';
import { type Grade, remarksOf, type TaskGrade } from '../grading/grade';
import { detailsOf } from './text';

const escape = (text: string): string =>
  printable(text)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd');

type Attributes = Record<string, string | number | undefined>;

const tag = (name: string, attributes: Attributes): string =>
  name +
  Object.entries(attributes)
    .map(([key, value]) => (value === undefined ? '' : ` ${key}="${escape(String(value))}"`))
    .join('');

function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  return children.length === 0
    ? `<${tag(name, attributes)}/>`
    : `<${tag(name, attributes)}>\n${children.join('\n').replace(/^/gm, '  ')}\n</${name}>`;
}

/** GitLab shows only an element's content. */
const withText = (name: string, attributes: Attributes, lines: readonly string[]): string =>
  `<${tag(name, attributes)}>${lines.map(escape).join('&#10;')}</${name}>`;

const casesOf = (task: TaskGrade): CheckResult[] => [...task.checks, ...[refusalOf(task) ?? []].flat()];

/** A submission that could not be read has errors, not failures. A check that waits for another is skipped. */
function outcomeOf({ passed, blockedBy }: CheckResult, { status }: Grade): 'error' | 'skipped' | 'failure' | undefined {
  if (passed) return undefined;
  return status === 'unreadable' ? 'error' : blockedBy === undefined ? 'failure' : 'skipped';
}

function counts(grades: readonly Grade[]): Attributes {
  const outcomes = grades.flatMap((grade) => grade.tasks.flatMap(casesOf).map((check) => outcomeOf(check, grade)));
  const numberOf = (kind: string): number => outcomes.filter((outcome) => outcome === kind).length;
  return {
    tests: outcomes.length,
    failures: numberOf('failure'),
    errors: numberOf('error') || undefined,
    skipped: numberOf('skipped') || undefined,
  };
}

function suiteOf(grade: Grade): string {
  const properties = (['points', 'bonus', 'total', 'status', 'pointsAtStake', 'course', 'pointsNote'] as const).flatMap(
    (name) => (grade[name] === undefined ? [] : element('property', { name, value: grade[name] })),
  );
  const cases = grade.tasks.flatMap((task) =>
    casesOf(task).map((check) => {
      const { name, message, file, line, basis } = check;
      const outcome = outcomeOf(check, grade);
      const inner =
        outcome === 'skipped'
          ? element(outcome, { message })
          : outcome && withText(outcome, { message, type: basis }, detailsOf(check));
      return element(
        'testcase',
        { classname: `${grade.submission}.${task.task}`, name, file, line },
        inner ? [inner] : [],
      );
    }),
  );
  const remarks = remarksOf(grade);
  return element('testsuite', { name: grade.submission, ...counts([grade]) }, [
    element('properties', {}, properties),
    ...cases,
    ...(remarks.length > 0 ? [withText('system-out', {}, remarks)] : []),
  ]);
}

export function junit(grades: readonly Grade[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', { name: 'rvlab grade', ...counts(grades) }, grades.map(suiteOf))}\n`;
}
