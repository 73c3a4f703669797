import { causeName, type Interrupt, isInterrupt, Mode } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import { groupBy } from '../../base/support/group-by';
import { grouped } from '../../base/support/wording';
import type { Replay } from '../../emulator/history/replay';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { explainAddress } from './addresses';
import { changedDecision, untakenWays } from './decisions';
import { explainDestination, explainKernelTrap, explainResumption, explainValue } from './destination';
import { explainDrop, explainLingering, explainShown, explainWait } from './devices';
import { explainMissing, explainMode, explainStorm, explainTurn } from './interrupts';
import { explainLoss, heldAt } from './lost-value';
import { suspect } from './narrate';
import { lintedSteps, odditiesOf } from './oddities';
import { isMemory, MEPC, placeName } from './place';
import { Recording } from './recording';
import { sliceOf } from './slice';
import { copyChain, formatOf, isUnwritten, readsOf } from './steps';
import { type Clue, type Suspect, type Symptom, Weight } from './symptom';
import { endlessWait } from './wait';

/** The boot code and the first traps, the trap in question, and the way to the symptom are recorded. */
const FIRST_STEPS = 16_000;
const CYCLES_FROM_TRAP = 4000;
const LAST_CYCLES = 8000;

/** From so many lost registers on, they have one cause. */
export const MANY_REGISTERS = 6;

export function recordUpTo<Of extends Machine>(
  { cycle, clue }: Symptom,
  replay: Replay<Of>,
  map: SourceMap,
): Recording<Of> {
  const recording = new Recording(replay, map);
  recording.recordTo(Math.min(cycle, 100 * FIRST_STEPS), FIRST_STEPS);
  if ('since' in clue) {
    recording.skipTo(clue.since - CYCLES_FROM_TRAP / 4);
    recording.recordTo(Math.min(cycle, clue.since + CYCLES_FROM_TRAP));
  }
  recording.skipTo(cycle - LAST_CYCLES);
  recording.recordTo(cycle);
  return recording;
}

/** The likeliest first, each instruction once. One that several lines of thought lead to gains from each. */
export function ranked(...lists: readonly (readonly Suspect[])[]): Suspect[] {
  const bests = lists.flatMap((list) =>
    [...groupBy(list, ({ address }) => address).values()].map((same) =>
      same.reduce((a, b) => (b.weight > a.weight ? b : a)),
    ),
  );
  return [...groupBy(bests, ({ address }) => address).values()]
    .map((same) => {
      const [best, second] = same.sort((a, b) => b.weight - a.weight);
      return { ...best, weight: best.weight + (same.length > 1 ? 0.15 * second.weight : 0) };
    })
    .sort((a, b) => b.weight - a.weight);
}

export function explainRegisters(
  registers: readonly number[],
  since: number,
  recording: Recording<Machine>,
): Suspect[] {
  const lists = registers.flatMap((register) => {
    const held = heldAt(register, since, recording);
    return held ? [ranked(explainLoss(held, recording))] : [];
  });
  if (lists.length < MANY_REGISTERS) return ranked(...lists);
  // A line that explains one register of many is not their cause.
  const shares = groupBy(lists.flat(), ({ address }) => address);
  return ranked(...lists).map((found) => ({
    ...found,
    weight: found.weight * Math.min(1, 0.3 + (1.4 * (shares.get(found.address)?.length ?? 0)) / lists.length),
  }));
}

/** The program's branch that led here, and what the kernel had given it to go by. */
function explainComplaint(recording: Recording): Suspect[] {
  const branch = recording.steps.findLast((step) => formatOf(step) === 'branch' && !step.isKernel);
  const operands = branch ? readsOf(branch) : [];
  for (const operand of operands)
    if (operands.length < 50)
      operands.push(...(operand.step.isKernel ? [] : operand.source ? [operand.source] : readsOf(operand.step)));
  const given = operands
    .filter(({ step, held }) => step.isKernel && step.instruction && !held)
    .sort((a, b) => b.step.index - a.step.index)
    .at(0);
  if (!given) return sliceOf(branch ? [branch] : [], recording);
  const made = copyChain(given).findLast(({ step }) => step.isKernel && step.instruction) ?? given;
  const decision = changedDecision(made.step.visit, recording);
  const result = `${placeName(given.place, recording.machine)} = ${given.value}`;
  const reason = `This branch goes another way than in cycle ${grouped(decision?.earlier.cycle ?? 0)}, and the program then gets ${result}, which it takes for wrong.`;
  return [
    ...(decision ? [suspect(decision.now, Weight.Odd + 0.1, reason, recording, [given])] : []),
    ...explainValue(given, "the program's result", recording),
  ];
}

