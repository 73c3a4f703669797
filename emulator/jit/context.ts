import type { Isa } from '../../base/isa/isa';
import type { Linker } from './linker';
import type { Registers } from './registers';
import type { Source } from './source';
import type { FunctionWriter, Label } from './wasm';

export interface CodeOptions {
  readonly followsCalls: boolean;
  /** Set where a misaligned access ends the run. */
  readonly checksAlignment: boolean;
  /** The addresses that can be loaded from with no look at the page table, and where the first lies in the arena. */
  readonly flat?: { readonly start: number; readonly bytes: number; readonly at: number };
  readonly isa: Isa;
}

/** What all that write one region's function share. */
export interface Context extends CodeOptions {
  readonly source: Source;
  readonly linker: Linker;
  readonly directory: number;
  /** The function's number in its module, and its entries by address. */
  readonly self: { readonly number: number; readonly entries: ReadonlyMap<number, number> };
  readonly out: FunctionWriter;
  readonly registers: Registers;
  /** Locals. `target` is for the address that a jump leads to. */
  readonly scratch: number;
  readonly target: number;
  /** The locals for the places of windows. More are added as needed. */
  readonly places: number[];
  /** It takes the value for `At.Pc`. */
  readonly sideExit: Label;
  /** This one returns. */
  readonly done: Label;
}
