import { type CsrField, type CsrSpec, readField } from '../../base/isa/csrs';
import { REGISTER_NAMES, registerNumber } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { CallFrame } from '../c/frame';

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
