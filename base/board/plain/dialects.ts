import { Register } from '../../isa/registers';
import type { DialectName } from './dialect-names';
import { servicesOf, type ServiceTable } from './services';

export interface Layout {
  readonly text: number;
  readonly data: number;
  /** The heap starts here, or after the data if that is longer. */
  readonly heap: number;
  readonly globalPointer: number;
  readonly stackPointer: number;
}

/** How a file is opened. */
export interface OpenMode {
  readonly reads?: boolean;
  readonly writes?: boolean;
  readonly creates?: boolean;
  readonly empties?: boolean;
  /** Writing goes to the end, wherever reading has got to. */
  readonly appends?: boolean;
}

/** The simulator that the plain board stands in for. */
export interface PlainDialect extends ServiceTable {
  readonly layout: Layout;
  readonly allowsMisaligned: boolean;
  /** When every address is memory. `if-used`: for a program with no data of its own, which takes some address by number. */
  readonly opensMemory: 'never' | 'if-used' | 'always';
  readonly hasToolRegisters: boolean;
  /** Whether the program's name is its first argument. */
  readonly passesName: boolean;
  readonly printsCapitalHex?: boolean;
  /** What reading gives at the end of a file. */
  readonly endOfFile: 0 | -1;
  readonly openMode: (flags: number) => OpenMode | undefined;
  /** The flags of `openMode`, in words. */
  readonly flags: string;
}

const WRITE = { writes: true, creates: true };

export const RARS: PlainDialect = {
  name: 'rars',
  title: 'RARS',
  layout: { text: 0x00400000, data: 0x10010000, heap: 0x10040000, globalPointer: 0x10008000, stackPointer: 0x7fffeffc },
  numberRegister: Register.A7,
  firstArgument: Register.A0,
  services: servicesOf('rars'),
  allowsMisaligned: false,
  opensMemory: 'never',
  hasToolRegisters: true,
  passesName: false,
  endOfFile: 0,
  openMode: (flags) =>
    new Map<number, OpenMode>([
      [0, { reads: true }],
      [1, { ...WRITE, empties: true }],
      [9, { ...WRITE, appends: true }],
    ]).get(flags),
  flags: '0 to read, 1 to write, and 9 to append',
};

/** Those of `fopen`: r, w and a, and then each with a plus. */
const VENUS_MODES: readonly OpenMode[] = [
  { reads: true },
  { ...WRITE, appends: true, empties: true },
  { ...WRITE, appends: true },
  { reads: true, writes: true, appends: true },
  { ...WRITE, reads: true, appends: true, empties: true },
  { ...WRITE, reads: true, appends: true },
];

export const VENUS: PlainDialect = {
  name: 'venus',
  title: 'Venus',
  // Venus has its code at 0, where a null pointer would read it unnoticed.
  layout: { text: 0x00400000, data: 0x10000000, heap: 0x10008000, globalPointer: 0x10000000, stackPointer: 0x7ffffff0 },
  numberRegister: Register.A0,
  firstArgument: Register.A1,
  services: servicesOf('venus'),
  allowsMisaligned: true,
  opensMemory: 'if-used',
  hasToolRegisters: false,
  passesName: true,
  endOfFile: -1,
  printsCapitalHex: true,
  openMode: (flags) => (flags < 0 ? undefined : VENUS_MODES.at(flags)),
  flags: '0 to read, 1 to write, 2 to append, and 3 to 5 for the same with both reading and writing',
};

export const RIPES: PlainDialect = {
  ...RARS,
  name: 'ripes',
  title: 'Ripes',
  layout: { ...VENUS.layout, text: 0 },
  services: servicesOf('ripes'),
  allowsMisaligned: true,
  opensMemory: 'always',
  hasToolRegisters: false,
  passesName: true,
  openMode: (flags) => ({
    reads: (flags & 3) !== 1,
    writes: (flags & 3) !== 0,
    creates: (flags & 3) !== 0,
    empties: (flags & 0x1000) !== 0 || (flags & 0x2003) === 1,
    appends: (flags & 0x2000) !== 0,
  }),
  flags: '0 to read, 1 to write, and 2 for both',
};

export const PLAIN_DIALECTS: Record<DialectName, PlainDialect> = { rars: RARS, venus: VENUS, ripes: RIPES };
