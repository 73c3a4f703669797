import { isJump } from '../../../base/isa/encoding';
import { accessSize, Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import type { VirtMachine } from '../../../emulator/machine/machines';
import type { CodeMemory } from '../../../emulator/memory/code-memory';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerOutside, saying, spotOf, spotsOutward } from '../../causes/kernel/spots';
import { lastWrite } from '../../causes/recording/origin';
import { memoryPlace, placeName } from '../../causes/recording/place';
import { routineFrom, successorsOf } from '../../causes/recording/reach';
import type { Step } from '../../causes/recording/steps';
import type { Origin } from '../../processes/process';
import type { Rule } from '../rules/rule';
import { type Inquiry, opening, type Verdict } from './inquiry';
import { comesInTime, endTurn, loopOf, nextRead, type Read } from './loops';
import { kernelSymptom } from './symptoms';

const FIRST_LOOK_CYCLES = 900_000;
const TURNS_SEEN = 12;
const STEPS_PER_TURN = 1500;
const LEAST_TRIES = 3;
const LONGEST_WAITING_LOOP = 32;
const CALLS_CYCLES = 4000;

/** An atomic access, or a load in a small loop that ends once it gives 0, and is followed by a store to the same place. */
function takesLock({ pc, instruction }: Read, code: CodeMemory): boolean {
  if (instruction.spec.op === Op.Atomic) return true;
  const from = (start: number, length: number): number[] => {
    const addresses = [start];
    while (addresses.length < length && !isJump(code.instructionAt(addresses[addresses.length - 1])))
      addresses.push(code.after(addresses[addresses.length - 1]));
    return addresses;
  };
  const branch = from(pc, 4).find((address) => code.instructionAt(address)?.spec.format === 'branch');
  const sides = branch === undefined || code.instructionAt(branch)?.rs2 !== 0 ? [] : successorsOf(branch, code);
  const loops = (side: number): boolean => {
    const reached = side === pc ? [] : routineFrom(side, code, LONGEST_WAITING_LOOP, pc);
    return reached.length < LONGEST_WAITING_LOOP && reached.every((address) => successorsOf(address, code).length > 0);
  };
  const stores = (side: number): boolean =>
    from(side, 8).some((address) => {
      const other = code.instructionAt(address);
      return (
        other?.spec.op === Op.Atomic ||
        (other?.spec.format === 'store' && other.rs2 !== 0 && other.imm === instruction.imm)
      );
    });
  return sides.length === 2 && ((loops(sides[0]) && stores(sides[1])) || (loops(sides[1]) && stores(sides[0])));
}

const valueAt = ({ address, instruction }: Read, machine: VirtMachine): number =>
  machine.peek(address, instruction.spec.op === Op.Atomic ? 4 : accessSize(instruction.spec));

interface Try extends Read {
  /** The addresses of the instructions from one try to the next. */
  readonly spin?: ReadonlySet<number>;
}

/** The tries for a lock that fail again and again, with the calls that each is in. */
function failingTries(future: VirtMachine): Try[] {
  const tries = new Map<string, { read: Try; value: number; times: number }>();
  let [lastKey, passed] = ['', new Set<number>()];
  const isLock = new Map<number, boolean>();
  const { hart, code } = future;
  for (let turn = 0; turn < TURNS_SEEN; turn++, endTurn(future))
    for (let steps = 0; steps < STEPS_PER_TURN && future.board.exitCode === undefined; steps++) {
      const read = nextRead(future);
      if (read && !isLock.has(read.pc)) isLock.set(read.pc, takesLock(read, code));
      if (read && isLock.get(read.pc)) {
        const [key, value] = [`${read.pc} ${read.address} ${read.sp}`, valueAt(read, future)];
        const known = tries.get(key) ?? { read: { ...read, call: callOf(future) }, value, times: 0 };
        const times = value === known.value && value !== 0 ? known.times + 1 : -Infinity;
        const spin = key === lastKey && passed.size < (known.read.spin?.size ?? Infinity) ? passed : known.read.spin;
        tries.set(key, { ...known, read: { ...known.read, spin }, times });
        [lastKey, passed] = [key, new Set()];
      }
      passed.add(hart.pc);
      if (hart.isAsleep && steps > 0) break;
      future.step(hart.cycle + 1);
    }
  return [...tries.values()].filter(({ times }) => times >= LEAST_TRIES).map(({ read }) => read);
}

/** A function that spins calls no other, so `ra` tells its caller. */
function callOf({ hart: { registers, cycle, pc }, code }: VirtMachine): Read['call'] {
  const site = [2, 4]
    .map((size) => registers[Register.Ra] - size)
    .find(
      (address) => code.instructionAt(address)?.rd === Register.Ra && code.after(address) === registers[Register.Ra],
    );
  return site === undefined || Math.abs(site - pc) < 32 ? undefined : { pc: site, cycle };
}

/** A wait has to be able to end. */
class WaitWatch {
  constructor(private readonly inquiry: Inquiry) {}

