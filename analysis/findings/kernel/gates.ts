import { UART_SOURCE } from '../../../base/board/virt-board';
import { Cause, isInterrupt } from '../../../base/isa/causes';
import { Csr, Mstatus } from '../../../base/isa/csrs';
import { Op } from '../../../base/isa/instructions';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerAt, answerOutside, saying, type Spot, spotOf, spotsOutward } from '../../causes/kernel/spots';
import type { Answer } from '../../causes/lead';
import { trapName } from '../../causes/recording/narrate';
import { csrPlace } from '../../causes/recording/place';
import type { Step } from '../../causes/recording/steps';
import type { Rule } from '../rules/rule';
import { type Gate, GateLog, GATES, PRIORITY, THRESHOLD } from './gate-log';
import type { Inquiry, Verdict } from './inquiry';
import { comesAbout, type Loop, loopOf } from './loops';
import { explainUnserved } from './storms';
import { kernelSymptom } from './symptoms';

interface Line {
  readonly name: string;
  readonly cause: Cause;
  /** From the device to the processor. */
  readonly gates: readonly Gate[];
  /** The cycle from which the device asks. It changes when the device is served. */
  readonly askedAt: (machine: VirtMachine, log: GateLog) => number;
  /** Whether the kernel shows that it counts on this interrupt, and does not just poll. */
  readonly isWanted: (machine: VirtMachine, log: GateLog) => boolean;
}

const hasHandler = ({ hart }: VirtMachine): boolean => hart.csrs.stored[Csr.Mtvec] !== 0;

const LINES: readonly Line[] = [
  {
    name: 'timer',
    cause: Cause.Timer,
    gates: [GATES.compare, GATES.mtie, GATES.mie],
    askedAt: ({ board }, log) => Math.max(board.clint.state.dueAt, log.of(GATES.compare).writtenAt),
    isWanted: (machine, log) => log.of(GATES.compare).writtenAt >= 0 && hasHandler(machine),
  },
  {
    name: 'external',
    cause: Cause.External,
    gates: [
      GATES.uart,
      GATES.enable,
      GATES.priority,
      GATES.threshold,
      GATES.claim,
      GATES.unread,
      GATES.meie,
      GATES.mie,
    ],
    askedAt: ({ board }) => board.uart.nextArrival,
    isWanted: (machine, log) =>
      hasHandler(machine) &&
      [GATES.uart, GATES.enable, GATES.priority, GATES.meie].filter((gate) => log.of(gate).hasBeenOpen).length >= 2,
  },
  {
    name: 'software',
    cause: Cause.Software,
    gates: [GATES.msip, GATES.msie, GATES.mie],
    askedAt: ({ board }) => (board.clint.state.software ? 0 : Infinity),
    isWanted: hasHandler,
  },
];

/** No kernel leaves these shut in order to be left alone. */
const NEVER_MEANT: readonly Gate[] = [GATES.claim, GATES.unread];

/** A millisecond of the guest. */
const PATIENCE_CYCLES = 1_000_000;
/** For a kernel that may still be starting, or that has switched the interrupt off on purpose and is at work. */
const BOOT_CYCLES = 500_000_000;
const CRITICAL_SECTION_CYCLES = 5_000_000_000;
const LOOK_AHEAD_CYCLES = 100_000_000;
const CALLS_CYCLES = 2000;

/** An interrupt that the kernel counts on has to be taken some time. */
class GateWatch {
  readonly log: GateLog;
  /** By cause: when it was last taken, and how long it had been asked for at the last look. */
  private readonly takenAt = new Map<Cause, number>();
  private readonly waits = new Map<Cause, { request: number; keys: number; since: number; lookAt: number }>();
  private switchedAt = -1;

  constructor(private readonly inquiry: Inquiry) {
    this.log = new GateLog(inquiry.machine);
  }

  trapped(cause: Cause): void {
    if (isInterrupt(cause)) this.takenAt.set(cause, this.inquiry.machine.hart.cycle);
    this.log.changedMode('trap');
  }

  switched(): void {
    const { cycle } = this.inquiry.machine.hart;
    if (this.switchedAt <= this.log.of(GATES.mie).shutAt || this.switchedAt > cycle) this.switchedAt = cycle;
  }

