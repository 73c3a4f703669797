import type { Cause } from '../isa/causes';
import type { AddressRange } from './image';

// What the processor needs of a board. `now` and `cycle` count the cycles that have passed.

/** A word of the address space that a device answers for. A `mask` selects the bits that are written. */
export interface DeviceRegister {
  readonly name: string;
  /** Whether its value changes from cycle to cycle, with no event. */
  readonly followsClock: boolean;
  /** Has no side effects. */
  peek(now: number): number;
  /** A change from outside the program, which takes effect at once and prints nothing. */
  poke(value: number, mask: number, now: number): void;
  /** By an instruction that begins at `now`. */
  load(now: number): number;
  store(value: number, mask: number, now: number): void;
}

export interface MemoryMap {
  /** Every access to these has to go through the bus. */
  readonly deviceRanges: readonly AddressRange[];
  registerAt(address: number): DeviceRegister | undefined;
  /** Told of each store of the program that goes through the bus. */
  noteStore(address: number, size: number): void;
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
  /** Typed, and not yet at the device. */
  readonly queued: number;
}

export interface TextOutput {
  onByte?: (byte: number) => void;
  /** Shows what is still on its way, as at the end of a run. */
  flush(): void;
}

/** Nothing on a board ticks: it knows the cycle of its next event, and the machine calls `advanceTo` once that has come. */
export interface Board extends MemoryMap {
  readonly lines: InterruptLines;
  readonly keyboard: KeyQueue;
  readonly display: TextOutput;
  /** The next cycle at whose end something happens. */
  readonly nextEvent: number;
  /** All of its state but its input, in flat objects of numbers. Call `reschedule` after filling them. */
  readonly records: readonly object[];
  advanceTo(now: number): void;
  reschedule(): void;
  /** What the CSRs `time` and `timeh` read. */
  time(half: 'low' | 'high', now: number): number;
  type(keys: Uint8Array, now: number): void;
  forgetKeysAfter(cycle: number): void;
  /** At a reset label. */
  reset(now: number): void;
  /** A second board at power-on that gets the same keys. */
  twin(): this;
}
