import { basename, dirname, join, resolve } from '#host/paths';
import { parse } from 'jsonc-parser';
import { BOARD_NAMES, type BoardName } from '../base/board/boards';
import { DIALECT_NAMES, type DialectName } from '../base/board/plain/dialect-names';
import { type FileAccess, foldersUpFrom, isAssemblyPath } from '../toolchain/project/file-access';
import { loadTarget, type Target } from '../toolchain/project/load-project';
import { pathKey } from './disk';
import { configsLoading } from './find-configs';
import { filesBelow, readAll } from './find-files';

/** Each is assembled at every edit, and a library may have dozens of test programs. */
const MOST_TARGETS = 3;

interface Launch {
  readonly board?: BoardName;
  readonly dialect?: DialectName;
  readonly paths: readonly string[];
}

/** The entries of the nearest `launch.json` above a file. */
function launchesAbove(path: string, files: FileAccess): Launch[] {
  const root = foldersUpFrom(dirname(path)).find((folder) => files.isFile(join(folder, '.vscode/launch.json')));
  if (root === undefined) return [];
  const text = readAll([join(root, '.vscode/launch.json')], files).at(0)?.text ?? '';
  const entries = (parse(text) as { configurations?: unknown } | null | undefined)?.configurations;
  return (Array.isArray(entries) ? (entries as (Record<string, unknown> | null)[]) : []).map((entry) => ({
    board: BOARD_NAMES.find((name) => name === entry?.board),
    dialect: DIALECT_NAMES.find((name) => name === entry?.dialect),
    paths: (entry?.type === 'rvlab' ? [entry.program].flat() : []).flatMap((written) =>
      typeof written === 'string'
        ? resolve(root, written.replace('${workspaceFolder}', '.').replaceAll('\\', '/'))
        : [],
    ),
  }));
}

/** The entries of `launch.json` that give the file other files, a board or a dialect. */
export function launchesLoading(path: string, files: FileAccess, launches = launchesAbove(path, files)): Target[] {
  return launches.flatMap(({ board, dialect, paths }) => {
    if (!paths.some((listed) => pathKey(listed) === pathKey(path)) || (paths.length === 1 && !board && !dialect))
      return [];
    return [
      {
        board: dialect ? undefined : board,
        dialect,
        sources: paths.filter(isAssemblyPath).flatMap((listed) => readAll([listed], files)),
      },
    ];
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

/** Whether the file is in a project that a compiler builds: one with a link script, or whose launch is of an ELF file. */
function isBuiltElsewhere(path: string, files: FileAccess, launches: readonly Launch[]): boolean {
  const hasScript = (folder: string): boolean => files.namesIn?.(folder).some((name) => /\.lds?$/i.test(name)) === true;
  const isOfElf = ({ board, paths }: Launch): boolean =>
    paths.some(
      (listed) => /\.elf$/i.test(listed) || (board === 'virt' && !isAssemblyPath(listed) && !listed.includes('${')),
    );
  return foldersUpFrom(dirname(path)).slice(0, 2).some(hasScript) || launches.some(isOfElf);
}

/** What loads an assembly file: its configs, or else its launches, or else other programs, or else a compiler. */
export function targetsLoading(path: string, files: FileAccess, roots: readonly string[] = []): Target[] {
  const configs = configsLoading(path, files, roots).map((config) => ({ sources: [config] }));
  if (configs.length > 0) return configs;
  const launches = launchesAbove(path, files);
  const launched = launchesLoading(path, files, launches);
  const targets = launched.length > 0 ? launched : programsLoading(path, files, roots);
  if (targets.length > 0 || !isBuiltElsewhere(path, files, launches)) return targets.slice(0, MOST_TARGETS);
  // Only a file that shares its labels can be linked with others.
  return readAll([path], files)
    .filter(({ text }) => /\.glob/i.test(text))
    .map((source) => ({ sources: [source], board: 'virt', isPart: true }));
}
