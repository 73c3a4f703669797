// How the learning platforms name what they put in a download.

export const PLATFORM_NAMES = { moodle: 'Moodle', canvas: 'Canvas', ilias: 'ILIAS' };
export type Platform = keyof typeof PLATFORM_NAMES;

/** The student or team that a platform has filed something under. */
export interface Owner {
  readonly platform: Platform;
  /** Moodle has none for the students who are in no group. */
  readonly id?: string;
  /** As the download spells it, without the id. */
  readonly name: string;
  /** The folders that ILIAS keeps for the student, or for each member of the team who has uploaded something. */
  readonly members?: readonly string[];
}

/** What the name of one file or folder in a download says. */
export interface Label {
  readonly owner: Owner;
  /** The name of the owner's row, which is the same for all that belongs together. */
  readonly row: string;
  /** What the student called it. A folder that the platform has made has no such name. */
  readonly upload?: string;
  /** The platform's number for the file. */
  readonly serial?: string;
  /** Nobody else would choose such a name. Otherwise the names beside it have to bear it out. */
  readonly isCertain: boolean;
}

/** The page for one student in a feedback zip. */
export const FEEDBACK_PAGE = 'rvlab-feedback.html';

const MOODLE = /^(?<row>(?<name>.*?)(?:_(?<id>\d+))?)_assignsubmission_[a-z\d]+_?(?<upload>.*)$/s;
const CANVAS =
  /^(?<row>(?:(?<name>[^\p{Lu}\s.-]*?)_)??(?:LATE_)?(?:anon_(?<alias>[a-zA-Z\d]{5})|(?<id>[1-9]\d*)))_(?:(?<serial>[1-9]\d*)_(?<upload>.+)|(?<page>(?:text|link)\.html))$/su;
const ILIAS_MEMBER = /^(?<name>[^_]+_[^_]*_.+)_(?<id>[1-9]\d*)$/;
const ILIAS_TEAM = /^Team[ _](\d+)$/;

/** `rvlab pack` and many people put the time in a name, which looks like two ids. */
const TIMESTAMP = /_20\d\d[01]\d[0-3]\d_\d{6}(?!\d)/;

type Fields = Partial<Record<string, string>>;
const fieldsOf = (pattern: RegExp, name: string): Fields | undefined => pattern.exec(name)?.groups;

function moodleLabel(fileName: string): Label | undefined {
  const { row, name = '', id, upload = '' } = fieldsOf(MOODLE, fileName) ?? {};
  if (row === undefined) return undefined;
  // A mere suffix is left where someone has packed the student's folder.
  return {
    owner: { platform: 'moodle', id, name },
    row,
    upload: /^(\.|$)/.test(upload) ? undefined : upload,
    isCertain: true,
  };
}

function canvasLabel(fileName: string): Label | undefined {
  const { row, name = '', alias, id, serial, upload, page } = fieldsOf(CANVAS, fileName) ?? {};
  if (row === undefined || TIMESTAMP.test(`_${id}_${serial}`)) return undefined;
  const owner: Owner = { platform: 'canvas', id: id ?? alias, name: alias ?? name };
  return { owner, row, upload: upload ?? page, serial, isCertain: false };
}

function iliasLabel(row: string, contents: readonly string[]): Label | undefined {
  const team = ILIAS_TEAM.exec(row)?.[1];
  if (team !== undefined && contents.length > 0 && contents.every((member) => ILIAS_MEMBER.test(member)))
    return { owner: { platform: 'ilias', id: team, name: row, members: contents }, row, isCertain: true };
  const { name, id } = fieldsOf(ILIAS_MEMBER, row) ?? {};
  if (name === undefined || TIMESTAMP.test(row)) return undefined;
  return { owner: { platform: 'ilias', id, name, members: [row] }, row, isCertain: false };
}

/** Each way to read a name, the surest first. `contents` are the names in it, if it is a plain folder. */
export function labelsOf(name: string, contents?: readonly string[]): Label[] {
  return [moodleLabel(name), canvasLabel(name), contents && iliasLabel(name, contents)].filter(
    (label) => label !== undefined,
  );
}

/** Canvas numbers a file that is handed in again under a name that it has had: `sum-1.s`. */
export const withoutRepeatNumber = (upload: string): string => upload.replace(/-\d+(?=\.[^-]*$)/, '');

/** What Canvas calls its zip, and ILIAS the folder in its own. */
export const isDownloadName = (name: string): boolean => /submissions|abgaben/i.test(name);