  judge(isBusy: boolean): Verdict | undefined {
    const { past, machine, tracker } = this.inquiry;
    const isMasked = machine.hart.enabledInterrupts === 0;
    const loop = isMasked ? loopOf(past.future()) : undefined;
    const isCertain = loop?.isMasked === true && !loop.readsDevice && loop.reads.length > 0;
    if (!isCertain && !isBusy) return undefined;
    const tries = failingTries(past.future());
    const released = new Set<number>();
    for (const read of tries) {
      if (!isCertain && (released.has(read.address) || (this.isReleased(read) && released.add(read.address)))) continue;
      const taking = this.lastChange(read);
      const [waiter, holder] = [read.sp, taking?.sp].map((sp) => this.ownerOf(sp));
      const isInHandler = isCertain && tracker.current.flows.length > 1;
      const isOwn = taking !== undefined && waiter === holder;
      const isRing =
        taking !== undefined &&
        tries.some(({ sp, address }) => this.ownerOf(sp) === holder && address !== read.address);
      if (!isCertain && !isOwn && !isRing) continue;
      const [who, lock] = [opening(waiter ? this.inquiry.nameOf(waiter) : 'the kernel'), this.nameOf(read)];
      const message =
        isInHandler && taking && !taking.step.isKernel
          ? kernelSymptom('waits-in-handler', { lock })
          : isOwn || isInHandler
            ? kernelSymptom('waits-for-itself', { who: isInHandler ? 'The handler' : who, lock })
            : isCertain
              ? kernelSymptom('spins-masked', { who, name: lock })
              : kernelSymptom('waits-in-ring', {
                  who,
                  lock,
                  holder: opening(holder ? this.inquiry.nameOf(holder) : 'the kernel'),
                });
      return this.verdictOn(read, message, taking?.step);
    }
    return undefined;
  }

  private nameOf({ address }: Read): string {
    return placeName(memoryPlace(address), this.inquiry.machine, this.inquiry.map);
  }

  private verdictOn(read: Read, message: string, taking: Step | undefined): Verdict {
    const { map, machine } = this.inquiry;
    const waiting = spotsOutward(read, map, 1).at(-1) ?? spotOf(read, map);
    const again = { ...saying(waiting, kernelReason('takes-lock-again')), cycle: machine.hart.cycle };
    const answer =
      taking &&
      answerOutside(
        'path',
        spotsOutward(taking, map, 1).slice(-1),
        kernelReason('takes-lock', { lock: this.nameOf(read) }),
        [again],
      );
    return { code: 'endless-wait', ...waiting, cycle: machine.hart.cycle, message, answer };
  }

  /** The thread whose stack begins next above. The boot code has none. */
  private ownerOf(sp: number | undefined): Origin | undefined {
    const distance = ({ startRegisters }: Origin): number => (startRegisters[Register.Sp] - (sp ?? 0)) >>> 0;
    const origins = this.inquiry.tracker.processes.map(({ origin }) => origin);
    return origins
      .filter((origin) => distance(origin) < 2 ** 16)
      .sort((a, b) => distance(a) - distance(b))
      .at(0);
  }

  private lastChange({ address, spin, sp }: Try): { step: Step; sp: number } | undefined {
    const { past, machine } = this.inquiry;
    const { checkpoints } = past.history;
    let { cycle } = machine.hart;
    // Watching a spin is slow, so the checkpoints that were taken in it are passed over.
    for (
      let then = checkpoints.at(cycle);
      then.cycle > 0 && then.machine.registers[Register.Sp] === sp && spin?.has(then.machine.hart.pc);
      then = checkpoints.at(cycle - 1)
    )
      cycle = then.cycle;
    const at = past.reaches(cycle) ? lastWrite(memoryPlace(address), cycle, past.replay, true) : undefined;
    if (typeof at !== 'number') return undefined;
    const { last, machine: then } = past.record(at - CALLS_CYCLES, at + 1);
    return { step: last, sp: then.hart.registers[Register.Sp] };
  }

  /** A handler may release it, at a later tick or at a key. */
  private isReleased(read: Read): boolean {
    const future = this.inquiry.past.future();
    const held = valueAt(read, future);
    let [hasChanged, tries] = [false, 0];
    // A thread that spins would only use up the time of the one that has the lock.
    future.bus.onAccess = (address): void =>
      void (address === read.address && ++tries % 4 === 0 && future.requestStop());
    future.bus.onStore = (): void => void (hasChanged ||= valueAt(read, future) !== held);
    future.bus.watch([{ address: read.address, bytes: 4 }]);
    comesInTime(future, () => hasChanged);
    future.bus.watch([]);
    future.bus.onStore = future.bus.onAccess = undefined;
    return hasChanged;
  }
}

export function waits(inquiry: Inquiry): Rule {
  const watch = new WaitWatch(inquiry);
  const { machine, tracker } = inquiry;
  const { hart } = machine;
  let [lookAt, lastSp] = [FIRST_LOOK_CYCLES, 0];
  return {
    forget: () => (lookAt = Math.min(lookAt, Math.max(FIRST_LOOK_CYCLES, 2 * hart.cycle))),
    poll(isFinal) {
      const work = hart.cycle - machine.cyclesSkipped;
      const isBusy = hart.traps > 0 || tracker.processes.length > 1;
      // A program that only computes is left alone.
      const isStill = hart.registers[Register.Sp] === lastSp;
      lastSp = hart.registers[Register.Sp];
      if (!isFinal && (work < lookAt || !(isBusy || isStill))) return;
      lookAt = 4 * work;
      inquiry.lookInto(`wait ${hart.cycle}`, () => watch.judge(isBusy));
    },
  };
}
