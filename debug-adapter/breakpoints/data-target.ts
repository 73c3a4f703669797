import { type CsrField, type CsrSpec, readField } from '../../base/isa/csrs';
import type { Isa } from '../../base/isa/isa';
import { hex } from '../../base/isa/numbers';
import { registerName, registerNumber } from '../../base/isa/registers';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';

export type DataTarget =
  | { readonly kind: 'register'; readonly number: number }
  | { readonly kind: 'csr'; readonly csr: CsrSpec; readonly field?: CsrField }
  | { readonly kind: 'memory'; readonly address: number; readonly bytes: number };

const MAX_WATCHED_BYTES = 1 << 24;

/** `t0`, `mstatus.MIE` or `0x100:4`. It stays valid from one session to the next. */
export function dataIdOf(target: DataTarget): string {
  if (target.kind === 'register') return registerName(target.number);
  if (target.kind === 'csr') return target.field ? `${target.csr.name}.${target.field.name}` : target.csr.name;
  return `${hex(target.address)}:${target.bytes}`;
}

export function parseDataId(dataId: string, { csrNamed }: Isa): DataTarget {
  const number = registerNumber(dataId);
  if (number) return { kind: 'register', number };
  const [csrName, fieldName] = dataId.split('.');
  const csr = csrNamed(csrName);
  if (csr) return { kind: 'csr', csr, field: csr.fields.find(({ name }) => name === fieldName) };
  const [, address, bytes] = (/^(0x[\da-f]{1,8}):(\d+)$/.exec(dataId) ?? []).map(Number);
  if (bytes > 0 && bytes <= MAX_WATCHED_BYTES) return { kind: 'memory', address, bytes };
  throw new UserError(`${quoted(dataId)} cannot be watched: it is no register, CSR or range of up to 16 MiB.`);
}

export function describeTarget(target: DataTarget, { board }: Machine): string {
  if (target.kind !== 'memory') return dataIdOf(target);
  const port = target.bytes <= 4 ? board.registerAt(target.address)?.name : undefined;
  return (
    port ??
    (target.bytes === 4
      ? `[${hex(target.address)}]`
      : `${hex(target.address)}-${hex(target.address + target.bytes - 1)}`)
  );
}

export function readTarget(target: Exclude<DataTarget, { kind: 'memory' }>, { hart }: Machine): number {
  if (target.kind === 'register') return hart.registers[target.number];
  const word = hart.csrs.read(target.csr.number);
  return target.field ? readField(target.field, word) : word;
}
