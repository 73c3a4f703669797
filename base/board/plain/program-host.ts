import type { Refusal } from './folder';
import type { ServiceName } from './services';

/** Why the instruction at `pc` cannot run, on a board where no handler can be asked. `register` holds the address. */
export type Fault =
  | {
      readonly kind: 'stray' | 'misaligned';
      readonly address: number;
      readonly register: number;
      readonly isStore: boolean;
    }
  | { readonly kind: 'illegal' }
  | { readonly kind: 'no-service'; readonly number: number }
  | { readonly kind: 'argument'; readonly service: ServiceName; readonly register: number }
  | { readonly kind: 'input'; readonly text: string };

export type OpenFailure = Refusal | 'flags' | 'read-only' | 'too-many';

/** Something has gone wrong, and the program goes on as it would in its simulator. */
export type Remark =
  | { readonly kind: 'not-opened'; readonly path: string; readonly reason: OpenFailure }
  | {
      readonly kind: 'descriptor';
      readonly service: ServiceName;
      readonly descriptor: number;
      readonly isOpen: boolean;
    }
  | { readonly kind: 'freed-twice' | 'no-block'; readonly address: number }
  | { readonly kind: 'full' | 'cursor' | 'sound' };

/** The program, as a service sees it. Its accesses are not checked. */
export interface Caller {
  readonly registers: Int32Array;
  readonly cycle: number;
  loadByte(address: number): number;
  storeByte(address: number, byte: number): void;
}

/** Stands in for an operating system. */
export interface ProgramHost {
  readonly allowsMisaligned: boolean;
  /** A service that waits for input, or fails, has changed nothing. */
  serve(caller: Caller): 'done' | 'waiting' | Fault;
  /** For an address without an instruction: the exit code, if getting there ends the program. */
  exitCodeAt(address: number, registers: Int32Array): number | undefined;
}