  poll(isFinal: boolean): void {
    const { inquiry, log } = this;
    const { machine } = inquiry;
    const now = machine.hart.cycle;
    for (const line of now < log.frontier ? [] : LINES) {
      const gate = line.gates.find((one) => !one.isOpen(machine));
      if (!gate || !line.isWanted(machine, log) || !inquiry.isOpen(`blocked ${gate.name}`)) continue;
      const [request, keys] = [
        line.askedAt(machine, log),
        line.cause === Cause.External ? machine.board.keyboard.state.taken : 0,
      ];
      let wait = this.waits.get(line.cause);
      if (wait?.request !== request || wait.keys !== keys || wait.since > now)
        this.waits.set(line.cause, (wait = { request, keys, since: keys === 0 ? 0 : now, lookAt: PATIENCE_CYCLES }));
      const since = NEVER_MEANT.includes(gate) ? 0 : wait.since;
      const waited = now - Math.max(request, since, this.takenAt.get(line.cause) ?? 0);
      if (!isFinal && waited < wait.lookAt) continue;
      wait.lookAt = Math.max(PATIENCE_CYCLES, 4 * waited);
      const loop = loopOf(inquiry.past.future());
      if (this.isSuspect(line, gate, waited, loop, isFinal))
        inquiry.lookInto(`blocked ${gate.name}`, () => this.judge(line, gate, loop));
    }
  }

  private isSuspect(line: Line, gate: Gate, waited: number, loop: Loop | undefined, isFinal: boolean): boolean {
    const { machine, tracker } = this.inquiry;
    const { shutBy, shutAt, isShutAgain } = this.log.of(gate);
    // A kernel that only idles has halted, before the device has even asked.
    const isStuck =
      loop !== undefined &&
      !loop.readsDevice &&
      (machine.hart.enabledInterrupts & machine.board.lines.possibleFrom(machine.hart.cycle)) === 0;
    const mayCome = line.cause === Cause.External || line.askedAt(machine, this.log) < Infinity;
    const isLong = waited >= PATIENCE_CYCLES || (isFinal && waited > machine.hart.cycle / 2);
    if (!isLong && !(isStuck && mayCome)) return false;
    const isUp = machine.hart.traps > 0 || tracker.current.origin.kind !== 'boot' || tracker.processes.length > 1;
    if (!this.hasServed(line, gate)) return isStuck || isUp || isFinal || waited >= BOOT_CYCLES;
    if (NEVER_MEANT.includes(gate) || shutBy === 'mret' || waited >= CRITICAL_SECTION_CYCLES) return isLong || isStuck;
    const hasGoneOn = gate === GATES.mie && this.switchedAt > shutAt;
    // A loop with nothing in it, after the interrupt has been switched off, is how a kernel ends.
    return (
      isShutAgain ||
      (isLong && hasGoneOn) ||
      (isStuck && loop.isMasked && loop.reads.length > 0) ||
      this.isClobbered(gate)
    );
  }

  /** The threshold is open for a moment whenever the priority is set first. */
  private hasServed(line: Line, gate: Gate): boolean {
    return this.log.of(gate).hasBeenOpen && (gate !== GATES.threshold || this.takenAt.has(line.cause));
  }

  /** Whether the write that has shut a gate was there to set another bit of the same register. */
  private isClobbered(gate: Gate): boolean {
    const { shutAt, shutBy } = this.log.of(gate);
    if (shutBy !== 'write' || shutAt < 0 || !this.inquiry.past.reaches(shutAt)) return false;
    const { stored } = this.stepAt(shutAt);
    return stored?.place === csrPlace(Csr.Mie) && (stored.value & ~(stored.replaces?.value ?? 0)) !== 0;
  }

  private judge(line: Line, gate: Gate, loop: Loop | undefined): Verdict | undefined {
    const { inquiry, log } = this;
    const { machine, past, map } = inquiry;
    const future = past.future();
    const request = line.askedAt(machine, log);
    let isTaken = false;
    future.hart.observer = { trapped: (cause) => void (isTaken ||= cause === line.cause), returned: () => undefined };
    const isServed = (): boolean =>
      isTaken ||
      gate.isOpen(future) ||
      line.askedAt(future, log) !== request ||
      (future.board.exitCode !== undefined && this.hasServed(line, gate) && !NEVER_MEANT.includes(gate));
    const isInnocent = comesAbout(future, isServed, loop ? PATIENCE_CYCLES : LOOK_AHEAD_CYCLES);
    future.hart.observer = undefined;
    if (isInnocent) return undefined;
    const { pc, previousPc, isAsleep, cycle } = machine.hart;
    const spot = spotOf({ pc: isAsleep ? previousPc : pc, cycle }, map);
    const message = kernelSymptom('interrupt-blocked', { interrupt: line.name, complaint: gate.complaint });
    return { code: 'interrupt-blocked', topic: gate.name, ...spot, message, answer: this.explain(line, gate, spot) };
  }

