import { fileSystem } from '#host/files';
import { charactersOf } from '../../base/support/bytes';
import { UserError } from '../../base/support/user-error';
import { decodeText } from '../../base/text/decode-text';
import { sizeOfFile } from '../../host/disk';
import { reasonOf } from '../../host/reasons';

const MAX_MIB = 64;
const DELIMITERS = [',', ';', '\t'];
const QUOTED = '"[^"]*(?:""[^"]*)*"';

export interface CsvRow {
  readonly line: number;
  /** Without their quotes, and the blanks around them. */
  readonly cells: readonly string[];
}

interface WrittenRow {
  readonly line: number;
  /** As they stand in the file. */
  readonly cells: string[];
  readonly end: string;
}

/** Turns a file's bytes into a string and back without loss. In every encoding that is read, `,;"` stay themselves. */
interface Units {
  readonly read: (bytes: Uint8Array) => string;
  readonly write: (units: string) => Uint8Array;
}

function unitsOf(bytes: Uint8Array): Units {
  const isBigEndian = bytes[0] === 0 || (bytes[0] === 0xfe && bytes[1] === 0xff);
  const isLittleEndian = bytes[1] === 0 || (bytes[0] === 0xff && bytes[1] === 0xfe);
  if (!(isBigEndian || isLittleEndian) || bytes.length % 2 !== 0)
    return { read: charactersOf, write: (units) => Uint8Array.from(units, (unit) => unit.charCodeAt(0)) };
  const [low, high] = isBigEndian ? [1, 0] : [0, 1];
  return {
    read: (source) =>
      charactersOf(
        new Uint16Array(source.length / 2).map((_, at) => source[2 * at + low] | (source[2 * at + high] << 8)),
      ),
    write: (units) =>
      new Uint8Array(2 * units.length).map((_, at) => units.charCodeAt(at >> 1) >> (at % 2 === high ? 8 : 0)),
  };
}

/** The one that parts the first line most often. That also finds the one in Excel's `sep=;`. */
function delimiterOf(text: string): string {
  const [heading] = text.replace(new RegExp(QUOTED, 'g'), '').split(/[\r\n]/, 1);
  return DELIMITERS.toSorted((a, b) => heading.split(b).length - heading.split(a).length)[0];
}

function split(path: string, text: string, delimiter: string): WrittenRow[] {
  const next = new RegExp(`(${QUOTED}|(?!")[^${delimiter}\\r\\n]*)(${delimiter}|\\r\\n?|\\n|$)`, 'y');
  const rows: WrittenRow[] = [];
  let [line, first] = [1, 1];
  let cells: string[] = [];
  while (next.lastIndex < text.length || cells.length > 0) {
    const match = next.exec(text);
    if (!match) throw new UserError(`${path}:${line}: A cell begins with a quotation mark, but does not end with one.`);
    const [whole, cell, end] = match;
    cells.push(cell);
    line += whole.match(/\r\n?|\n/g)?.length ?? 0;
    if (end === delimiter) continue;
    rows.push({ line: first, cells, end });
    [first, cells] = [line, []];
  }
  return rows;
}

function readBytes(path: string): Uint8Array {
  try {
    if (sizeOfFile(path) > MAX_MIB * 2 ** 20) throw new Error(`it is larger than the limit of ${MAX_MIB} MiB`);
    return fileSystem.read(path);
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
}

const unquoted = (cell: string): string => (cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell);

/** A table in which cells can be changed while every other byte stays, which a parser and a writer would not ensure. */
export class CsvFile {
  readonly delimiter: string;
  /** Those that hold anything. */
  readonly rows: readonly CsvRow[];
  private readonly units: Units;
  private readonly byteOrderMark: string;
  private readonly written: readonly WrittenRow[];

  constructor(readonly path: string) {
    const bytes = readBytes(path);
    const { text } = decodeText(path, bytes);
    if (text.includes('\0')) throw new UserError(`Cannot read ${path}: it is not text. Save the table as CSV.`);
    this.delimiter = delimiterOf(text);
    this.rows = split(path, text, this.delimiter)
      .map(({ line, cells }) => ({ line, cells: cells.map((cell) => unquoted(cell).trim().normalize()) }))
      .filter(({ line, cells }) => cells.some(Boolean) && !(line === 1 && cells[0] === 'sep='));
    this.units = unitsOf(bytes);
    const units = this.units.read(bytes);
    this.byteOrderMark = /^(\ufeff|\xef\xbb\xbf)?/.exec(units)?.[0] ?? '';
    this.written = split(path, units.slice(this.byteOrderMark.length), this.delimiter);
  }

  /** The file with these numbers in one column, by the line on which their row begins. */
  with(column: number, numbers: ReadonlyMap<number, string>): Uint8Array {
    const lines = this.written.map(({ line, cells, end }) => {
      const number = numbers.get(line);
      if (number === undefined) return cells.join(this.delimiter) + end;
      const isQuoted = cells[column].startsWith('"') || number.includes(this.delimiter);
      return cells.with(column, isQuoted ? `"${number}"` : number).join(this.delimiter) + end;
    });
    return this.units.write(this.byteOrderMark + lines.join(''));
  }
}
