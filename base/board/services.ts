import { Register } from '../isa/registers';
import type { ServiceConvention } from './plain-board';

/** What an `ecall` can ask of the plain board. */
export interface Service {
  readonly name: ServiceName;
  readonly number: number;
  /** What each of its arguments is, and each of its results. */
  readonly takes: readonly string[];
  readonly gives: readonly string[];
}

type Row = readonly [name: string, a7: readonly number[], a0: readonly number[], takes: string, gives?: string];

// prettier-ignore
const ROWS = [
  ['print integer', [1], [1], 'the integer'],
  ['print string', [4], [4], 'the address of the string'],
  ['read integer', [5], [], '', 'the integer'],
  ['string to integer', [], [5], 'the address of the string', 'the integer'],
  ['read string', [8], [], 'the address of a buffer; its size'],
  ['sbrk', [9], [9], 'a number of bytes', 'the address of so many new bytes'],
  ['exit', [10], [10], ''],
  ['print character', [11], [11], 'the character'],
  ['read character', [12], [], '', 'the character'],
  ['time', [30], [], '', 'the milliseconds since the start; their high word'],
  ['sleep', [32], [], 'the milliseconds'],
  ['print hex', [34], [34], 'the integer'],
  ['print binary', [35], [], 'the integer'],
  ['print unsigned', [36], [], 'the integer'],
  ['set seed', [40], [], 'the number of a generator; its seed'],
  ['random integer', [41], [], 'the number of a generator', 'a random integer'],
  ['random range', [42], [], 'the number of a generator; a bound', 'a random integer from 0 to below the bound'],
  ['read', [63], [14], '0, for the keyboard; the address of a buffer; the most bytes to read', 'the bytes read'],
  ['write', [64], [], '1 or 2, for the display; the address of the bytes; their number', 'the bytes written'],
  ['write items', [], [15], '1 or 2, for the display; the address of the items; their number; the size of each', 'the items written'],
  ['exit with code', [93, 94], [17], 'the exit code'],
  ['brk', [214], [], "the heap's new end, or 0", "the heap's end"],
  ['allocate', [], [0x3cc], 'the size for malloc, if a6 is 1. With 2 it is calloc, with 3 realloc and with 4 free', 'the address'],
] as const satisfies readonly Row[];

export type ServiceName = (typeof ROWS)[number][0];

const partsOf = (text: string | undefined): string[] => (text ? text.split('; ') : []);

function servicesBy(column: 1 | 2): Service[] {
  return ROWS.flatMap((row: Row) =>
    row[column].map((number) => ({
      name: row[0] as ServiceName,
      number,
      takes: partsOf(row[3]),
      gives: partsOf(row[4]),
    })),
  );
}

export const SERVICES: Record<ServiceConvention, readonly Service[]> = { a7: servicesBy(1), a0: servicesBy(2) };

export function serviceNumbered(number: number | undefined, convention: ServiceConvention): Service | undefined {
  return SERVICES[convention].find((service) => service.number === number);
}

export const numberRegister = (convention: ServiceConvention): Register =>
  convention === 'a7' ? Register.A7 : Register.A0;
export const firstArgument = (convention: ServiceConvention): Register =>
  convention === 'a7' ? Register.A0 : Register.A1;
export const isExit = (service: Service | undefined): boolean => service?.name.startsWith('exit') === true;

const FILES = 'It has no files, only a keyboard and a display.';
const FLOATS = 'It has no floating point.';
const DIALOGS = 'It has no dialogs: use the services that print and read.';

// prettier-ignore
const LACKING: Record<ServiceConvention, readonly (readonly [reason: string, names: Partial<Record<number, string>>])[]> = {
  a7: [
    [FILES, { 17: 'GetCWD', 57: 'Close', 62: 'LSeek', 80: 'FStat', 1024: 'Open' }],
    [FLOATS, { 2: 'PrintFloat', 3: 'PrintDouble', 6: 'ReadFloat', 7: 'ReadDouble', 43: 'RandFloat', 44: 'RandDouble' }],
    ["It has no sound, and 'rdcycle' counts cycles.", { 31: "MidiOut, or Ripes's Cycles", 33: 'MidiOutSync' }],
    [DIALOGS, { 50: 'ConfirmDialog', 51: 'InputDialogInt', 52: 'InputDialogFloat', 53: 'InputDialogDouble', 54: 'InputDialogString' }],
    [DIALOGS, { 55: 'MessageDialog', 56: 'MessageDialogInt', 58: 'MessageDialogDouble', 59: 'MessageDialogString', 60: 'MessageDialogFloat' }],
  ],
  a0: [[FILES, { 13: 'openFile', 16: 'closeFile', 18: 'fflush', 19: 'feof', 20: 'ferror' }]],
};

/** Why a number is no service, in whole sentences. */
export function whyNoService(number: number, convention: ServiceConvention): string {
  const [reason, names] = LACKING[convention].findLast(([, known]) => number in known) ?? [];
  if (names) return `The plain board lacks the service ${number}, ${names[number]}. ${reason}`;
  const origin = convention === 'a0' ? ' The program never sets a7, so the number is taken from a0, as in Venus.' : '';
  return `There is no service ${number}.${origin}`;
}
