import type { Content, OpenFile } from '../files';

/** All that the services remember. A snapshot copies it flat, so nothing in it is ever changed in place. */
export interface ServiceState {
  heapEnd: number;
  /** The furthest that the heap has reached. */
  heapTop: number;
  liveBlocks: number;
  firstFree: number;
  slept: number;
  /** If the last key taken was a line by itself: the index of its newline, and how many bytes had been shown. */
  loneKey: { readonly newline: number; readonly shown: number } | undefined;
  /** Venus's terminal: what is left of the line, or the cycle in which a line was last asked for. */
  terminal: string | { readonly askedAt: number };
  generators: ReadonlyMap<number, bigint>;
  /** By descriptor. */
  open: ReadonlyMap<number, OpenFile>;
  /** By name. */
  written: ReadonlyMap<string, Content>;
  exitCode: number | undefined;
}

export const stateAtStart = (heapStart: number): ServiceState => ({
  heapEnd: heapStart,
  heapTop: heapStart,
  liveBlocks: 0,
  firstFree: 0,
  slept: 0,
  loneKey: undefined,
  terminal: '',
  generators: new Map(),
  open: new Map(),
  written: new Map(),
  exitCode: undefined,
});
