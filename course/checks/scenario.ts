import type { Interrupt } from '../../base/isa/causes';
import type { SourceText } from '../../base/text/source-text';
import type { ScriptedKey } from '../../emulator/boards/devices/keyboard';
import type { FileAccess } from '../../toolchain/project/file-access';

/** What the programs of a course file can refer to. */
export interface Scope {
  /** Of the programs, in order. */
  readonly names: readonly string[];
  readonly constants: ReadonlyMap<string, number>;
  readonly files: FileAccess;
}

export interface AddressSpan {
  readonly from: number;
  readonly to: number;
}

/** Something in data memory, which a check puts there or expects there. */
export interface Content {
  readonly kind: 'word' | 'byte' | 'string';
  /** Without one, `offset` is the address. */
  readonly label?: string;
  readonly offset: number;
  /** A string's include its zero byte. */
  readonly bytes: Uint8Array;
}

/** What the expectations of a course file need to have noted. A label is `name` or `program:name`. */
export interface Watch {
  /** The run is over at the last of these, once the display has shown so many `characters`. */
  reaches: string[];
  characters: number;
  /** It is over at any of these. */
  avoids: string[];
  contents: Content[];
  showsPixels: boolean;
  writable?: AddressSpan;
}

/** One run of a student's OS: our user programs, in place of the config's, with our keys and memory. */
export interface Scenario {
  /** Without `watch`, the run is over once the label `done` is reached, if one of them has it. */
  readonly programs: readonly (string | SourceText)[];
  /** The project's own user programs and initial memory are used, if it has them all and they assemble. */
  readonly isOwn?: boolean;
  readonly scope?: Scope;
  readonly watch?: Watch;
  readonly cycles: number;
  readonly displayDelay: number;
  readonly keys?: readonly ScriptedKey[];
  /** Queued at the start, so that each comes once the last has been read. */
  readonly typed?: string;
  readonly memory?: readonly (readonly [address: number, word: number])[];
  readonly startTime?: number;
  /** The interrupt without which nothing happens. */
  readonly interrupt?: Interrupt;
  /**
   * A sound kernel shows a character, or returns to a program, at least this often. It fails no check: it tells when
   * a run that has gone quiet went wrong, and when trying a change can be given up.
   */
  readonly patience?: { readonly for: 'character' | 'return'; readonly cycles: number };
}

/** A kernel without programs has nothing more to do once it waits for a key that will not come. */
export const endsWithKeys = ({ programs, watch, typed }: Scenario): boolean =>
  programs.length === 0 && (Boolean(typed) || watch?.showsPixels === true);
