import type { Interrupt } from '../../base/isa/causes';
import type { SourceLine } from '../../toolchain/c/c-program';
import type { Place } from './recording/place';

/** Where the search for a cause begins. It is about the moment of the symptom, between two instructions. */
export type Clue =
  /** After an `mret`: these are not what they were when the trap of cycle `since` had been taken. */
  | { readonly kind: 'registers'; readonly registers: readonly number[]; readonly since: number }
  /** After an `mret`: `pc` is not `advance` bytes beyond where that trap came. */
  | { readonly kind: 'resumption'; readonly advance: number; readonly since: number }
  | { readonly kind: 'value'; readonly place: Place }
  /** The last step should not have led here. */
  | { readonly kind: 'destination' }
  /** Another program than the one that the last `mret` has started should run. */
  | { readonly kind: 'choice' }
  /** The next instruction stores to the display what should not be shown. */
  | { readonly kind: 'character' }
  /** The next instruction stores where it may not. */
  | { readonly kind: 'stray' }
  /** The next instruction stores through `sp`, which is a fault only if that is still the program's. */
  | { readonly kind: 'stack' }
  /** The next instruction stores to a busy display. */
  | { readonly kind: 'dropped' }
  /** The trap that was just taken comes again and again. */
  | { readonly kind: 'storm' }
  /** The timer that has just interrupted was set this many cycles too late. */
  | { readonly kind: 'turn'; readonly excess: number }
  /** The handler should have returned by now. */
  | { readonly kind: 'lingering' }
  /** A program has found something wrong, and branched here. */
  | { readonly kind: 'complaint' }
  /** There is nothing to search for: the rule has seen all that there is to tell. */
  | { readonly kind: 'seen' }
  /** Something should have happened by now, perhaps through this interrupt. */
  | { readonly kind: 'absence'; readonly interrupt?: Interrupt };

/** Where it shows, with a whole sentence. */
export interface Symptom extends Waypoint {
  readonly clue: Clue;
}

/** A moment on the way from a cause to its symptom. */
export interface Waypoint {
  readonly address: number;
  /** In compiled code, the line that is meant: a call that was inlined, or a declaration, has no instruction of its own. */
  readonly at?: SourceLine;
  readonly cycle: number;
  readonly message: string;
}
