import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { groupBy } from '../../base/support/group-by';
import { GENERATOR } from '../reports/markup';
import { submissionPage } from '../reports/submission-page';
import { FEEDBACK_PAGE, type Owner } from './naming';
import { released, type Result, section, type Upload } from './results';

/** Where the platform looks for an owner's page. ILIAS takes feedback for students, not for teams. */
export function feedbackPathsOf(owner?: Owner): string[] {
  // Moodle takes what follows the first underscore for the id. Older versions also need the last underscore.
  const folders =
    owner?.platform === 'moodle' && owner.id !== undefined
      ? [`${owner.name.replace(/[_\\]/g, ' ')}_${owner.id}_assignsubmission_file_`]
      : (owner?.members ?? []).map((member) => `multi_feedback_rvlab/${member.replaceAll('\\', ' ')}`);
  return folders.map((folder) => `${folder}/${FEEDBACK_PAGE}`);
}

/** A page states the points, so it is held back wherever they are. */
export function feedbackZip(results: readonly Result[], includeReview: boolean): Upload {
  const claims = groupBy(
    results.flatMap(({ submission }) => feedbackPathsOf(submission.owner)),
    (path) => path,
  );
  const pages: Record<string, Uint8Array> = {};
  const held: string[] = [];
  for (const result of results) {
    const { name, owner } = result.submission;
    const paths = feedbackPathsOf(owner);
    const graded = released(result, includeReview);
    if (paths.length === 0) held.push(`${name}: Its name has no id from Moodle or ILIAS.`);
    else if (paths.some((path) => claims.get(path)?.length !== 1))
      held.push(`${name}: Another submission has the same id.`);
    else if (typeof graded === 'string') held.push(`${name}: ${graded}`);
    else for (const path of paths) pages[path] = strToU8(submissionPage(graded));
  }
  return {
    bytes: zipSync(pages),
    done: results.length - held.length,
    notes: section('These submissions have no page in it:', held),
  };
}

/** Whether it holds nothing but pages of an earlier run. */
export function isFeedbackZip(bytes: Uint8Array): boolean {
  const filter = ({ name }: { name: string }): boolean => {
    if (!name.endsWith(`/${FEEDBACK_PAGE}`)) throw new Error(`${name} is no page.`);
    return true;
  };
  try {
    return Object.values(unzipSync(bytes, { filter })).every((page) => strFromU8(page).includes(GENERATOR));
  } catch {
    return false;
  }
}
