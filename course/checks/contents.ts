import { hex } from '../../base/isa/numbers';
import type { Sentence } from '../../base/support/catalogue';
import type { Project } from '../../toolchain/project/load-project';
import { courseSentence } from './course-sentences';
import { showBytes } from './expectations';
import { labelAddresses } from './labels';
import { shortfall } from './shortfalls';

/** Something in data memory, which a check puts there or expects there. */
export interface Content {
  readonly kind: 'word' | 'byte' | 'string';
  /** Without one, `offset` is the address. */
  readonly label?: string;
  readonly offset: number;
  /** A string's include its zero byte. */
  readonly bytes: Uint8Array;
}

export type Word = readonly [address: number, word: number];

/** Enough to show how a string goes on that is too long. */
const BYTES_AFTER_A_STRING = 16;

const wordOf = (bytes: ArrayLike<number>): number => bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24);

export const shownNumber = (value: number): string => (Math.abs(value) < 0x1000 ? String(value) : hex(value));

/** Gives nothing if the label is missing. The plain board has one program, so no label there needs `os:`. */
export function addressOf({ label, offset }: Content, project: Project): number | undefined {
  if (label === undefined) return offset;
  const start = labelAddresses(project.config.board === 'plain' ? `os:${label}` : label, project).at(0);
  return start === undefined ? undefined : (start + offset) >>> 0;
}

/** The project's initial memory with these on top. Bytes that only share a word with one of them stay as they are. */
export function initialMemoryWith(contents: readonly Content[], project: Project): Word[] {
  const words: Word[] = [...project.config.initialMemory];
  const chunks = project.programs.flatMap(({ data }) => data);
  const written = new Map<number, number>();
  const note = ([address, word]: Word): void =>
    [0, 1, 2, 3].forEach((place) => written.set((address >>> 0) + place, (word >>> (8 * place)) & 0xff));
  const byteAt = (address: number): number => {
    const chunk = chunks.findLast((one) => (address - one.address) >>> 0 < one.bytes.length);
    return written.get(address) ?? chunk?.bytes[(address - chunk.address) >>> 0] ?? 0;
  };
  words.forEach(note);
  for (const content of contents) {
    const { kind, bytes } = content;
    const start = addressOf(content, project);
    if (start === undefined) continue;
    bytes.forEach((byte, place) => written.set(start + place, byte));
    for (let address = kind === 'word' ? start : start - (start % 4); address < start + bytes.length; address += 4)
      words.push([address, wordOf([0, 1, 2, 3].map((place) => byteAt(address + place))) >>> 0]);
  }
  return words;
}

/** What memory holds in the place of `content`. */
export function foundFor(
  content: Content,
  project: Project,
  peek: (address: number, size: number) => number,
): number[] {
  const { kind, bytes } = content;
  const start = addressOf(content, project) ?? 0;
  // A device's register can be looked at only as a whole.
  if (kind === 'word') return [0, 8, 16, 24].map((shift) => (peek(start, 4) >>> shift) & 0xff);
  const length = bytes.length + (kind === 'string' ? BYTES_AFTER_A_STRING : 0);
  return Array.from({ length }, (_, place) => peek((start + place) >>> 0, 1) & 0xff);
}

export interface WrongContent {
  readonly said: Sentence;
  /** Of the word in which the first wrong byte lies. */
  readonly address: number;
  /** Whether anything but zero is there. */
  readonly isWritten: boolean;
  readonly texts?: readonly [expected: readonly number[], actual: readonly number[]];
}

export function wrongContent(content: Content, found: readonly number[], project: Project): WrongContent | undefined {
  const { kind, label, offset, bytes } = content;
  const index = bytes.findIndex((byte, place) => byte !== found[place]);
  if (index < 0) return undefined;
  const start = addressOf(content, project) ?? 0;
  const address = label === undefined ? hex(start) : `${label.replace(/^os:/, '')}${offset > 0 ? `+${offset}` : ''}`;
  if (kind === 'word') {
    const [wanted, actual] = [bytes, found].map((word) => shownNumber(wordOf(word)));
    return { said: shortfall('wrong-word', { address, wanted, actual }), address: start, isWritten: actual !== '0' };
  }
  const where = { address: ((start + index) & ~3) >>> 0, isWritten: found[index] !== 0 };
  if (kind === 'byte')
    return { ...where, said: courseSentence('wrong-byte', { address, wanted: bytes[0], actual: found[0] }) };
  const end = found.indexOf(0, index);
  const texts = [[...bytes.subarray(0, -1)], end < 0 ? found : found.slice(0, end)] as const;
  const [wanted, actual] = texts.map((text) => showBytes(text));
  return { ...where, texts, said: courseSentence('wrong-string', { address, wanted, actual }) };
}