  private stepAt(cycle: number): Step {
    return this.inquiry.past.record(cycle - CALLS_CYCLES, cycle + 1).last;
  }

  private explain(line: Line, gate: Gate, here: Spot): Answer | undefined {
    const { log, inquiry } = this;
    const { map, machine, past, tracker } = inquiry;
    const { hasBeenOpen, shutAt, shutBy, writtenAt, writtenBefore } = log.of(gate);
    const spotsAt = (cycle: number): Spot[] | undefined =>
      cycle >= 0 && past.reaches(cycle) ? spotsOutward(this.stepAt(cycle), map) : undefined;
    const blame = (
      basis: Answer['basis'],
      cycle: number,
      reason: Answer['reason'],
      otherAt = -1,
      otherReason = reason,
    ): Answer | undefined => {
      const [spots, others] = [spotsAt(cycle), spotsAt(otherAt)?.slice(-1) ?? []];
      return (
        spots &&
        answerOutside(
          basis,
          spots,
          reason,
          others.map((spot) => saying(spot, otherReason)),
        )
      );
    };
    const names = { gate: gate.name, register: gate.register };
    if (gate === GATES.claim) return blame('path', shutAt, kernelReason('never-completed', { source: UART_SOURCE }));
    if (gate === GATES.unread)
      return inquiry.explained(shutAt, () =>
        explainUnserved(Cause.External, this.takenAt.get(Cause.External) ?? 0, shutAt + 1, inquiry),
      );
    if (gate === GATES.threshold) {
      const levels = { priority: machine.peek(PRIORITY), threshold: machine.peek(THRESHOLD) };
      return blame(
        'path',
        writtenAt,
        kernelReason('priority-too-low', levels),
        writtenBefore,
        kernelReason('sets-other-level'),
      );
    }
    const isPromised = gate === GATES.mie && (machine.hart.csrs.read(Csr.Mstatus) & Mstatus.Mpie) !== 0;
    if (!hasBeenOpen && isPromised && machine.hart.traps === 0 && this.switchedAt > writtenAt && writtenAt >= 0)
      return blame('path', this.switchedAt, kernelReason('starts-by-ret'), writtenAt, kernelReason('sets-mstatus'));
    if (!hasBeenOpen) {
      const prepared = Math.max(
        ...line.gates
          .filter((one) => one !== GATES.mie && !NEVER_MEANT.includes(one))
          .map((one) => log.of(one).openedAt),
      );
      return writtenAt >= 0
        ? blame('path', writtenAt, kernelReason('not-opened-here', names))
        : blame('path', prepared, kernelReason('never-opened', names));
    }
    if (shutBy === 'mret')
      return blame('path', shutAt, kernelReason('closed-by-mret'), writtenAt, kernelReason('sets-mstatus'));
    if (shutBy === 'trap' && this.switchedAt > shutAt) return this.leftHandler();
    if (shutBy === 'trap')
      return answerAt(
        'path',
        here,
        kernelReason('stays-in-handler', {
          trap: trapName(tracker.current.flows.at(-2)?.cause ?? machine.hart.csrs.read(Csr.Mcause)),
        }),
      );
    return this.isClobbered(gate)
      ? blame('cause', shutAt, kernelReason('closed-by-write', names))
      : blame('path', shutAt, kernelReason('closed-for-good', names));
  }

  /** The calls that lead from the handler to the switch are shown with it. */
  private leftHandler(): Answer | undefined {
    const { past, map } = this.inquiry;
    if (!past.reaches(this.switchedAt)) return undefined;
    const { steps } = past.record(this.switchedAt - CALLS_CYCLES, this.switchedAt);
    const last = steps.findLast(({ instruction }) => instruction && instruction.spec.op !== Op.Jalr) ?? steps[0];
    return answerOutside('path', spotsOutward(last, map, 1), kernelReason('closed-by-trap'));
  }
}

export function gates(inquiry: Inquiry): Rule {
  const watch = new GateWatch(inquiry);
  const { hart, board } = inquiry.machine;
  board.onDeviceAccess = (address): void => watch.log.accessed(address);
  hart.csrs.writeListeners.push((csr) => watch.log.accessed(csr));
  return {
    trapped: (cause) => watch.trapped(cause),
    returned: () => watch.log.changedMode('mret'),
    switched: () => watch.switched(),
    poll: (isFinal) => watch.poll(isFinal),
    stopped: () => (board.exitCode === undefined ? undefined : watch.poll(true)),
    dropAfter: (cycle) => watch.log.dropAfter(cycle),
  };
}
