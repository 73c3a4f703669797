import type { Cause } from '../isa/causes';
import type { Isa } from '../isa/isa';
import type { AddressRange } from './address-range';
import type { ProgramHost } from './plain/program-host';

// What the processor needs of a board. `now` and `cycle` count the cycles that have passed.

/** A word of the address space that a device answers for. A `mask` selects the bits that are written. */
export interface DeviceRegister {
  readonly name: string;
  /** The name that programs know it by. */
  readonly label: string;
  /** Whether its value changes from cycle to cycle, with no event. */
  readonly followsClock: boolean;
  /** The bits that a load can read without changing anything. Without this there are none. */
  readonly quietBits?: number;
  /** Has no side effects. */
  peek(now: number): number;
  /** A change from outside the program, which takes effect at once and prints nothing. */
  poke(value: number, mask: number, now: number): void;
  /** By an instruction that begins at `now`. */
  load(now: number, mask: number): number;
  store(value: number, mask: number, now: number): void;
}

export interface MemoryMap {
  /** Every access to these has to go through the bus. */
  readonly deviceRanges: readonly AddressRange[];
  registerAt(address: number): DeviceRegister | undefined;
  /** Told of each store of the program that goes through the bus. */
  noteStore(address: number, size: number): void;
  /** Whether the program may access an address. Without this it may access all. */
  permits?(address: number, isStore: boolean): boolean;
}

/** The requests that reach the processor, as bits of `mip`. */
export interface InterruptLines {
  /** `cycle` may be one ahead of the devices: a load or store is decided by what is pending in its second cycle. */
  pendingAt(cycle: number): number;
  /** The interrupts that are pending now or can become so without the program's help. */
  possibleFrom(now: number): number;
  /** What reading `mip` gives. */
  read(now: number): number;
  /** The part of that which software has to clear. */
  readLatched(now: number): number;
  write(value: number, now: number): void;
  /** The processor takes this interrupt. */
  acknowledge(cause: Cause): void;
}

/** The keys that the user has typed. */
export interface KeyQueue {
  /** Whether someone may still type. A program that waits for a key has not halted as long as that is so. */
  isOpen: boolean;
  /** Up to `most` of the keys that have been typed by `now`, and are not yet at the device. */
  waitingAt(now: number, most: number): number[];
  /** How many those are. */
  queuedAt(now: number): number;
}

export interface TextOutput {
  /** How many bytes have appeared, and how many of them a reset has wiped off the screen. */
  readonly state: { readonly shown: number; readonly blanked: number };
  onByte?: (byte: number) => void;
  /** Shows what is still on its way, as at the end of a run. */
  flush(): void;
}

/** Words of memory that are shown as colours, row by row. */
export interface Screen {
  readonly address: number;
  readonly columns: number;
  readonly rows: number;
  /** Its width over its height. */
  readonly aspect: number;
  /** Whether a pixel is dark whatever its word holds. */
  isBlanked?(pixel: number): boolean;
}

export interface SemihostCall {
  readonly number: number;
  readonly parameter: number;
  readonly now: number;
  load(address: number, size: number): number;
  store(address: number, size: number, value: number): void;
}

/** Answers the calls that a kernel makes with a marked `ebreak`. */
export interface Semihost {
  /** Gives the result, or that the call is to be made `again` in the next cycle, or is `waiting` for input. */
  serve(call: SemihostCall): number | 'again' | 'waiting';
}

/** Nothing on a board ticks: it knows the cycle of its next event, and the machine calls `advanceTo` once that has come. */
export interface Board extends MemoryMap {
  readonly isa: Isa;
  readonly lines: InterruptLines;
  readonly keyboard: KeyQueue;
  readonly display: TextOutput;
  readonly screen?: Screen;
  /** Present if the program has no kernel, and the board answers for its traps. */
  readonly host?: ProgramHost;
  readonly semihost?: Semihost;
  /** Set once the program has ended itself through the board. */
  readonly exitCode?: number;
  /** The next cycle at whose end something happens. */
  readonly nextEvent: number;
  /** All of its state but its input, in flat objects of numbers. Call `reschedule` after filling them. */
  readonly records: readonly object[];
  advanceTo(now: number): void;
  reschedule(): void;
  /** What the CSRs `time` and `timeh` read. */
  time(half: 'low' | 'high', now: number): number;
  type(keys: Uint8Array, now: number): void;
  /** For a new future from `cycle` on. `isPast` says that the run has been further. */
  forgetKeysAfter(cycle: number, isPast: boolean): void;
  /** At a reset label. */
  reset(now: number): void;
  /** Puts what the program has written on the disk, which nothing else does. Throws a `UserError` if that fails. */
  saveFiles?(): void;
  /** A second board at power-on that gets the same keys. */
  twin(): this;
}
