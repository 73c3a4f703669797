import { InvalidArgumentError } from 'commander';
import type { Bitmap } from '../base/board/plain/bitmap';
import { didYouMean, nearestName } from '../base/support/wording';
import { PROBLEM_KINDS } from '../base/text/problems';
import type { ScriptedKey } from '../emulator/boards/devices/keyboard';
import type { Engine } from '../emulator/jit/jit';
import { parseCharacter, parseNumber } from '../toolchain/assembler/syntax/literals';
import type { Choices } from '../toolchain/config/on-board';
import { bitmapFrom } from '../toolchain/config/read-bitmap';

export interface MemoryRange {
  readonly address: number;
  readonly words: number;
}

export interface RunOptions extends Choices {
  readonly maxCycles?: number;
  readonly keys?: string;
  readonly keyAt?: readonly ScriptedKey[];
  readonly trace?: string;
  readonly screenshot?: string;
  readonly dump?: readonly MemoryRange[];
  readonly json?: boolean;
  readonly engine?: Engine;
}

const MAX_DUMP_WORDS = 1 << 20;

function wholeNumber(text: string, highest: number, complaint: string): number {
  const value = parseNumber(text);
  if (value === undefined || value > highest) throw new InvalidArgumentError(complaint);
  return Number(value);
}

export function parseCycles(text: string): number {
  return wholeNumber(text, Number.MAX_SAFE_INTEGER, 'A number of cycles is a whole number, such as 10000.');
}

export function parseSlips(text: string): number {
  return wholeNumber(text, 1_000_000, 'A number of slips is a whole number up to a million, such as 200.');
}

export function parsePort(text: string): number {
  return wholeNumber(text, 65535, 'A port is a whole number up to 65535, such as 1234.');
}

/** A character of several UTF-8 bytes is several keys, which cannot all arrive in one cycle. */
export function parseKeyAt(text: string, earlier: readonly ScriptedKey[] = []): ScriptedKey[] {
  const [, cycle, key] = /^([^:]*):(\\.+|[^])$/u.exec(text) ?? [];
  const byte = key ? (key.length === 1 ? key.charCodeAt(0) : parseCharacter(`'${key}'`)) : undefined;
  if (byte === undefined || byte > (key.startsWith('\\') ? 0xff : 0x7f)) {
    throw new InvalidArgumentError(
      'Write CYCLE:CHAR with one ASCII character or an escape, such as 70:a, 70:\\n or 70:\\xc3.',
    );
  }
  return [...earlier, { cycle: parseCycles(cycle), byte }];
}

export function parseDump(text: string, earlier: readonly MemoryRange[] = []): MemoryRange[] {
  const complaint = `Write ADDRESS:WORDS, such as 0xf00:4, with at most ${MAX_DUMP_WORDS} words.`;
  const parts = text.split(':');
  if (parts.length !== 2) throw new InvalidArgumentError(complaint);
  const range = {
    address: wholeNumber(parts[0], 0xffffffff, complaint),
    words: wholeNumber(parts[1], MAX_DUMP_WORDS, complaint),
  };
  return [...earlier, range];
}

export function parseCodes(text: string, earlier: readonly string[] = []): string[] {
  const codes = text.split(',');
  const unknown = codes.find((code) => !Object.hasOwn(PROBLEM_KINDS, code));
  if (unknown !== undefined)
    throw new InvalidArgumentError(
      `There is no such code.${didYouMean(nearestName(unknown, Object.keys(PROBLEM_KINDS)))}`,
    );
  return [...earlier, ...codes];
}

export function parseBitmap(text: string): Bitmap | undefined {
  const match = /^(\d+)x(\d+)(?:\/(\d+)(?:x(\d+))?)?(?:@(\w+))?$/.exec(text);
  if (!match)
    throw new InvalidArgumentError(
      'Write WIDTHxHEIGHT/UNIT@BASE, such as 512x256/8@0x10008000. The unit and the base can be left out.',
    );
  const [, width, height, unitWidth, unitHeight, base] = match;
  return bitmapFrom({ width, height, unitWidth, unitHeight, base });
}

/** What follows `--` is the program's. Before any file, `--` only ends the options. */
export function withArguments<Options>(operands: readonly string[], options: Options): [string[], Options & Choices] {
  const words = process.argv;
  const after = words.flatMap((word, index) => (word === '--' ? [words.slice(index + 1)] : []));
  const args =
    after.find(
      (rest) => rest.length < operands.length && rest.every((word, index) => word === operands.at(index - rest.length)),
    ) ?? [];
  const files = operands.slice(0, operands.length - args.length);
  // Commander drops only the first `--`.
  return [files.at(-1) === '--' ? files.slice(0, -1) : files, { ...options, args }];
}
