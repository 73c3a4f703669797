import type { Dirent } from 'node:fs';
import { dirname, join } from 'node:path';
import { looksLikeConfig, parseConfig } from '../emulator/config/parse-config';
import { type FileAccess, findProgramFile, foldersUpFrom } from '../emulator/project/file-access';
import { isJsonPath, loadConfig, loadStandalone, type Project } from '../emulator/project/load-project';
import { UserError } from '../emulator/support/user-error';
import { ProblemList } from '../emulator/text/problems';
import type { SourceText } from '../emulator/text/source-text';
import { entriesOf, pathKey } from './disk';

const CONFIG_FOLDERS = new Set(['configs', 'tasks', 'custom-tasks']);
const SKIPPED_FOLDERS = /^(\.|node_modules$|target$)/;

/** Bounds on a search below one folder, so that a workspace such as a home folder stays quick. */
const MAX_DEPTH = 5;
const MAX_FOLDERS = 2000;

const isJson = (entry: Dirent): boolean => !entry.isDirectory() && isJsonPath(entry.name);

export function filesBelow(root: string, isWanted: (name: string) => boolean): string[] {
  const found: string[] = [];
  const folders = [{ path: root, depth: 0 }];
  for (let index = 0; index < folders.length && index < MAX_FOLDERS; index++) {
    const { path, depth } = folders[index];
    for (const entry of entriesOf(path)) {
      if (!entry.isDirectory() && isWanted(entry.name)) found.push(join(path, entry.name));
      else if (entry.isDirectory() && depth < MAX_DEPTH && !SKIPPED_FOLDERS.test(entry.name)) {
        folders.push({ path: join(path, entry.name), depth: depth + 1 });
      }
    }
  }
  return found;
}

const jsonFilesBelow = (root: string): string[] => filesBelow(root, isJsonPath);

function jsonFilesAround(folder: string): string[] {
  return foldersUpFrom(folder).flatMap((parent) =>
    entriesOf(parent).flatMap((entry) => {
      if (isJson(entry)) return [join(parent, entry.name)];
      return CONFIG_FOLDERS.has(entry.name) ? jsonFilesBelow(join(parent, entry.name)) : [];
    }),
  );
}

/** Files that cannot be read are left out. */
export function readAll(paths: readonly string[], files: FileAccess): SourceText[] {
  const distinct = new Map(paths.map((path) => [pathKey(path), path]));
  return [...distinct.values()].sort().flatMap((path) => {
    try {
      return [files.read(path)];
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  });
}

const readConfigs = (paths: readonly string[], files: FileAccess): SourceText[] =>
  readAll(paths, files).filter(({ text }) => looksLikeConfig(text));

export function configsBelow(roots: readonly string[], files: FileAccess): SourceText[] {
  return readConfigs(roots.flatMap(jsonFilesBelow), files);
}

/** Looks beside the file and its parents, in their config folders, and anywhere below `roots`. */
export function configsLoading(path: string, files: FileAccess, roots: readonly string[] = []): SourceText[] {
  const key = pathKey(path);
  const candidates = readConfigs([...jsonFilesAround(dirname(path)), ...roots.flatMap(jsonFilesBelow)], files);
  return candidates.filter((config) => {
    const paths = parseConfig(new ProblemList(config)).programs.flatMap(
      ({ file }) => findProgramFile(config.path, file, files) ?? [],
    );
    if (paths.some((program) => pathKey(program) === key)) return true;
    const mayInclude = readAll(paths, files).some(({ text }) => /\.include\b/i.test(text));
    return (
      mayInclude &&
      loadConfig(config, files).programs.some((program) => program.files.some(({ file }) => pathKey(file.path) === key))
    );
  });
}

/** An assembly file under each of its configs, or alone if it has none. */
export function projectsOf(source: SourceText, configs: readonly SourceText[], files: FileAccess): Project[] {
  return configs.length > 0 ? configs.map((config) => loadConfig(config, files)) : [loadStandalone(source, files)];
}
