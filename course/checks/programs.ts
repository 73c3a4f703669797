import { hex } from '../../base/isa/numbers';
import { REGISTERS } from '../../base/isa/registers';

// The pieces that the checks' user programs are made of. Students read them while they debug a check.

const NAMES = REGISTERS.slice(1).map(({ name }) => name);

export function program(comment: string, ...parts: readonly (string | readonly string[])[]): string {
  return [`# ${comment}`, ...parts.flat().map((line) => (line.endsWith(':') ? line : `    ${line}`)), ''].join('\n');
}

/** Gives each register a value that no other register, and no other `salt`, has. */
export function fillRegisters(salt: number): string[] {
  return NAMES.map((name, index) => `li ${name}, ${hex(salt * 0x11000000 + (index + 1) * 0x10203)}`);
}

/** Changes every register, for ever. */
export function churn(step: number, except: readonly string[] = []): string[] {
  return [
    'churn:',
    ...NAMES.filter((name) => !except.includes(name)).map((name, index) => `addi ${name}, ${name}, ${step + index}`),
    'j churn',
  ];
}

export function systemCall(number: number, argument?: number): string[] {
  return [...(argument === undefined ? [] : [`li a0, ${hex(argument)}`]), `li a7, ${number}`, 'ecall'];
}

export const FINISH = ['done:', 'j done'];
export const SPIN = ['spin:', 'j spin'];

/** Text in which each character stands for one byte. */
export function bytesOf(text: string): number[] {
  return [...text].map((character) => character.charCodeAt(0));
}

/** A string and its zero byte as words of initial memory. What follows it is not zero. */
export function stringAt(address: number, text: string): [address: number, word: number][] {
  const bytes = [...bytesOf(text), 0, ...bytesOf('#######')];
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => [
    address + 4 * index,
    bytes.slice(4 * index, 4 * index + 4).reduce((word, byte, place) => word | (byte << (8 * place)), 0),
  ]);
}

/** One key every `gap` cycles. */
export function typing(text: string, first: number, gap: number): { cycle: number; byte: number }[] {
  return bytesOf(text).map((byte, index) => ({ cycle: first + gap * index, byte }));
}
