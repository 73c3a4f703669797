import { COURSE_ISA } from '../isa/isa';
import type { AddressRange } from './address-range';
import type { BoardFacts } from './boards';

/** The memory layout of RARS. */
export const PLAIN_LAYOUT = {
  text: 0x00400000,
  /** What `ra` holds at the start. A jump there ends the run. */
  returnAddress: 0x003ffffc,
  dataFrom: 0x10000000,
  globalPointer: 0x10008000,
  data: 0x10010000,
  heap: 0x10040000,
  /** Up to here, memory can be used without asking for it. */
  dataTo: 0x10400000,
  heapTo: 0x20000000,
  stackFrom: 0x7f800000,
  stackPointer: 0x7fffeffc,
  stackTo: 0x80000000,
} as const;

/** The time service counts a millisecond for so many cycles. */
export const CYCLES_PER_MILLISECOND = 1000;

/** The board for a user program with no kernel. */
export interface PlainBoardSpec {
  readonly name: 'plain';
  readonly convention: ServiceConvention;
  readonly code: readonly AddressRange[];
  /** The program's own data. */
  readonly data: readonly AddressRange[];
  readonly heapStart: number;
}

/** The register that holds a service's number: `a7` as in RARS and Ripes, or `a0` as in Venus. */
export type ServiceConvention = 'a7' | 'a0';

export const PLAIN_BOARD: BoardFacts = {
  isa: () => COURSE_ISA,
  hasKernel: false,
  codeAddress: PLAIN_LAYOUT.text,
  dataAddress: PLAIN_LAYOUT.data,
};
