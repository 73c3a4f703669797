import { basename } from '#host/paths';
import { placeOfStep } from '../../analysis/findings/explanation';
import { paragraphsOf } from '../../analysis/findings/paragraphs';
import { count } from '../../base/support/wording';
import { comparisonLines } from '../checks/comparison';
import { refusalOf } from '../checks/portability';
import { ASSEMBLES, type CheckResult, explanationIn } from '../checks/results';
import { type Graded, sourceKey, type TaskGrade } from '../grading/grade';
import { basisBadge } from './class-page';
import { type Markup, markup, page } from './markup';
import { REMARKS_HEADING } from './text';

const LINES_AROUND = 4;
const LONGEST_LINE = 200;
const MOST_WARNINGS = 10;

/** Gives `text` as a link to a line, or as it is. */
export type LineLink = (text: string, source: string, line: number) => Markup;

function excerpt(text: string | undefined, { file, line = 0, basis, path = [] }: CheckResult): Markup | undefined {
  const first = Math.max(1, line - LINES_AROUND);
  const lines = text?.split(/\r\n?|\n/).slice(first - 1, line + LINES_AROUND) ?? [];
  const classOf = (number: number): string | false =>
    number === line
      ? `named ${basis}`
      : path.some((stretch) => stretch.file === file && number >= stretch.from && number <= stretch.to) && 'taken';
  const shown = lines.map(
    (code, index) =>
      markup`<span class="${classOf(first + index)}"><i>${first + index}</i>${code.slice(0, LONGEST_LINE)}</span>`,
  );
  return lines.length > 0 && line > 0 ? markup`<pre>${shown}</pre>` : undefined;
}

function sectionOf(
  { task, title, points, maxPoints, isBonus, kernel, checks, warnings, remarks = [] }: TaskGrade,
  { sources }: Graded,
  linkTo: LineLink,
): Markup {
  const heading = markup`<h2>${title}<small>${points} of ${count(maxPoints, isBonus ? 'bonus point' : 'point')}</small></h2>`;
  if (!checks[0].passed && checks[0].line === undefined) return markup`${heading}<p>${checks[0].message}</p>`;
  const failure = (check: CheckResult): Markup => {
    const { name, title: what, message, file = '', line = 0, basis = 'symptom', comparison } = check;
    const blocked = checks.filter(({ blockedBy }) => blockedBy === name && name !== ASSEMBLES.name);
    const code = excerpt(sources[sourceKey(task, file)], check);
    const explanation = explanationIn(check);
    const paragraphs = explanation ? paragraphsOf(explanation) : [];
    const shown = paragraphs.map(({ role, text, at }, index) => {
      if (index === 0)
        return markup`<p>${text}</p>${comparison && markup`<pre>${comparisonLines(comparison).join('\n')}</pre>`}`;
      if (role === 'source') return paragraphs[index - 1].at !== explanation && markup`<pre>${text}</pre>`;
      if (role === 'place' && at)
        return markup`<p>${linkTo(text, sourceKey(task, at.file), at.line)}</p>${at === explanation && code}`;
      return markup`<p class="${role === 'step' && 'faint'}">${text}</p>`;
    });
    return markup`<article><h3>Fails: ${what} ${basisBadge(basis)}</h3>
${explanation ? shown : markup`<p>${linkTo(message, sourceKey(task, file), line)}</p>${code}`}
${blocked.length > 0 && markup`<p class="faint">Not judged until this is mended: ${blocked.map((check) => check.title).join('; ')}.</p>`}</article>`;
  };
  const refusal = refusalOf({ warnings });
  const passed = checks.filter((check) => check.passed);
  return markup`${heading}<p class="faint">${kernel}: ${passed.length} of ${count(checks.length, 'check')} passed.</p>
${refusal && markup`<p class="review">${refusal.message}</p>`}
${checks.filter((check) => !check.passed && check.blockedBy === undefined).map(failure)}
${passed.map((check) => check.message !== '' && markup`<p>A remark, which costs nothing, on “${check.title}”: ${check.message}</p>`)}
${remarks.length > 0 && markup`<p>${REMARKS_HEADING}</p><ul>${remarks.map((remark) => markup`<li>${placeOfStep(remark)}: ${remark.message}</li>`)}</ul>`}
${warnings.length > 0 && markup`<p>The course's own tools would refuse these lines, or treat them differently:</p><ul>${warnings.slice(0, MOST_WARNINGS).map(({ file, line, message }) => markup`<li>${placeOfStep({ file, line })}: ${message}</li>`)}</ul>`}`;
}

/** To hand back. It names no other student, and has no note and no path of the tutor's. */
export function submissionPage(graded: Graded, linkTo: LineLink = (text) => markup`${text}`, toolbar?: Markup): string {
  const { grade } = graded;
  const { course, points, maxPoints, bonus, maxBonus, error, pointsNote } = grade;
  // Rows of one name are told apart by their folders, which are the tutor's.
  const submission = grade.submission === grade.path ? basename(grade.path) : grade.submission;
  const result =
    error === undefined
      ? markup`<p><strong>${points} of ${count(maxPoints, 'point')}</strong>${maxBonus > 0 && `, and ${bonus} of ${count(maxBonus, 'bonus point')}`}. ${pointsNote}</p>
${grade.tasks.map((task) => sectionOf(task, graded, linkTo))}`
      : markup`<p class="unreadable">This could not be read, so it has no points yet. Please ask your tutor.</p>`;
  return page(submission, markup`${toolbar}<h1>${submission}</h1><p>Course ${course}</p>${result}`);
}
