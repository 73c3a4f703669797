import type { Instruction } from '../../base/isa/encoding';
import { basisOf, type Lead, linesOf } from '../causes/lead';
import { untakenWays } from '../causes/oddities';
import type { Recording } from '../causes/recording/recording';
import { isDispatch } from '../causes/recording/requests';
import { isKernelCode, readsOf, type Step } from '../causes/recording/steps';
import { candidateEdits, type Tiers } from './candidates';
import { constantOfLine, type Edit, type Line } from './edit';
import { distinct, type Hints, registersOf, type Vocabulary } from './vocabulary';

// In which order changes are tried. The budget is bounded, so this also decides which lines are reached at all.

/** So many lines of a list count as its near end. */
const NEAR_LINES = 12;

const addressesOf = (steps: readonly Step[]): number[] => distinct(steps.map(({ pc }) => pc));

/** The branches that tell requests apart, and the lines with the numbers that they compare. */
function dispatchIn(recording: Recording): Step[] {
  return [...recording.kernel.lines.values()]
    .filter((step) => isDispatch(step, recording))
    .flatMap((fork) => [fork, ...readsOf(fork).map(({ step }) => step)]);
}

export interface Suspects {
  readonly leads: readonly Lead[];
  readonly oddities: readonly Lead[];
  /** What the symptom depends on, the nearest first. */
  readonly slice: readonly Step[];
  /** The lines that run in scenarios which pass, and in any. */
  readonly passing: ReadonlySet<number>;
  readonly executed: ReadonlySet<number>;
}

export function tiersOf({ leads, oddities, slice, passing, executed }: Suspects, recording: Recording): Tiers {
  const needed = new Set(addressesOf(slice));
  const onlyHere = passing.size > 0 ? slice.filter(({ pc }) => !passing.has(pc)) : [];
  const untaken = untakenWays(recording, executed);
  return [
    [
      ...leads.filter((one) => basisOf(one) !== 'symptom'),
      ...oddities.filter(({ step }) => needed.has(step.pc)),
    ].flatMap(linesOf),
    [...[...oddities, ...leads].map(({ step }) => step), ...untaken, ...onlyHere.slice(0, NEAR_LINES)],
    [...slice.slice(0, NEAR_LINES), ...onlyHere, ...dispatchIn(recording)],
    slice,
    [...recording.kernel.lines.values()],
  ].map(addressesOf);
}

const numbersOf = (line: Line): number[] => [constantOfLine(line) ?? line.instructions.map(({ imm }) => imm)].flat();

/**
 * An edit may only have brought its line into step with another one, which is the wrong one. So these are edits of the
 * lines that have what the edit has brought in, and of those that exchange values with its line.
 */
export function rivalEdits(edit: Edit, words: Vocabulary, recording: Recording, hints: Hints): Iterator<Edit> {
  const old = words.lines.filter(
    ({ address }) => address >= edit.address && address < edit.address + 4 * edit.replaced,
  );
  const edited = { ...edit, hasLabel: false };
  const [registers, numbers] = [registersOf(old), old.flatMap(numbersOf)];
  const newRegisters = registersOf([edited]).filter((register) => !registers.includes(register));
  const newNumbers = edit.kind === 'number' ? numbersOf(edited) : [];
  const [made] = edit.instructions as [Instruction?];
  const isTwin = ({ spec, imm }: Instruction): boolean =>
    edit.kind === 'operation' && spec === made?.spec && imm === made.imm;
  const alike = words.lines
    .filter(
      (line) =>
        line.instructions.some(
          (one) => [one.rd, one.rs1, one.rs2].some((register) => newRegisters.includes(register)) || isTwin(one),
        ) || numbersOf(line).some((number) => newNumbers.includes(number)),
    )
    .sort((a, b) => Math.abs(a.address - edit.address) - Math.abs(b.address - edit.address));
  const kernel = recording.kernel.steps;
  const linkedTo = (some: readonly Step[]): Step[] => {
    const known = new Set(some);
    const readers = kernel.filter((step) => readsOf(step).some((write) => known.has(write.step)));
    return [...some.flatMap(readsOf).map(({ step }) => step), ...readers].filter(isKernelCode);
  };
  const linked = linkedTo(kernel.filter(({ pc }) => pc >= edit.address && pc < edit.address + 4 * edit.replaced));
  const tiers = [
    [...alike.slice(0, NEAR_LINES / 2).map(({ address }) => address), ...addressesOf(linked)],
    addressesOf(linkedTo(linked)),
  ];
  // A jump to another label can stand in for a test that fails.
  if (edit.kind === 'target') tiers[0].push(...addressesOf(dispatchIn(recording)));
  return candidateEdits(words, tiers, { ...hints, registers, numbers: [...numbers, ...hints.numbers] });
}
