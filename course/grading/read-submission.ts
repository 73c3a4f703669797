import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { UserError } from '../../base/support/user-error';
import { grouped } from '../../base/support/wording';
import { reasonOf } from '../../host/disk';
import { isLink, isZip } from './find-submissions';

/** Far above any real submission, whose files have a few kilobytes each. */
const LIMITS = { zipMiB: 64, fileMiB: 1, entries: 20_000 };

/** A submission's files by their path from `programs/` on. Each is read only when it is asked for. */
export type SubmissionFiles = ReadonlyMap<string, () => Uint8Array>;

function refuseLarge(name: string, bytes: number, limitMiB: number): void {
  if (bytes > limitMiB * 2 ** 20) throw new UserError(`${name} is larger than the limit of ${limitMiB} MiB.`);
}

function refuseMany(entries: number): void {
  if (entries > LIMITS.entries) throw new UserError(`It holds more than ${grouped(LIMITS.entries)} files.`);
}

/** Nothing is unpacked to disk, so a name in the zip can do no harm. */
function filesOfZip(path: string): SubmissionFiles {
  const stats = statSync(path);
  if (!stats.isFile()) throw new UserError('It is not a regular file.');
  refuseLarge('The zip', stats.size, LIMITS.zipMiB);
  const zip = readFileSync(path);
  const files = new Map<string, () => Uint8Array>();
  let entries = 0;
  const list = ({ name, size, originalSize }: { name: string; size: number; originalSize: number }): boolean => {
    refuseMany(++entries);
    const inner = /^(?:(?!__MACOSX\/)[^/]*\/)*?(programs\/.*[^/])$/.exec(name.replaceAll('\\', '/'))?.[1];
    if (inner === undefined || files.has(inner)) return false;
    files.set(inner, () => {
      refuseLarge(inner, Math.max(size, originalSize), LIMITS.fileMiB);
      let isFirst = true;
      // A second entry of the same name has not had its size looked at.
      const filter = (entry: { name: string }): boolean => entry.name === name && isFirst && !(isFirst = false);
      return Object.values(unzipping(() => unzipSync(zip, { filter })))[0];
    });
    return false;
  };
  unzipping(() => unzipSync(zip, { filter: list }));
  return files;
}

function unzipping<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`The zip cannot be read: ${reasonOf(error)}.`);
  }
}

/** A link is never followed, so a submission cannot reach a file outside itself. */
function filesOfFolder(root: string): SubmissionFiles {
  const files = new Map<string, () => Uint8Array>();
  const folders =
    isLink(join(root, 'programs')) || !statSync(join(root, 'programs'), { throwIfNoEntry: false })?.isDirectory()
      ? []
      : ['programs'];
  for (const folder of folders) {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      const name = `${folder}/${entry.name}`;
      refuseMany(files.size + folders.length);
      if (entry.isDirectory()) folders.push(name);
      else {
        files.set(name, () => {
          if (!entry.isFile()) throw new UserError(`${name} is a link or a device, and only plain files are read.`);
          refuseLarge(name, statSync(join(root, name)).size, LIMITS.fileMiB);
          return readFileSync(join(root, name));
        });
      }
    }
  }
  return files;
}

export function readSubmission(path: string): SubmissionFiles {
  if (isLink(path))
    throw new UserError('It is a link, which could lead anywhere. Name it on the command line to grade it.');
  const files = isZip(path) || statSync(path).isFile() ? filesOfZip(path) : filesOfFolder(path);
  if (files.size === 0) throw new UserError('It has no files under programs/.');
  return files;
}
