/** An instruction at the moment when it ran. */
export interface Deed {
  readonly address: number;
  readonly cycle: number;
}

export interface Assignment extends Deed {
  readonly isCall: boolean;
  /** For a load: from where. */
  readonly from?: number;
}

/** A register's first value in a function has been stored. */
export interface Save extends Deed {
  readonly slot: number;
  overwrittenBy?: Deed;
}

/** One call that is under way. Sets of registers are bits. */
export class Frame {
  /** The registers that the function itself has written, or its calls have in the case of `ra`. */
  written = 0;
  readonly firstWrites: (Assignment | undefined)[] = [];
  readonly lastWrites: (Assignment | undefined)[] = [];
  readonly saves: (Save | undefined)[] = [];
  /** The instruction after which it has run on into another function. */
  fall?: Deed & { readonly into: number };
  /** Part of it has run unwatched. */
  hasGap = false;

  /** `call` is absent for the code that the program starts in. `entry` has the registers as they were then. */
  constructor(
    readonly call: Deed | undefined,
    readonly target: number,
    readonly entry: Int32Array,
    readonly unwritten: number,
    readonly spoilt: readonly (Spoilage | undefined)[],
  ) {}
}

/** A call has overwritten a register in which its caller had a value. */
export interface Spoilage {
  readonly frame: Frame;
  readonly set?: Deed;
  readonly overwritten?: Deed;
}
