import type { Picture } from './picture';

// What the Machine view asks for, and is told. Words are signed.

export interface MachineQuery {
  /** Whose registers to show. By default, the processor's. */
  readonly frameId?: number;
  /** The memory to show: from where an expression points, or else from `address`. */
  readonly expression?: string;
  readonly address: number;
  readonly words: number;
}

export interface CsrState {
  readonly name: string;
  readonly value: number;
  readonly summary: string;
  /** Its bits, or else what its value means. */
  readonly bits: readonly { readonly name: string; readonly isSet: boolean; readonly summary: string }[];
  readonly meaning: string;
}

/** An interrupt's way from its device to the processor. */
export interface InterruptPath {
  readonly name: string;
  /** A request is held at the first stage that is shut. That is `blocking` only if the kernel needs the interrupt. */
  readonly stages: readonly { readonly name: string; readonly state: 'open' | 'shut' | 'holding' | 'blocking' }[];
  readonly status: string;
}

export interface MemoryState {
  readonly address: number;
  /** Where the board's programs usually have their data. */
  readonly home: number;
  readonly words: readonly number[];
  /** What each word holds, as far as that is known. */
  readonly labels: readonly string[];
  /** Where the expression points, or why it does not. */
  readonly target?: number;
  readonly error?: string;
}

export interface MachineState {
  readonly cycle: number;
  /** `step` is a stop that one step or travel has led to. */
  readonly motion: 'running' | 'step' | 'stopped';
  /** The process whose registers these are, and whether it is not running. */
  readonly owner: string;
  readonly isWaiting: boolean;
  readonly mode: string;
  readonly pc: number;
  readonly place: string;
  readonly registers: readonly number[];
  readonly csrs: readonly CsrState[];
  /** The expressions, such as `t0` or `[0x100]`, that the last instruction has written. */
  readonly written: readonly string[];
  readonly interrupts: readonly InterruptPath[];
  readonly memory: MemoryState;
  /** The addresses of the words that the view has put data breakpoints on. */
  readonly watched: readonly number[];
  /** Absent on a board that has none. */
  readonly timer?: string;
  readonly keys: string;
  readonly display: string;
  readonly pixels?: Picture;
  /** `isTold`: something was told from the program, which the user may not expect. */
  readonly board: { readonly name: string; readonly why: string; readonly isTold: boolean };
}
