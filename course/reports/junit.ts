import { printable } from '../../base/support/wording';
import type { CheckResult } from '../checks/results';
import { type Grade, remarksOf } from '../grading/grade';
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

/** A submission that could not be read has errors, not failures. */
function counts(grades: readonly Grade[]): Attributes {
  const checksOf = (list: readonly Grade[]): CheckResult[] =>
    list.flatMap(({ tasks }) => tasks.flatMap((task) => task.checks));
  const errors = checksOf(grades.filter(({ status }) => status === 'unreadable')).length;
  return {
    tests: checksOf(grades).length,
    failures: checksOf(grades).filter(({ passed }) => !passed).length - errors,
    errors: errors || undefined,
  };
}

function suiteOf(grade: Grade): string {
  const properties = (['points', 'bonus', 'total', 'status', 'course', 'pointsNote'] as const).flatMap((name) =>
    grade[name] === undefined ? [] : element('property', { name, value: grade[name] }),
  );
  const cases = grade.tasks.flatMap(({ task, checks }) =>
    checks.map((check) => {
      const { name, passed, message, file, line, basis, blockedBy } = check;
      const lines = blockedBy === undefined ? detailsOf(check) : [message];
      const outcome = withText(grade.status === 'unreadable' ? 'error' : 'failure', { message, type: basis }, lines);
      return element(
        'testcase',
        { classname: `${grade.submission}.${task}`, name, file, line },
        passed ? [] : [outcome],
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
