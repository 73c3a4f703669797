import type { Basis } from '../causes/basis';

// Plain data, which pages and protocols share.

/** Lines count from 1. Code without source has the line 0 of its ELF file. */
export interface TrailStep {
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly cycle: number;
}

export interface Stretch {
  readonly file: string;
  readonly from: number;
  readonly to: number;
}

export interface NamedLine extends TrailStep {
  /** The statement on that line. */
  readonly source?: string;
}

/** `basis` says what `file` and `line` stand for, and `cycle` is the symptom's. The trail ends at the symptom. */
export interface Explanation extends NamedLine {
  readonly basis: Basis;
  readonly trail: readonly TrailStep[];
  /** For the basis `path`: the lines that ran, in order. */
  readonly path?: readonly Stretch[];
  /** The lines to be read together with the one that is named. */
  readonly alsoAt?: readonly NamedLine[];
  /** Names what is said of the line, and is the same for mistakes of one kind. */
  readonly reason?: string;
  readonly hint?: string;
}
