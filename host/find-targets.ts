import { basename, dirname, join, resolve } from 'node:path';
import { parse } from 'jsonc-parser';
import { BOARD_NAMES } from '../base/board/boards';
import { type FileAccess, foldersUpFrom, isAssemblyPath } from '../toolchain/project/file-access';
import { loadTarget, type Target } from '../toolchain/project/load-project';
import { pathKey } from './disk';
import { configsLoading } from './find-configs';
import { filesBelow, readAll } from './find-files';

/** Each is assembled at every edit, and a library may have dozens of test programs. */
const MOST_TARGETS = 3;

/** The entries of `launch.json` that give the file other files, or a board. */
export function launchesLoading(path: string, files: FileAccess): Target[] {
  const root = foldersUpFrom(dirname(path)).find((folder) => files.isFile(join(folder, '.vscode/launch.json')));
  if (root === undefined) return [];
  const text = readAll([join(root, '.vscode/launch.json')], files).at(0)?.text ?? '';
  const entries = (parse(text) as { configurations?: unknown } | null | undefined)?.configurations;
  return (Array.isArray(entries) ? (entries as (Record<string, unknown> | null)[]) : []).flatMap((entry) => {
    const board = BOARD_NAMES.find((name) => name === entry?.board);
    const paths = (entry?.type === 'rvlab' ? [entry.program].flat() : []).flatMap((written) =>
      typeof written === 'string'
        ? resolve(root, written.replace('${workspaceFolder}', '.').replaceAll('\\', '/'))
        : [],
    );
    if (!paths.some((listed) => pathKey(listed) === pathKey(path)) || (paths.length === 1 && !board)) return [];
    return [{ board, sources: paths.filter(isAssemblyPath).flatMap((listed) => readAll([listed], files)) }];
  });
}

/** The programs that include or import the file. They are looked for beside it, and below `roots`. */
function programsLoading(path: string, files: FileAccess, roots: readonly string[]): Target[] {
  const [key, name] = [pathKey(path), basename(path)];
  const beside = (files.namesIn?.(dirname(path)) ?? [])
    .filter(isAssemblyPath)
    .map((other) => join(dirname(path), other));
  const names = (text: string): boolean =>
    text.includes(name) && (text.match(/(?:[.#]include|\.import)\b.*/gi) ?? []).some((line) => line.includes(name));
  return readAll([...beside, ...roots.flatMap((root) => filesBelow(root, isAssemblyPath))], files)
    .filter((source) => pathKey(source.path) !== key && names(source.text))
    .slice(0, 2 * MOST_TARGETS)
    .map((source) => ({ sources: [source] }))
    .filter((target) =>
      loadTarget(target, files).programs.some((program) =>
        program.files.some(({ file }) => pathKey(file.path) === key),
      ),
    );
}

/** What loads an assembly file: its configs, or else its launches, or else other programs. */
export function targetsLoading(path: string, files: FileAccess, roots: readonly string[] = []): Target[] {
  const configs = configsLoading(path, files, roots).map((config) => ({ sources: [config] }));
  if (configs.length > 0) return configs;
  const launches = launchesLoading(path, files);
  return (launches.length > 0 ? launches : programsLoading(path, files, roots)).slice(0, MOST_TARGETS);
}
