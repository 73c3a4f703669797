import { ARCHIVE_SUFFIX } from './items';

// What the names of files and folders tell.

const WORDS_FOR_A_SPARE =
  'copy( of)?|kopie( von)?|copie|backups?|bak|old|alt|orig(inal)?|template|skeleton|vorlage|draft|tmp|temp|submissions';
const WORDS_FOR_A_VERSION = `${WORDS_FOR_A_SPARE}|new|neu|final|fixed|latest|v\\d+`;

const asWord = (words: string): RegExp => new RegExp(`(?<!\\p{L})(${words})(?!\\p{L})[ _]?\\(?\\d*\\)?`, 'giu');

export const lettersIn = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** `Paint-Bonus.S` gives `paintbonus`. */
export const stemOf = (path: string): string =>
  lettersIn((path.split('/').at(-1) ?? '').replace(/(\.(s|asm))*(\.txt)?$/i, ''));

export const isSpare = (name: string): boolean => asWord(WORDS_FOR_A_SPARE).test(name);

/** The folders that a project is made of. */
export const isProjectPart = (name: string): boolean => /^(programs|os|public|private|user_programs)$/i.test(name);

export const isTaskFolder = (name: string): boolean => /^(task|aufgabe|part|teil|exercise|problem)[\W_]*\d/i.test(name);

/**
 * Whether these are one person's tries, such as `project` and `project - Copy`. Numbers and times count as versions only
 * `withinOneFolder` of a class, since downloads of different students are numbered like that too.
 */
export function areVersions(names: readonly string[], withinOneFolder: boolean): boolean {
  const stems = names.map((name) => {
    const plain = name.replace(ARCHIVE_SUFFIX, '').replace(asWord(WORDS_FOR_A_VERSION), '');
    return lettersIn(withinOneFolder ? plain.replace(/\(\d+\)|\d{8}[_-]\d{6}|\d{4}-\d\d-\d\d/g, '') : plain);
  });
  return new Set(stems.filter(Boolean)).size <= 1;
}

export const shownName = (name: string): string => name.replace(ARCHIVE_SUFFIX, '') || name;
