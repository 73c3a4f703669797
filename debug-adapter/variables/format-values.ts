import { causeName } from '../../base/isa/causes';
import { Csr, type CsrField, type CsrSpec, readField } from '../../base/isa/csrs';
import { hexWord } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import type { SourceMap } from '../../toolchain/project/source-map';

/** The OS sits at address 0, so most small numbers would pass for pointers into it. */
export const SMALL_NUMBERS = 0x1000;

function pointee(value: number, map: SourceMap, register?: Register): string | undefined {
  if (value === 0) return undefined;
  return value >>> 0 >= SMALL_NUMBERS || register === Register.Ra ? map.symbolic(value) : map.labelAt(value);
}

/** `0x0000003c (60) <handler>` */
export function formatWord(value: number, map: SourceMap, register?: Register): string {
  if (Math.abs(value) >= 2 ** 32) return String(value);
  const label = pointee(value, map, register);
  return `${hexWord(value)} (${value})${label === undefined ? '' : ` <${label}>`}`;
}

/** `0x00000044 handler+8 (kernel.s:12)` */
export function formatCodeAddress(address: number, map: SourceMap): string {
  const label = map.symbolic(address);
  return `${hexWord(address)} ${label === undefined ? 'no instruction there' : map.locate(address) ? `${label} (${map.describe(address)})` : label}`;
}

export function csrMeaning(csr: CsrSpec, value: number, map: SourceMap): string {
  const setBits = csr.fields.filter((field) => readField(field, value) !== 0).map(({ name }) => name);
  switch (csr.number) {
    case Csr.Mcause:
      return causeName(value);
    case Csr.Mtvec:
      return `${map.symbolic(value & ~3) ?? 'no instruction there'}, ${value & 1 ? 'vectored' : 'direct'}`;
    case Csr.Mstatus:
      return csr.fields
        .map(
          (field) =>
            `${field.name}=${field.name === 'MPP' ? field.values?.[readField(field, value)] : readField(field, value)}`,
        )
        .join(' ');
    case Csr.Mie:
      return setBits.join(' | ') || 'none enabled';
    case Csr.Mip:
      return setBits.join(' | ') || 'none pending';
    default:
      return setBits.join(' | ') || `(${value >>> 0})`;
  }
}

export function formatCsr(csr: CsrSpec, value: number, map: SourceMap): string {
  return csr.number === Csr.Mepc ? formatCodeAddress(value, map) : `${hexWord(value)} ${csrMeaning(csr, value, map)}`;
}

export function formatField(field: CsrField, word: number, map: SourceMap): string {
  const value = readField(field, word);
  if (field.name === 'BASE') return formatCodeAddress(value, map);
  const meaning = field.name === 'Code' ? causeName(word) : field.values?.[value];
  return meaning === undefined ? String(value) : `${value} (${meaning})`;
}

/** A shown value starts with its number. This gives that in hex alone, and keeps what it means. */
export function inHex(shown: string): string {
  return shown.replace(
    /^(?:(0x[\da-f]+) \(-?\d+\)|(\d+)(?=$| \())/,
    (_, word?: string, decimal?: string) => word ?? `0x${Number(decimal).toString(16)}`,
  );
}

/** For the side bar, which at its usual width has room for some twelve characters after the number. */
export function briefCsr(shown: string): string {
  return shown
    .replace(/(external|timer) interrupt/, '$1')
    .replace('illegal instruction', 'illegal')
    .replace(/ecall from (\w+) mode/, '$1 ecall')
    .replace(/ MP?IE=0|, direct| \(.*:\d+\)$/g, '')
    .replace(/(MP?IE)=1/g, '$1')
    .replace('MPP=machine', 'MPP=M')
    .replace('IE MPP=user', 'IE MPP=U')
    .replace('no instruction there', 'no code there');
}
