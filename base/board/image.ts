import type { CourseBoardSpec } from './course-board';
import type { PlainBoardSpec } from './plain/board';

export interface CodeSegment {
  readonly address: number;
  readonly words: readonly number[] | Uint32Array;
}

export interface DataChunk {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export type BoardSpec = (CourseBoardSpec & { readonly name: 'course' }) | PlainBoardSpec | { readonly name: 'virt' };

/** All that a machine needs to start. It holds no source text and no names. */
export interface Image {
  readonly board: BoardSpec;
  readonly entry: number;
  /** Those that do not start as 0. */
  readonly registers?: ReadonlyMap<number, number>;
  readonly code: readonly CodeSegment[];
  readonly data: readonly DataChunk[];
  /** Stored after `data`, zeros too: one may set a device register. */
  readonly words: readonly (readonly [address: number, word: number])[];
  /** The machine resets when an instruction leads to one of these. */
  readonly resetAddresses: readonly number[];
  /** A store here ends the run, as one to `tohost` does in the RISC-V test suites. */
  readonly exitAddress?: number;
}

export const asData = ({ address, words }: CodeSegment): DataChunk => ({
  address,
  bytes: new Uint8Array(new Uint32Array(words).buffer),
});
