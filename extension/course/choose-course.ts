import { dirname } from '#host/paths';
import { type QuickPickItem, window, workspace } from 'vscode';
import { COURSE_FILE } from '../../course/course';
import { courseNamed, EDITION_IDS } from '../../course/courses';
import { courseFileIn } from '../../course/new-project';
import type { Starter } from '../../course/starters';
import { pathOf, uriOf, workspaceRoots } from '../documents';

export interface CourseItem extends QuickPickItem {
  /** As `--course` takes it. */
  readonly course?: string;
  readonly starter?: Starter;
}

/** Gives nothing if the user cancels, and an item without a course for `first`. */
export async function chooseCourse(
  placeHolder: string,
  first?: QuickPickItem,
  last: readonly CourseItem[] = [],
): Promise<CourseItem | undefined> {
  const own = workspaceRoots()
    .flatMap((root) => courseFileIn(root) ?? [])
    .map((path) => ({
      label: COURSE_FILE,
      description: workspace.asRelativePath(uriOf(dirname(path)), true),
      course: path,
    }));
  const editions = EDITION_IDS.toReversed().map((id) => ({
    label: courseNamed(id).name,
    detail: courseNamed(id)
      .tasks.map(({ title }) => title)
      .join(' · '),
    course: id,
  }));
  const browse = { label: 'A course file…', detail: 'One that a teacher has written' };
  const item = await window.showQuickPick<CourseItem>(
    [...own, ...(first ? [first] : []), ...editions, browse, ...last],
    {
      placeHolder,
    },
  );
  if (item !== browse) return item;
  const file = (
    await window.showOpenDialog({ filters: { 'Course file': ['json'] }, openLabel: 'Use This Course' })
  )?.at(0);
  return file && { ...browse, course: pathOf(file) };
}