function explainInstruction(reason: string | undefined, recording: Recording): Suspect[] {
  const { hart, code } = recording.machine;
  const { rs1 = 0, rs2 = 0, imm = 0, spec } = code.instructionAt(hart.pc) ?? {};
  const isShown =
    reason === undefined &&
    spec?.format === 'store' &&
    rs2 !== 0 &&
    recording.machine.board.registerAt(hart.registers[rs1] + imm)?.name === 'display_data';
  const operands = [rs1, rs2].filter(Boolean).map((register) => recording.holder(register).step);
  const own = { address: hart.pc, cycle: hart.cycle, trail: () => [] };
  return [
    reason === undefined
      ? { ...own, weight: Weight.Possible + (isShown ? 0 : 0.05), reason: 'It goes wrong at this line.' }
      : { ...own, weight: Weight.Likely + 0.1, reason },
    ...(isShown ? explainShown(recording.holder(rs2), recording) : []),
    ...sliceOf([...operands, recording.last], recording),
  ];
}

/** Nothing, if the handler has a stack of its own that only happens to lie near the program's. */
function explainStack(recording: Recording): Suspect[] {
  const sp = recording.holder(Register.Sp);
  if (sp.held?.place !== Register.Sp || sp.held.step.visit !== recording.last.visit) return [];
  const { pc, cycle } = recording.machine.hart;
  const reason = 'The handler stores through sp, which belongs to the program and may point anywhere.';
  if (sp.step.instruction && !sp.isCopy)
    return [
      suspect(
        sp.step,
        Weight.Certain,
        'The handler makes its frame at sp, which belongs to the program and may point anywhere.',
        recording,
      ),
    ];
  return [{ address: pc, cycle, reason, weight: Weight.Certain, trail: () => [] }];
}

function explainAbsence(interrupt: Interrupt | undefined, recording: Recording): Suspect[] {
  const wait = endlessWait(recording.machine);
  if (wait) return explainWait(wait, recording);
  const latest = recording.steps.findLast(({ isKernel, instruction }) => isKernel && instruction);
  const effects = latest?.visit.steps.slice(-300).filter(({ stored }) => stored && !stored.held) ?? [];
  return [
    ...(interrupt === undefined ? [] : explainMissing(interrupt, recording)),
    ...(recording.last.isKernel || recording.machine.hart.mode === Mode.User ? [] : explainMode(recording)),
    ...(latest === recording.last &&
    latest.pc === latest.nextPc &&
    latest.visit === recording.steps[0].visit &&
    interrupt === undefined
      ? [
          suspect(
            latest,
            Weight.Likely - 0.04,
            'The boot code stays in this jump to itself, and never gets further.',
            recording,
          ),
        ]
      : []),
    ...untakenWays(recording),
    ...sliceOf(latest ? [latest, ...effects] : [], recording),
  ];
}

function explainRepeatedTrap(recording: Recording): Suspect[] {
  const { last: trap, steps } = recording;
  if (trap.isKernel && steps[trap.index - 1].instruction?.spec.op !== Op.Mret)
    return explainKernelTrap(trap, recording, []);
  if (isInterrupt(trap.cause ?? 0)) return explainStorm(recording);
  return [
    suspect(
      trap,
      Weight.Likely,
      `This line traps (${causeName(trap.cause ?? 0)}), and the handler sends the program back to it.`,
      recording,
    ),
  ];
}

function followClue(clue: Clue, recording: Recording): Suspect[] {
  switch (clue.kind) {
    case 'registers':
      return explainRegisters(clue.registers, clue.since, recording);
    case 'resumption': {
      const held = heldAt(MEPC, clue.since, recording);
      return held ? explainResumption(held, clue.advance, recording) : explainDestination(recording);
    }
    case 'value': {
      const write = recording.holder(clue.place);
      const followed = isUnwritten(write)
        ? explainAbsence(undefined, recording)
        : explainValue(
            write,
            `${isMemory(clue.place) ? 'the word at ' : ''}${placeName(clue.place, recording.machine)}`,
            recording,
          );
      return [
        ...followed,
        ...(write.step.stored === write ? explainAddress(write.step, recording, [write]) : []),
        ...untakenWays(recording).map((found) => ({ ...found, weight: 0.9 * found.weight })),
      ];
    }
    case 'destination':
      return explainDestination(recording);
    case 'instruction':
      return explainInstruction(clue.reason, recording);
    case 'stack':
      return explainStack(recording);
    case 'dropped':
      return explainDrop(recording);
    case 'storm':
      return explainRepeatedTrap(recording);
    case 'turn':
      return explainTurn(clue.excess, recording);
    case 'lingering':
      return explainLingering(recording);
    case 'seen':
      return [];
    case 'complaint':
      return explainComplaint(recording);
    case 'absence':
      return explainAbsence(clue.interrupt, recording);
  }
}

/** The lines that may have caused a symptom, the likeliest first. The recording ends at the symptom. */
export function suspectsOf({ clue }: Symptom, recording: Recording): Suspect[] {
  const followed = followClue(clue, recording);
  if (followed.length === 0 && clue.kind === 'stack') return [];
  // An oddity that the symptom does not depend on may be a fault of its own, or none.
  const near = new Set(followed.flatMap(({ address }) => [address - 4, address, address + 4]));
  const oddities = ranked(odditiesOf(recording), lintedSteps(recording)).map((found) =>
    near.has(found.address) ? found : { ...found, weight: 0.75 * found.weight },
  );
  return ranked(followed, oddities);
}
