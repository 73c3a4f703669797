import { encode, type Instruction } from '../../base/isa/encoding';
import { changesOf, Slip } from './changes';
import type { Edit, Line } from './edit';
import { insertionsAt } from './insertions';
import type { Hints, Vocabulary } from './vocabulary';

/** Addresses of instructions, from the most suspect group to the least. */
export type Tiers = readonly (readonly number[])[];

/** A long list of edits is tried in helpings that double, so that it does not keep the short ones waiting. */
const FIRST_HELPING = 16;

/**
 * Small edits to the lines of the tiers, each once. A slip often shows in the line beside it, so that counts as one
 * tier later. So does a less common slip against a more common one.
 */
export function* candidateEdits(words: Vocabulary, tiers: Tiers, hints: Hints): Generator<Edit> {
  const { lines } = words;
  const indexAt = new Map(
    lines.flatMap(({ address, instructions }, index) =>
      instructions.map((_, word) => [address + 4 * word, index] as const),
    ),
  );
  const indices = tiers.map((tier) => tier.flatMap((address) => indexAt.get(address) ?? []));
  const known = new Set(indices.flat());
  const tierOf = new Map<number, number>();
  indices.forEach((own, tier) => {
    const beside = (indices[tier - 1] ?? [])
      .flatMap((index) => [index - 1, index + 1])
      .filter((index) => known.has(index));
    for (const index of [...beside, ...own]) if (!tierOf.has(index)) tierOf.set(index, tier);
  });
  const groups = [...tierOf].flatMap(([index, tier]) => {
    const line = lines[index];
    const next = lines[index + 1] as Line | undefined;
    const size = line.instructions.length;
    const isSwappable = next?.address === line.address + 4 * size && !next.hasLabel;
    return [
      ...changesOf(index, words, hints),
      ...(isSwappable
        ? [{ kind: 'order' as const, slip: Slip.Usual, make: () => [[...next.instructions, ...line.instructions]] }]
        : []),
      ...insertionsAt(index, 'missing-after', words, hints),
      ...(line.hasLabel ? insertionsAt(index, 'missing-before', words, hints) : []),
    ].map((group) => ({
      ...group,
      address: line.address,
      replaced: size + (group.kind === 'order' ? (next?.instructions.length ?? 0) : 0),
      turn: tier + group.slip,
    }));
  });
  const keyOf = (address: number, instructions: readonly Instruction[]): string =>
    instructions.reduce((key, instruction) => `${key} ${encode(instruction)} ${instruction.imm}`, String(address));
  const tried = new Set(lines.map(({ address, instructions }) => keyOf(address, instructions)));
  const lastTurn = Math.max(-1, ...groups.map(({ turn }) => turn));
  let open: { group: (typeof groups)[number]; left: (readonly Instruction[])[] }[] = [];
  for (let turn = 0; turn <= lastTurn || open.length > 0; turn++) {
    const starting = groups.filter((group) => group.turn === turn).map((group) => ({ group, left: undefined }));
    const next: typeof open = [];
    for (const { group, left = group.make() } of [...starting, ...open]) {
      const { kind, address, replaced } = group;
      for (const instructions of left.splice(0, FIRST_HELPING << (turn - group.turn)))
        if (tried.size < tried.add(keyOf(address, instructions)).size) yield { kind, address, replaced, instructions };
      if (left.length > 0) next.push({ group, left });
    }
    open = next;
  }
}
