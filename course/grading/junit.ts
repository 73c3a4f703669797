import { printable } from '../../base/support/wording';
import type { Grade } from './grade-submission';

function element(
  name: string,
  attributes: Record<string, string | number | undefined>,
  children: readonly string[] = [],
): string {
  const escape = (text: string): string =>
    printable(text)
      .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
      .replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd');
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escape(String(value))}"`,
  );
  return children.length === 0
    ? `<${name}${pairs.join('')}/>`
    : `<${name}${pairs.join('')}>\n${children.join('\n').replace(/^/gm, '  ')}\n</${name}>`;
}

export function junit(grades: readonly Grade[]): string {
  const counts = (list: readonly Grade[]): { tests: number; failures: number } => {
    const checks = list.flatMap(({ tasks }) => tasks.flatMap((task) => task.checks));
    return { tests: checks.length, failures: checks.filter(({ passed }) => !passed).length };
  };
  const suites = grades.map((grade) => {
    const properties = (['points', 'bonus', 'total'] as const).map((name) =>
      element('property', { name, value: grade[name] }),
    );
    const cases = grade.tasks.flatMap(({ task, checks }) =>
      checks.map(({ name, passed, message, file, line }) =>
        element(
          'testcase',
          { classname: `${grade.submission}.${task}`, name, file, line },
          passed ? [] : [element('failure', { message })],
        ),
      ),
    );
    return element('testsuite', { name: grade.submission, ...counts([grade]) }, [
      element('properties', {}, properties),
      ...cases,
    ]);
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', { name: 'rvlab grade', ...counts(grades) }, suites)}\n`;
}
