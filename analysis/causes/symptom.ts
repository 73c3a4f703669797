import type { Interrupt } from '../../base/isa/causes';
import type { Place } from './place';

/** Where the search for a cause begins. It is about the moment of the symptom, between two instructions. */
export type Clue =
  /** After an `mret`: these are not what they were when the trap of cycle `since` had been taken. */
  | { readonly kind: 'registers'; readonly registers: readonly number[]; readonly since: number }
  /** After an `mret`: `pc` is not `advance` bytes beyond where that trap came. */
  | { readonly kind: 'resumption'; readonly advance: number; readonly since: number }
  | { readonly kind: 'value'; readonly place: Place }
  /** The last step should not have led here. */
  | { readonly kind: 'destination' }
  /** The next instruction should not run, or not with these operands. `reason` says why, if that is known. */
  | { readonly kind: 'instruction'; readonly reason?: string }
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

export interface Symptom {
  readonly cycle: number;
  /** The instruction at which it shows. */
  readonly address: number;
  /** A whole sentence. */
  readonly message: string;
  readonly clue: Clue;
}

/** A moment on the way from a cause to its symptom. */
export interface Waypoint {
  readonly address: number;
  readonly cycle: number;
  readonly message: string;
}

export const enum Weight {
  /** It may bear on the symptom. */
  Possible = 0.3,
  /** Something is odd about it, or it is one of two that disagree. */
  Odd = 0.5,
  Likely = 0.7,
  /** The recording shows that the damage is done here. */
  Certain = 0.9,
}

export interface Suspect {
  readonly address: number;
  readonly cycle: number;
  /** What is wrong with the line, in whole sentences. */
  readonly reason: string;
  readonly weight: number;
  /** What lies between it and the symptom. */
  readonly trail: () => Waypoint[];
}

/** The reason of a suspect of which nothing else can be said. */
export const ONLY_ON_THE_WAY = 'No line stands out, but the way to the symptom leads through this one.';
