import { COURSE_ISA } from '../../isa/isa';
import type { AddressRange } from '../address-range';
import type { BoardFacts } from '../facts';
import type { Bitmap } from './bitmap';
import type { Layout, PlainDialect } from './dialects';
import type { ProgramFolder } from './folder';

/** What the layouts of all dialects share. */
export const PLAIN_LAYOUT = {
  /** What `ra` holds at the start. A jump there ends the run. */
  returnAddress: 0x003ffffc,
  /** So much memory before the data can be used too. */
  bytesBeforeData: 0x10000,
  /** Up to here, memory can be used without asking for it. */
  dataTo: 0x10400000,
  heapTo: 0x20000000,
  stackFrom: 0x7f800000,
  stackTo: 0x80000000,
} as const;

/** The registers of RARS's keyboard and display. */
export const TOOL_REGISTERS = {
  receiver_control: 0xffff0000,
  receiver_data: 0xffff0004,
  transmitter_control: 0xffff0008,
  transmitter_data: 0xffff000c,
} as const;

export const TOOL_RANGE: AddressRange = { address: TOOL_REGISTERS.receiver_control, bytes: 16 };

/** The time service counts a millisecond for so many cycles. */
export const CYCLES_PER_MILLISECOND = 1000;

/** What a config or a launch can choose, or the program shows. */
export interface PlainSettings {
  readonly dialect: PlainDialect;
  readonly layout: Layout;
  /** Whether every address is memory. */
  readonly isOpen: boolean;
  readonly args: readonly string[];
  readonly bitmap?: Bitmap;
  /** The program's folder, if that is not the one of its first file. */
  readonly cwd?: string;
}

/** The board for a user program with no kernel. */
export interface PlainBoardSpec extends PlainSettings {
  readonly name: 'plain';
  readonly code: readonly AddressRange[];
  /** The program's own data. */
  readonly data: readonly AddressRange[];
  readonly heapStart: number;
  /** Whether the program names the keyboard's registers, and so takes keys one by one. */
  readonly pollsKeys: boolean;
  readonly folder: ProgramFolder;
}

export const PLAIN_BOARD: BoardFacts = { isa: () => COURSE_ISA, hasKernel: false, followsConfig: false };
