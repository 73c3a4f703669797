import { hex, shownNumber } from '../../base/isa/numbers';
import type { Sentence } from '../../base/support/catalogue';
import type { Project } from '../../toolchain/project/load-project';
import { addressOf, wordOf } from './contents';
import { courseSentence } from './course-sentences';
import { showBytes } from './expectations';
import type { Content } from './scenario';
import { shortfall } from './shortfalls';

/** Enough to show how a string goes on that is too long. */
const BYTES_AFTER_A_STRING = 16;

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
