import { Mode } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { PMP_ENTRIES } from '../../base/isa/virt-csrs';

/** The bits of an entry's configuration that allow each. */
export const enum Access {
  Read = 1,
  Write = 2,
  Execute = 4,
}

// prettier-ignore
const enum Match { Off, UpTo, FourBytes, PowerOfTwo }

const LOCKED = 0x80;

/** An entry that is on. `end` is past its last byte, and may lie beyond 4 GiB. */
export interface PmpRule {
  readonly index: number;
  readonly start: number;
  readonly end: number;
  readonly allowed: number;
  readonly isLocked: boolean;
}

const configOf = (stored: Int32Array, index: number): number =>
  (stored[Csr.Pmpcfg0 + (index >> 2)] >>> (8 * (index & 3))) & 0xff;
const matchOf = (config: number): Match => (config >> 3) & 3;

export const isPmpCsr = (csr: number): boolean => csr >= Csr.Pmpcfg0 && csr < Csr.Pmpaddr0 + PMP_ENTRIES;

/** What a write to one of these CSRs leaves: locked entries stay, and none can be written without being readable. */
export function legalPmpValue(stored: Int32Array, csr: number, value: number): number {
  if (csr >= Csr.Pmpaddr0) {
    const index = csr - Csr.Pmpaddr0;
    const next = index + 1 < PMP_ENTRIES ? configOf(stored, index + 1) : 0;
    return configOf(stored, index) & LOCKED || (next & LOCKED && matchOf(next) === Match.UpTo) ? stored[csr] : value;
  }
  return [0, 8, 16, 24].reduce((word, shift) => {
    const [old, wanted] = [(stored[csr] >>> shift) & 0xff, (value >>> shift) & 0xff];
    return word | ((old & LOCKED ? old : wanted & Access.Read ? wanted : wanted & ~Access.Write) << shift);
  }, 0);
}

export function pmpRules(stored: Int32Array): PmpRule[] {
  const rules: PmpRule[] = [];
  for (let index = 0; index < PMP_ENTRIES; index++) {
    const [config, word] = [configOf(stored, index), stored[Csr.Pmpaddr0 + index]];
    const match = matchOf(config);
    if (match === Match.Off) continue;
    // The ones at the end of the word give the size.
    const ones = match === Match.PowerOfTwo ? (word ^ (word + 1)) >>> 0 : 0;
    const from = 4 * ((word & ~ones) >>> 0);
    const [start, end] =
      match === Match.UpTo
        ? [index > 0 ? 4 * (stored[Csr.Pmpaddr0 + index - 1] >>> 0) : 0, from]
        : [from, from + 4 * (ones + 1)];
    if (start < end) rules.push({ index, start, end, allowed: config & 7, isLocked: (config & LOCKED) !== 0 });
  }
  return rules;
}

/** The first entry that holds any of the bytes decides. */
export function ruleFor(rules: readonly PmpRule[], address: number, bytes: number): PmpRule | undefined {
  return rules.find(({ start, end }) => start < (address >>> 0) + bytes && address >>> 0 < end);
}

export function pmpAllows(
  rules: readonly PmpRule[],
  address: number,
  bytes: number,
  access: Access,
  mode: Mode,
): boolean {
  const rule = ruleFor(rules, address, bytes);
  if (!rule) return mode === Mode.Machine;
  if (rule.start > address >>> 0 || rule.end < (address >>> 0) + bytes) return false;
  return (mode === Mode.Machine && !rule.isLocked) || (rule.allowed & access) !== 0;
}
