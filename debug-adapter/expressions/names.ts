import { type CsrField, type CsrSpec, readField } from '../../base/isa/csrs';
import { REGISTER_NAMES, registerNumber } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';

/** One call of a compiled function, with the registers as that call would find them on going on. */
export interface CallFrame {
  /** Unsigned. In a caller it lies inside the call, since what follows that may belong to something else. */
  readonly pc: number;
  /** Absent for one that a callee may have overwritten. */
  readonly registers: readonly (number | undefined)[];
  /** In a caller: the others as the callee has them, which is right only if the compiler knows that it leaves them alone. */
  readonly spared?: readonly (number | undefined)[];
  /** By register: where a callee has put it. */
  readonly savedAt: ReadonlyMap<number, number>;
  /** Whether the others are the machine's own, and not a note of what they were. */
  readonly isLive: boolean;
  /** How many of the functions at `pc` count: the real one, and those that are inlined in it. By default all. */
  readonly activations?: number;
}

/** The registers and `pc` that an expression sees: the machine's own, or those of code that was interrupted. */
export interface Viewpoint {
  readonly registers: Int32Array;
  readonly pc: number;
  /** For compiled code that has called on, or has had a function inlined. */
  readonly frame?: CallFrame;
}

export interface Subject {
  readonly machine: Machine;
  readonly map: SourceMap;
}

/** What a name stands for. */
export type Named =
  | { readonly kind: 'register'; readonly number: number }
  | { readonly kind: 'csr'; readonly csr: CsrSpec }
  | { readonly kind: 'field'; readonly csr: CsrSpec; readonly field: CsrField }
  | { readonly kind: 'symbol'; readonly address: number }
  | { readonly kind: 'pc' | 'mode' | 'cycles' | 'instructions' };

const MACHINE_NAMES = ['pc', 'mode', 'cycles', 'instructions'] as const;

/** `near` is an address in the file whose labels come first. */
export function lookUpName(name: string, { map, machine }: Subject, near: number): Named | undefined {
  // After a `$`, a name is the machine's, unless a label has that too.
  const lower = name.toLowerCase().replace(/^\$/, '');
  const number = registerNumber(lower);
  if (number !== undefined) return { kind: 'register', number };
  const address = map.resolve(name, near);
  if (address !== undefined) return { kind: 'symbol', address };
  const [csrName, fieldName, ...surplus] = lower.split('.') as [string, string | undefined];
  const csr = machine.hart.isa.csrNamed(csrName);
  if (csr && fieldName === undefined) return { kind: 'csr', csr };
  const field = csr?.fields.find((candidate) => candidate.name.toLowerCase() === fieldName);
  if (csr && field && surplus.length === 0) return { kind: 'field', csr, field };
  const kind = MACHINE_NAMES.find((candidate) => candidate === lower);
  return kind && { kind };
}

export function valueOf(named: Named, { hart }: Machine, viewpoint: Viewpoint): number {
  switch (named.kind) {
    case 'register':
      return viewpoint.registers[named.number];
    case 'csr':
      return hart.csrs.read(named.csr.number);
    case 'field':
      return readField(named.field, hart.csrs.read(named.csr.number));
    case 'symbol':
      return named.address;
    case 'pc':
      return viewpoint.pc >>> 0;
    case 'mode':
      return hart.mode;
    case 'cycles':
      return hart.cycle;
    case 'instructions':
      return hart.instructions;
  }
}

export function knownNames({ map, machine }: Subject): string[] {
  const symbols = map.project.programs.flatMap((program) => program.symbols.visible.map(({ name }) => name));
  const csrs = machine.hart.isa.csrs.flatMap((csr) => [
    csr.name,
    ...csr.fields.map((field) => `${csr.name}.${field.name}`),
  ]);
  return [...new Set([...REGISTER_NAMES, ...csrs, ...MACHINE_NAMES, ...symbols])];
}
