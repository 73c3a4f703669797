import type { Basis } from '../../analysis/causes/basis';
import { BASIS_NAMES } from '../../analysis/findings/explanation';
import { groupBy } from '../../base/support/group-by';
import { count } from '../../base/support/wording';
import { byStake, type Grade, remarksOf } from '../grading/grade';
import { type Markup, markup, page } from './markup';
import { pointsOf, taskIdsOf } from './rows';

const STATUS_ORDER: readonly Grade['status'][] = ['unreadable', 'review', 'graded'];
const MOST_CAUSES = 10;

const statusBadge = ({ status }: Grade): Markup => markup`<span class="status ${status}">${status}</span>`;

export const basisBadge = (basis: Basis): Markup => markup`<span class="basis ${basis}">${BASIS_NAMES[basis]}</span>`;

function tableOf(group: readonly Grade[], linkTo: (grade: Grade) => Markup): Markup {
  const ids = taskIdsOf(group);
  const [first] = group;
  const head = (label: string, most?: number, isBonus = false): Markup =>
    markup`<th scope="col" class="${most !== undefined && 'number'}"><button>${label}</button>${most !== undefined && markup`<small>${isBonus && 'bonus, '}of ${most}</small>`}</th>`;
  const cell = (value: number | undefined, isDoubted: boolean): Markup =>
    markup`<td class="number ${isDoubted && 'review'}" data-value="${value ?? -1}">${value ?? '–'}</td>`;
  const rows = byStake(group)
    .toSorted((a, b) => STATUS_ORDER.indexOf(a.status) - STATUS_ORDER.indexOf(b.status))
    .map(
      (
        grade,
      ) => markup`<tbody><tr><td>${linkTo(grade)}</td><td data-value="${STATUS_ORDER.indexOf(grade.status)}">${statusBadge(grade)}</td>
${pointsOf(grade, ids).map((points, index) => cell(points, grade.tasks.at(index)?.review !== undefined))}
</tr>${remarksOf(grade).map((remark) => markup`<tr><td class="note" colspan="${ids.length + 5}">${remark}</td></tr>`)}</tbody>
`,
    );
  return markup`<h2>Course ${first.course}</h2>${first.pointsNote !== undefined && markup`<p>${first.pointsNote}</p>`}
<div class="scroll"><table><thead><tr>${head('Submission')}${head('Status')}
${first.tasks.map(({ task, maxPoints, isBonus }) => head(task, maxPoints, isBonus))}
${head('Points', first.maxPoints)}${head('Bonus', first.maxBonus)}${head('Total', first.maxPoints + first.maxBonus)}</tr></thead>
${rows}</table></div>`;
}

/** Failures of one check for one kind of reason are the same mistake. */
function commonestCauses(grades: readonly Grade[]): Markup | false {
  const failures = grades.flatMap((grade) =>
    grade.tasks.flatMap(({ task, checks, kernel }) =>
      checks
        .filter(
          ({ passed, blockedBy, line }) =>
            !passed && blockedBy === undefined && line !== undefined && kernel !== undefined,
        )
        .map(({ title, message, trail, basis = 'symptom', reason }) => {
          const cause = trail?.at(basis === 'symptom' ? -1 : 0)?.message ?? message;
          return { task, title, basis, cause, key: `${grade.course} ${task} ${title} ${reason}` };
        }),
    ),
  );
  const groups = [...groupBy(failures, ({ key }) => key).values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_CAUSES);
  const rows = groups.map(
    (same) =>
      markup`<tr><td class="number">${same.length}</td><td>${same[0].task}</td><td>${same[0].title}</td><td>${basisBadge(same[0].basis)}</td><td>${same[0].cause}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    markup`<h2>The commonest faults</h2><table class="causes"><thead><tr><th>Submissions</th><th>Task</th><th>Check that fails</th><th>Known</th><th>In one of them</th></tr></thead><tbody>${rows}</tbody></table>`
  );
}

/** `linkTo` gives a submission's name as a link to its page. `toolbar` goes below the heading. */
export function classPage(grades: readonly Grade[], linkTo: (grade: Grade) => Markup, toolbar?: Markup): string {
  const tally = (status: Grade['status']): number => grades.filter((grade) => grade.status === status).length;
  return page(
    'Grades',
    markup`<h1>Grades</h1>
<p>${count(grades.length, 'submission')}: ${tally('graded')} graded, ${tally('review')} to review, and ${tally('unreadable')} that could not be read.</p>
${toolbar}
${[...groupBy(grades, ({ course }) => course).values()].map((group) => tableOf(group, linkTo))}
${commonestCauses(grades)}`,
  );
}
