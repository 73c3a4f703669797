import { encode, type Instruction } from '../../base/isa/encoding';
import type { Suspect } from '../causes/symptom';
import { changesOf } from './changes';
import type { Edit, Line } from './edit';
import { insertionsAt } from './insertions';
import type { Hints, Vocabulary } from './vocabulary';

/** A slip shows in the line beside it about as often as in its own. */
const NEIGHBOUR_SHARE = 0.8;

/** Of a line that has run, and that nothing points at. */
const LEAST_WEIGHT = 0.08;

/** Small edits to the lines that have run, each once, and the likeliest first. */
export function* candidateEdits(
  words: Vocabulary,
  suspects: readonly Suspect[],
  executed: ReadonlySet<number>,
  hints: Hints,
): Generator<Edit> {
  const { lines } = words;
  const byAddress = new Map(suspects.map(({ address, weight }) => [address, weight]));
  const own = lines.map(({ address, instructions }) =>
    Math.max(LEAST_WEIGHT, ...instructions.map((_, index) => byAddress.get(address + 4 * index) ?? 0)),
  );
  const groups = lines.flatMap((line, index) => {
    if (!executed.has(line.address)) return [];
    const weight = Math.max(
      own[index],
      NEIGHBOUR_SHARE * (own[index - 1] ?? 0),
      NEIGHBOUR_SHARE * (own[index + 1] ?? 0),
    );
    const next = lines[index + 1] as Line | undefined;
    const size = line.instructions.length;
    const isSwappable = next?.address === line.address + 4 * size && !next.hasLabel;
    return [
      ...changesOf(index, words, hints),
      ...insertionsAt(index, 'missing-after', words, hints),
      ...(line.hasLabel ? insertionsAt(index, 'missing-before', words, hints) : []),
      ...(isSwappable
        ? [{ kind: 'order' as const, likelihood: 0.8, make: () => [[...next.instructions, ...line.instructions]] }]
        : []),
    ].map((group) => ({
      group,
      line,
      replaced: size + (group.kind === 'order' ? (next?.instructions.length ?? 0) : 0),
      score: weight ** 2 * group.likelihood,
    }));
  });
  const keyOf = (address: number, instructions: readonly Instruction[]): string =>
    instructions.reduce((key, instruction) => `${key} ${encode(instruction)} ${instruction.imm}`, String(address));
  const tried = new Set(lines.map(({ address, instructions }) => keyOf(address, instructions)));
  for (const {
    group: { kind, make },
    line,
    replaced,
    score,
  } of groups.sort((a, b) => b.score - a.score)) {
    for (const instructions of score > 0 ? make() : []) {
      if (tried.size < tried.add(keyOf(line.address, instructions)).size)
        yield { kind, address: line.address, replaced, instructions };
    }
  }
}
