import { hex } from '../../isa/numbers';
import { type Register, registerName } from '../../isa/registers';
import type { DialectName } from './dialect-names';

/** What an `ecall` can ask of the plain board. */
export interface Service {
  readonly name: ServiceName;
  readonly number: number;
  /** What each of its arguments is, and each of its results. */
  readonly takes: readonly string[];
  readonly gives: readonly string[];
}

/** The services of one simulator. */
export interface ServiceTable {
  readonly name: DialectName;
  readonly title: string;
  /** The register with a service's number, and that with its first argument. */
  readonly numberRegister: Register;
  readonly firstArgument: Register;
  readonly services: readonly Service[];
}

type Row = readonly [
  name: string,
  numbers: Partial<Record<DialectName, readonly number[]>>,
  takes: string,
  gives?: string,
];

const all = (number: number): Row[1] => ({ rars: [number], venus: [number], ripes: [number] });
/** Ripes gets those of RARS that it lacks too. */
const inA7 = (...numbers: number[]): Row[1] => ({ rars: numbers, ripes: numbers });
const venus = (number: number): Row[1] => ({ venus: [number] });

// prettier-ignore
const ROWS = [
  ['print integer', all(1), 'the integer'],
  ['print string', all(4), 'the address of the string'],
  ['read integer', inA7(5), '', 'the integer'],
  ['string to integer', venus(5), 'the address of the string', 'the integer, or 0 if the string is none'],
  ['read string', inA7(8), 'the address of a buffer; its size'],
  ['sbrk', all(9), 'a number of bytes', 'the address of so many new bytes'],
  ['exit', all(10), ''],
  ['print character', all(11), 'the character'],
  ['read character', inA7(12), '', 'the character'],
  ['folder', inA7(17), "the address of a buffer for the path of the program's folder; its size"],
  ['time', inA7(30), '', 'the milliseconds since the start; their high word'],
  ['cycles', { ripes: [31] }, '', 'the cycles since the start; their high word'],
  ['sound', { rars: [31] }, 'not used, since there is no sound'],
  ['sound and sleep', inA7(33), 'not used, since there is no sound; the milliseconds'],
  ['sleep', inA7(32), 'the milliseconds'],
  ['print hex', all(34), 'the integer'],
  ['print binary', inA7(35), 'the integer'],
  ['print unsigned', inA7(36), 'the integer'],
  ['set seed', inA7(40), 'the number of a generator; its seed'],
  ['random integer', inA7(41), 'the number of a generator', 'a random integer'],
  ['random range', inA7(42), 'the number of a generator; a bound', 'a random integer from 0 to below the bound'],
  ['open', { ...inA7(1024), ...venus(13) }, 'the address of the path; 0 to read, or 1 to write', "the file's descriptor, or -1"],
  ['close', inA7(57), 'a descriptor'],
  ['close file', venus(16), 'a descriptor', '0, or -1'],
  ['seek', inA7(62), 'a descriptor; an offset; 0 to count it from the start, 1 from here, or 2 from the end', 'the new position, or -1'],
  ['read', { ...inA7(63), ...venus(14) }, 'a descriptor, or 0 for the keyboard; the address of a buffer; the most bytes to read', 'the bytes read, or -1'],
  ['write', inA7(64), 'a descriptor, or 1 for the display; the address of the bytes; their number', 'the bytes written, or -1'],
  ['write items', venus(15), 'a descriptor, or 1 for the display; the address of the items; their number; the size of each', 'the items written, or -1'],
  ['fflush', venus(18), 'a descriptor', '0, or -1 if it is not open'],
  ['feof', venus(19), 'a descriptor', '0, also at the end of the file, or -1 if it is not open'],
  ['ferror', venus(20), 'a descriptor', '0, or -1 if it is not open'],
  ['exit with code', { ...inA7(93, 94), ...venus(17) }, 'the exit code'],
  ['brk', inA7(214), "the heap's new end, or 0", "the heap's end"],
  ['start input', venus(0x130), ''],
  ['poll input', venus(0x131), '', '1 while the line has not come, 2 with a character, and 0 after the last; the character'],
  ['allocate', venus(0x3cc), 'the size for malloc, if a6 is 1. With 2 it is calloc, with 3 realloc and with 4 free, and 5 counts the blocks', 'the address, or 0'],
] as const satisfies readonly Row[];

export type ServiceName = (typeof ROWS)[number][0];

const partsOf = (text: string | undefined): string[] => (text ? text.split('; ') : []);

export function servicesOf(dialect: DialectName): Service[] {
  return ROWS.flatMap((row: Row) =>
    (row[1][dialect] ?? []).map((number) => ({
      name: row[0] as ServiceName,
      number,
      takes: partsOf(row[2]),
      gives: partsOf(row[3]),
    })),
  ).sort((a, b) => a.number - b.number);
}

export function serviceNumbered(number: number | undefined, { services }: ServiceTable): Service | undefined {
  return services.find((service) => service.number === number);
}

/** In `a6`, it makes `allocate` count, for which that takes no argument. */
export const COUNT_BLOCKS = 5;

export const isExit = (service: Service | undefined): boolean => service?.name.startsWith('exit') === true;

type Lacking = readonly (readonly [reason: string, names: Partial<Record<number, string>>])[];

const DIALOGS = 'It has no dialogs: use the services that print and read.';

// prettier-ignore
const LACKING_IN_A7: Lacking = [
  ['To learn the size of a file, seek to its end with the service 62.', { 80: 'FStat' }],
  ['It has no floating point.', { 2: 'PrintFloat', 3: 'PrintDouble', 6: 'ReadFloat', 7: 'ReadDouble', 43: 'RandFloat', 44: 'RandDouble' }],
  [DIALOGS, { 50: 'ConfirmDialog', 51: 'InputDialogInt', 52: 'InputDialogFloat', 53: 'InputDialogDouble', 54: 'InputDialogString' }],
  [DIALOGS, { 55: 'MessageDialog', 58: 'MessageDialogDouble', 59: 'MessageDialogString', 60: 'MessageDialogFloat' }],
  ['It has no dialogs, and opens files with the service 1024.', { 56: 'which is MessageDialogInt in RARS and openat on Linux' }],
];

// prettier-ignore
const LACKING_IN_VENUS: Lacking = [
  ['Of the devices of Venus for VS Code, it has only the terminal.', {
    0x100: 'which sets a pixel of the LED matrix', 0x101: 'which fills the LED matrix', 0x110: 'which moves the robot',
    0x120: 'which sets the seven-segment display', 0x121: 'which sets the LEDs', 0x122: 'which reads the buttons',
  }],
];

const LACKING: Record<DialectName, Lacking> = { rars: LACKING_IN_A7, venus: LACKING_IN_VENUS, ripes: LACKING_IN_A7 };

/** Why a number is no service, in whole sentences. */
export function whyNoService(number: number, { name, title, numberRegister }: ServiceTable): string {
  const [reason, names] = LACKING[name].find(([, known]) => number in known) ?? [];
  const shown = number >= 0x100 && number < 0x400 ? hex(number) : number;
  if (names) return `The plain board lacks the service ${shown}, ${names[number]}. ${reason}`;
  return `There is no service ${shown}. Its number is taken from ${registerName(numberRegister)}, as in ${title}.`;
}
