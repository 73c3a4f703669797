import { factsOf } from '../../base/board/boards';
import type { Project } from '../../toolchain/project/load-project';
import { labelAddresses } from './labels';
import type { Content } from './scenario';

export type Word = readonly [address: number, word: number];

export const wordOf = (bytes: ArrayLike<number>): number =>
  bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24);

/** Gives nothing if the label is missing. The plain board has one program, so no label there needs `os:`. */
export function addressOf({ label, offset }: Content, project: Project): number | undefined {
  if (label === undefined) return offset;
  const start = labelAddresses(factsOf(project.config).hasKernel ? label : `os:${label}`, project).at(0);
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
