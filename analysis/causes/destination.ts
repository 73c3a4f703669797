import { causeName, isInterrupt, Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { Register, registerName } from '../../base/isa/registers';
import { explainAddress } from './addresses';
import { suspectWayRound, untakenWays } from './decisions';
import { explainLoss } from './lost-value';
import { suspect, trapName } from './narrate';
import { isMemory, isRegister, MEPC, placeName } from './place';
import { unusedPreparation } from './preparation';
import type { Recording } from './recording';
import { sliceOf } from './slice';
import { copyChain, formatOf, isConstant, isTaken, isUnwritten, type Step, type Write } from './steps';
import { type Suspect, Weight } from './symptom';

// Why control went to the wrong place.

/** The write since which a bit has been set. */
function writeThatSet(bit: number, latest: Write | undefined): Write | undefined {
  let write = latest;
  while (write?.replaces && write.replaces.value & bit && write.step.kind !== 'trap') write = write.replaces;
  return write;
}

/** The first of a row of interrupts in machine mode: each `mret` only brings back the MIE that a trap has found. */
function firstInterrupted(latest: Step): Step {
  for (let trap = latest; ;) {
    const { step } = writeThatSet(Mstatus.Mie, trap.second) ?? {};
    const earlier = step?.instruction?.spec.op === Op.Mret ? writeThatSet(Mstatus.Mpie, step.first)?.step : undefined;
    if (earlier?.kind !== 'trap' || earlier.mode !== Mode.Machine) return trap;
    trap = earlier;
  }
}

/** A trap has come while the kernel was at work, and has overwritten `mepc`. */
export function explainKernelTrap(latest: Step, recording: Recording, outcome: readonly Write[]): Suspect[] {
  const trap = isInterrupt(latest.cause ?? 0) ? firstInterrupted(latest) : latest;
  const isBoot = !recording.steps.some(({ kind, index }) => kind === 'trap' && index < trap.index);
  const victim = isBoot ? 'the boot code' : 'the handler';
  const blame = (step: Step, reason: string): Suspect[] => [
    suspect(step, Weight.Certain, reason, recording, [trap.stored, ...outcome]),
  ];
  if (!isInterrupt(trap.cause ?? 0))
    return blame(
      trap,
      `This line traps (${causeName(trap.cause ?? 0)}) inside ${victim}, which overwrites mepc and mstatus.`,
    );
  const advice = isBoot ? ' User mode takes interrupts without it, and mret copies MPIE to it.' : '';
  return blame(
    writeThatSet(Mstatus.Mie, trap.second)?.step ?? trap,
    `This sets mstatus.MIE, so ${trapName(trap.cause)} comes in the middle of ${victim} and overwrites mepc.${advice}`,
  );
}

/** The first line of what runs after a reset. */
export function afterReset(reset: Step, { steps, map }: Recording): Step {
  const later = steps.slice(reset.index + 1, reset.index + 50).filter(({ isKernel }) => isKernel);
  return later.find(({ pc }) => pc !== reset.pc && map.labelAt(pc) !== undefined) ?? later.at(0) ?? reset;
}

/** A value is wrong, and nothing says what would be right. `role` is what it served as, such as "the address for mret". */
export function explainValue(write: Write, role: string, recording: Recording): Suspect[] {
  const chain = copyChain(write);
  const carrier = chain.findLast(({ step }) => step.isKernel && step.kind === 'instruction') ?? write;
  const made = chain[chain.length - 1];
  const blame = (step: Step, weight: number, reason: string): Suspect =>
    suspect(step, weight, reason, recording, chain);
  const slice = sliceOf([write.step], recording);
  const trap = chain.find(({ held }) => held)?.held;
  if (trap?.place === MEPC && trap.step.isKernel) return [...explainKernelTrap(trap.step, recording, chain), ...slice];
  if (trap && trap.place !== MEPC) {
    const taking = chain.findLast(
      ({ held, step }) => held === trap && step.kind === 'instruction' && step.visit === write.step.visit,
    );
    const name = registerName(trap.place);
    const reason =
      name === role
        ? `This gives the program back the ${name} that it had, and no result.`
        : `This takes the program's own ${name} as ${role}.`;
    const load = chain.find(({ step }) => formatOf(step) === 'load')?.step;
    return [
      ...(taking ? [blame(taking.step, load ? Weight.Odd : Weight.Likely, reason)] : []),
      ...(load ? explainAddress(load, recording, chain) : []),
      ...slice,
    ];
  }
  if (made.step.kind === 'reset')
    return [
      blame(
        afterReset(made.step, recording),
        Weight.Likely,
        `The reset has cleared ${placeName(made.place, recording.machine)}, and the code from here on does not set it again.`,
      ),
      ...slice,
    ];
  if (isUnwritten(made) && isMemory(made.place)) {
    const base = carrier.step.first && copyChain(carrier.step.first).at(-1);
    const reason = `This loads ${role} from ${placeName(made.place, recording.machine)}, where nothing has been stored.`;
    return [
      blame(carrier.step, Weight.Odd - 0.05, reason),
      ...(base?.step.visit === carrier.step.visit && !base.isCopy && !isConstant(base)
        ? [
            suspect(
              base.step,
              Weight.Odd - 0.03,
              `This works out ${hex(base.value)} as an address. From there the kernel loads ${role}, but nothing has been stored there.`,
              recording,
              chain,
            ),
          ]
        : []),
      ...explainAddress(carrier.step, recording, chain),
      ...slice,
    ];
  }
  if (!made.step.isKernel || !made.step.instruction) return slice;
  return [
    // An address without an instruction is wrong in itself.
    blame(
      made.step,
      write.place === MEPC &&
        !made.source?.held &&
        recording.machine.code.slotAt(made.value) < 0 &&
        chain.every(({ place }) => !isMemory(place))
        ? Weight.Odd + 0.1
        : Weight.Odd - 0.05,
      `The value ${hex(made.value)}, which ends up as ${role}, is made here.`,
    ),
    ...slice,
  ];
}

function explainTrapTarget(trap: Step, vector: Write, recording: Recording): Suspect[] {
  if (vector.step.kind === 'instruction' || vector.step.kind === 'reset')
    return explainValue(vector, "the handler's address", recording);
  const setsVector = (instruction: Instruction): boolean => writesCsr(instruction) && instruction.csr === Csr.Mtvec;
  const leaving =
    recording.steps.findLast(({ isKernel, instruction, index }) => isKernel && instruction && index < trap.index) ??
    trap;
  return [
    ...unusedPreparation(
      'mtvec',
      (value) =>
        value !== 0 && recording.map.programAt(value)?.isOs === true && recording.map.labelAt(value) !== undefined,
      recording,
    ),
    ...suspectWayRound(recording.steps[0].visit, setsVector, 'sets mtvec', recording),
    suspect(
      leaving,
      Weight.Likely - 0.05,
      'Nothing has written mtvec by this line, so a trap goes to address 0.',
      recording,
    ),
  ];
}

function explainJump(jump: Step, target: Write, recording: Recording): Suspect[] {
  const name = placeName(target.place, recording.machine);
  const isInHandler = jump.visit.steps[0].kind === 'trap';
  if (
    !jump.call &&
    isInHandler &&
    jump.instruction?.rd === 0 &&
    (target.held || jump.instruction.rs1 !== Register.Ra)
  ) {
    const reason = "This leaves the handler by a jump. Only mret goes back to the program's place and mode.";
    return [
      suspect(jump, Weight.Likely + 0.1, reason, recording),
      ...explainValue(target, 'the address to jump to', recording).map((found) => ({
        ...found,
        weight: Math.min(found.weight, Weight.Odd),
      })),
    ];
  }
  const link = jump.call?.result;
  if (link?.place === target.place && link.replacedBy === target)
    return [
      suspect(
        target.step,
        Weight.Likely,
        `This overwrites ${name}, which still holds the address to return to.`,
        recording,
      ),
      ...sliceOf([jump], recording),
    ];
  return [...explainValue(target, 'the address to jump to', recording), ...sliceOf([jump], recording)];
}

/** The last step has led to where the machine should not be. */
export function explainDestination(recording: Recording): Suspect[] {
  const { last } = recording;
  const op = last.instruction?.spec.op;
  if (last.kind === 'trap' && last.first) return explainTrapTarget(last, last.first, recording);
  if (op === Op.Mret && last.fetched) {
    if (last.fetched.step.kind !== 'start')
      return [
        ...explainValue(last.fetched, 'the address for mret', recording),
        ...sliceOf([last], recording, Weight.Possible / 2),
      ];
    return [
      ...unusedPreparation('mepc', (value) => recording.map.programAt(value)?.isOs === false, recording),
      suspect(last, Weight.Likely, 'Nothing has written mepc by this mret, so it goes to address 0.', recording),
      ...sliceOf([last], recording),
    ];
  }
  if (op === Op.Jalr && last.first) return explainJump(last, last.first, recording);
  const reason = isTaken(last)
    ? 'This jumps to where there is no instruction.'
    : 'Execution runs on past this line, which is the last one.';
  return [suspect(last, Weight.Likely, reason, recording), ...sliceOf([last], recording)];
}

/** A program has been resumed, but not `advance` bytes beyond where it trapped. */
export function explainResumption(held: Write, advance: number, recording: Recording): Suspect[] {
  const final = recording.holder(MEPC);
  if (final.held !== held) {
    const isKernelTrap = final.held?.place === MEPC && final.held.step.isKernel;
    return isKernelTrap
      ? explainDestination(recording)
      : [
          ...explainLoss(held, recording),
          ...explainDestination(recording).map((found) => ({ ...found, weight: Math.min(found.weight, Weight.Odd) })),
        ];
  }
  const carriers = held.carriers ?? [];
  const slice = sliceOf([recording.last], recording);
  const blame = (step: Step, weight: number, reason: string): Suspect[] => [
    suspect(step, weight, reason, recording, copyChain(final)),
    ...slice,
  ];
  const trap = trapName(held.step.cause);
  if (final.drift !== 0 && [0, 4].includes(advance)) {
    const { step } = copyChain(final).at(-1) ?? final;
    return advance === 0
      ? blame(
          step,
          Weight.Likely,
          `This moves the return address on after ${trap}, so the interrupted instruction is skipped.`,
        )
      : blame(
          step,
          Weight.Likely,
          `With this line the return address has moved by ${final.drift}, but an instruction is 4 bytes long.`,
        );
  }
  if (advance !== 0 && advance !== 4) return [...untakenWays(recording), ...slice];
  const advanced = carriers.findLast(({ drift }) => drift === advance);
  if (advanced?.replacedBy?.held === held && !isRegister(advanced.place))
    return blame(
      advanced.replacedBy.step,
      Weight.Likely + 0.1,
      `This puts the old return address back, and undoes the step past ${trap}.`,
    );
  if (advanced)
    return blame(advanced.step, Weight.Likely, 'This has the advanced return address, but it never gets into mepc.');
  const advances = (instruction: Instruction): boolean =>
    instruction.spec.op === Op.Addi &&
    instruction.imm === advance &&
    instruction.rs1 !== 0 &&
    instruction.rs1 !== Register.Sp;
  const reading = carriers.find(({ step }) => step.visit === held.step.visit)?.step;
  return [
    ...suspectWayRound(held.step.visit, advances, 'advances mepc', recording),
    ...blame(
      reading ?? recording.last,
      Weight.Likely - 0.05,
      `mepc still points at ${trap}: nothing on this path moves it on to the next instruction.`,
    ),
  ];
}
