import { dirname, join } from '#host/paths';
import { attempt } from '../../../base/support/user-error';
import { looksLikeConfig } from '../../config/parse-config';
import { type FileAccess, foldersUpFrom, isJsonPath } from '../file-access';

/** Where a course project keeps its configs. */
export const CONFIG_FOLDERS: readonly string[] = ['configs', 'tasks', 'custom-tasks'];

/** The course's files lie in `programs/public/os`, three folders below the project's own. */
const DEPTH = 4;
const MOST_READ = 20;

/** Whether a config for the course board lies beside the file, or in the project that it is in. */
export function isInCourseProject(path: string, files: FileAccess): boolean {
  const roots = foldersUpFrom(dirname(path)).slice(0, DEPTH);
  return [roots[0], ...roots.flatMap((root) => CONFIG_FOLDERS.map((name) => join(root, name)))].some((folder) =>
    (files.namesIn?.(folder) ?? [])
      .filter(isJsonPath)
      .slice(0, MOST_READ)
      .map((name) => attempt(() => files.read(join(folder, name)))?.text ?? '')
      .some((text) => looksLikeConfig(text) && !/"(board"\s*:\s*"(?!course)|dialect")/.test(text)),
  );
}
