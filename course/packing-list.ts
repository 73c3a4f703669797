import { fileSystem } from '#host/files';
import { isAbsolute, join, relative } from '#host/paths';
import { attempt, UserError } from '../base/support/user-error';
import { ProblemList } from '../base/text/problems';
import { disk, kindOf, pathKey } from '../host/disk';
import { parseConfig } from '../toolchain/config/parse-config';
import { findProgramFile } from '../toolchain/project/file-access';
import { assembleEntry } from '../toolchain/project/loaded-program';
import { COURSE_FILE } from './course';
import type { Outline } from './file/outline';

// Which files go into a submission. Their names count from the project's folder, with forward slashes.

export const isFolder = (path: string): boolean => kindOf(path) === 'folder';

/** Links are followed, except to a folder that the walk is in already. */
function namesBelow(root: string, name: string, entered: readonly string[]): string[] {
  const path = join(root, name);
  if (!isFolder(path)) return [name];
  const key = pathKey(path);
  if (entered.includes(key)) return [];
  return fileSystem.entries(path).flatMap((child) => namesBelow(root, `${name}/${child.name}`, [...entered, key]));
}

export const programsIn = (folder: string): string[] =>
  namesBelow(folder, 'programs', [pathKey(folder)])
    .filter((name) => disk.isFile(join(folder, name)))
    .sort();

/** A config's first file, or `inItsPlace`, with all that it includes and imports. */
function workUnder(configPath: string, inItsPlace?: string): string[] {
  const config = parseConfig(new ProblemList(disk.read(configPath)));
  const entry = config.programs.at(0);
  if (!entry?.isOs) throw new UserError(`${configPath} does not say which file is yours. Run 'rvlab lint' on it.`);
  const path = inItsPlace ?? findProgramFile(configPath, entry.file, disk);
  if (path === undefined || !disk.isFile(path)) return [];
  const included = attempt(() => assembleEntry(disk.read(path), entry, config, disk).files) ?? [];
  return [path, ...included.map(({ file }) => file.path)];
}

/** For a teacher's course: the file of each task with what it includes, and `programs/` without the model solutions. */
export function workIn(folder: string, { configs, models }: Outline): string[] {
  const nameOf = (path: string): string => relative(folder, path).replaceAll('\\', '/');
  const work = configs.flatMap((config) => workUnder(config));
  const modelKeys = models.map(pathKey);
  const model = work.find((path) => modelKeys.includes(pathKey(path)));
  if (model !== undefined)
    throw new UserError(
      `${COURSE_FILE} names ${nameOf(model)} as a model solution, and a model is never packed. Pack a project that 'rvlab new' has made. If the file is your own work, take "model" out of ${COURSE_FILE}.`,
    );
  const outside = work.map(nameOf).find((name) => name.startsWith('../') || isAbsolute(name));
  if (outside !== undefined)
    throw new UserError(`Your work needs ${outside}, which lies outside the project. Move that file into the project.`);
  const ofModels = models.flatMap((path) => [
    path,
    ...configs.slice(0, 1).flatMap((config) => workUnder(config, path)),
  ]);
  const secret = new Set(ofModels.map(pathKey));
  const others = programsIn(folder).filter((name) => !secret.has(pathKey(join(folder, name))));
  if (work.length + others.length === 0)
    throw new UserError(`There is nothing to pack: ${folder} has no file for any task of ${COURSE_FILE}.`);
  return [...new Set([...work.map(nameOf), ...others])].sort();
}
