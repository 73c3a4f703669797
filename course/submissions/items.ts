import { FEEDBACK_PAGE } from '../platforms/naming';

// Folders on disk and archives are read into the same tree, so that one rule serves both.

interface Named {
  readonly name: string;
  /** On disk, and on through the archives that it lies in. */
  readonly path: string;
}

export interface FolderItem extends Named {
  readonly kind: 'folder';
  readonly children: Item[];
  readonly isArchive?: boolean;
}

export interface FileItem extends Named {
  readonly kind: 'file';
  /** Only for what may be assembly text, or a program's input. Throws a `UserError` if it is not to be read. */
  readonly read?: () => Uint8Array;
}

/** Something that may hold a submission, and cannot be looked into. */
export interface BrokenItem extends Named {
  readonly kind: 'broken';
  readonly reason: string;
}

export type Item = FolderItem | FileItem | BrokenItem;

export const isNoise = (name: string): boolean =>
  name.startsWith('.') || /^(__MACOSX|node_modules|target|Thumbs\.db|desktop\.ini)$/i.test(name);

/** Some editors add `.txt`. */
export const isAssemblyName = (name: string): boolean => /\.(s|asm)(\.txt)?$/i.test(name);

/** An assembly file, or one that it may include. */
export const isSourceName = (path: string): boolean =>
  isAssemblyName(path) ||
  /\.(inc|h|mac)$/i.test(path) ||
  /(^|[\\/])programs[\\/](.*[\\/])?[^\\/.]*(\.txt)?$/i.test(path);

export const isDataName = (path: string): boolean => /\.(txt|csv|in|dat|bin|bmp|p[gp]m)$/i.test(path);

export const ARCHIVE_SUFFIX = /\.(zip|tar|tgz|tar\.gz|gz|7z|rar|(tar\.)?(bz2|xz|zst|lz|lzma)|tbz2?|txz|zipx)$/i;

export function leavesOf(item: Item): (FileItem | BrokenItem)[] {
  return item.kind === 'folder' ? item.children.flatMap(leavesOf) : [item];
}

export const isAssembly = (item: Item): boolean => item.kind === 'file' && isAssemblyName(item.name);

export const mayHoldWork = (item: Item): boolean =>
  leavesOf(item).some((leaf) => leaf.kind === 'broken' || isAssembly(leaf));

/** What a tutor keeps beside the submissions, the pages of an earlier run included. */
export function isTutors(item: Item): boolean {
  if (item.kind !== 'folder')
    return (
      item.kind === 'file' &&
      !isAssemblyName(item.name) &&
      /\.(csv|tsv|xml|html?|json|md|txt|log|xlsx?|ods|sh|py)$/i.test(item.name)
    );
  const names = leavesOf(item).map(({ name }) => name);
  const isReports =
    item.children.some(({ name }) => name === 'index.html') &&
    item.children.every(({ name }) => name.endsWith('.html'));
  return isReports || (names.length > 0 && names.every((name) => name === FEEDBACK_PAGE));
}
