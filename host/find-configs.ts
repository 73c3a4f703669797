import { dirname, join } from '#host/paths';
import { ProblemList } from '../base/text/problems';
import type { SourceText } from '../base/text/source-text';
import { looksLikeConfig, parseConfig } from '../toolchain/config/parse-config';
import { CONFIG_FOLDERS } from '../toolchain/project/choosing/course-project';
import { type FileAccess, findProgramFile, foldersUpFrom, isJsonPath } from '../toolchain/project/file-access';
import { loadConfig } from '../toolchain/project/load-project';
import { entriesOf, pathKey } from './disk';
import type { Entry } from './file-system';
import { filesBelow, filesInBackground, readAll } from './find-files';

const isJson = (entry: Entry): boolean => !entry.isFolder && isJsonPath(entry.name);

const jsonFilesBelow = (root: string): string[] => filesBelow(root, isJsonPath);

function jsonFilesAround(folder: string): string[] {
  return foldersUpFrom(folder).flatMap((parent) =>
    entriesOf(parent).flatMap((entry) => {
      if (isJson(entry)) return [join(parent, entry.name)];
      return CONFIG_FOLDERS.includes(entry.name) ? jsonFilesBelow(join(parent, entry.name)) : [];
    }),
  );
}

const readConfigs = (paths: readonly string[], files: FileAccess): SourceText[] =>
  readAll(paths, files).filter(({ text }) => looksLikeConfig(text));

export function configsBelow(roots: readonly string[], files: FileAccess): SourceText[] {
  return readConfigs(roots.flatMap(jsonFilesBelow), files);
}

export async function configsInBackground(roots: readonly string[], files: FileAccess): Promise<SourceText[]> {
  const paths: string[] = [];
  for await (const path of filesInBackground(roots, isJsonPath))
    if (readConfigs([path], files).length > 0) paths.push(path);
  return readConfigs(paths, files);
}

export function filesNamedBy(config: SourceText, files: FileAccess): string[] {
  return parseConfig(new ProblemList(config))
    .programs.flatMap((entry) => [entry, ...(entry.others ?? [])])
    .flatMap(({ file }) => findProgramFile(config.path, file, files) ?? []);
}

/** Looks beside the file and its parents, in their config folders, and anywhere below `roots`. */
export function configsLoading(path: string, files: FileAccess, roots: readonly string[] = []): SourceText[] {
  const key = pathKey(path);
  const candidates = readConfigs([...jsonFilesAround(dirname(path)), ...roots.flatMap(jsonFilesBelow)], files);
  return candidates.filter((config) => {
    const paths = filesNamedBy(config, files);
    if (paths.some((program) => pathKey(program) === key)) return true;
    const mayInclude = readAll(paths, files).some(({ text }) => /[.#]include\b|\.import\b/i.test(text));
    return (
      mayInclude &&
      loadConfig(config, files).programs.some((program) => program.files.some(({ file }) => pathKey(file.path) === key))
    );
  });
}
