import { UserError } from '../base/support/user-error';
import { zipEntries } from '../course/submissions/zip';

const [MAX_FILES, MAX_MIB] = [2000, 64];

const isClutter = (name: string): boolean =>
  ['__MACOSX', '.DS_Store', 'Thumbs.db', '.git', 'node_modules'].includes(name);

/** Folders that belong to a project, and so are not one that was zipped around it. */
const PROJECT_FOLDERS = ['programs', 'configs', 'tasks', '.vscode'];

/** The files of a zip, by their paths in a project that has the `topNames`. Throws a `UserError` if one is unfit. */
export async function filesInZip(zip: File, topNames: readonly string[]): Promise<Map<string, Uint8Array>> {
  const tooLarge = new UserError(`It holds more than the limit of ${MAX_FILES} files or ${MAX_MIB} MiB.`);
  if (zip.size > MAX_MIB * 2 ** 20) throw tooLarge;
  const entries = (await zipEntries(new Uint8Array(await zip.arrayBuffer()), 'Zip the folder again in the usual way.'))
    .filter(({ kind, name }) => kind === 'file' && !/[\\/]$/.test(name))
    .map((entry) => ({
      entry,
      names: entry.name
        .normalize()
        .split(/[\\/]/)
        .filter((name) => !['', '.'].includes(name)),
    }))
    .filter(({ names }) => names.length > 0 && !names.some(isClutter));
  if (entries.length === 0) throw new UserError('It holds no files.');
  if (entries.length > MAX_FILES || entries.reduce((sum, { entry }) => sum + entry.size, 0) > MAX_MIB * 2 ** 20)
    throw tooLarge;
  const outside = entries.find(({ names }) => names.includes('..'));
  if (outside) throw new UserError(`Its file ${outside.entry.name} would lie outside the project.`);
  const [top] = entries[0].names;
  const isWrapped =
    entries.every(({ names }) => names.length > 1 && names[0] === top) &&
    ![...PROJECT_FOLDERS, ...topNames].includes(top);
  const files = new Map<string, Uint8Array>();
  for (const { entry, names } of entries) files.set(names.slice(Number(isWrapped)).join('/'), await entry.read());
  return files;
}
