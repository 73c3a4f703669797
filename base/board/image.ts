import type { CourseBoardSpec } from './course-board';

export interface AddressRange {
  readonly address: number;
  readonly bytes: number;
}

export interface CodeSegment {
  readonly address: number;
  readonly words: readonly number[];
}

export interface DataChunk {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** All that a machine needs to start. It holds no source text and no names. */
export interface Image {
  readonly board: CourseBoardSpec;
  readonly entry: number;
  readonly code: readonly CodeSegment[];
  readonly data: readonly DataChunk[];
  /** Stored after `data`, zeros too: one may set a device register. */
  readonly words: readonly (readonly [address: number, word: number])[];
  /** The machine resets when an instruction leads to one of these. */
  readonly resetAddresses: readonly number[];
  /** A store here ends the run, as one to `tohost` does in the RISC-V test suites. */
  readonly exitAddress?: number;
}
