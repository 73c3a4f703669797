import { isInterrupt } from '../../base/isa/causes';
import { isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { CALLEE_SAVED, Register } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { differences, isIdleLoop } from './identify-process';
import { goesOnAt, lostBy, threadAt } from './identify-thread';
import { type Doubt, type Process, type Return, topFlow } from './process';
import type { ProcessTable } from './process-table';
import { type SwitchSite, switchSitesOf } from './switch-sites';

/** The child of a fork has its stack further away than this. */
const NEAR_BYTES = 256;

/** Follows threads that are known by their stacks, also where they switch without a trap. */
export class Threads {
  onDoubt?: (doubt: Doubt) => void;
  /** By their exits. */
  private readonly sites: ReadonlyMap<number, SwitchSite>;

  constructor(
    private readonly table: ProcessTable,
    private readonly machine: Machine,
    private readonly map: SourceMap,
  ) {
    const [[kernel], { isa }] = [map.project.programs, machine.hart];
    const sites = isa.isStandard || (kernel.elf && !machine.board.host) ? switchSitesOf(kernel, isa) : [];
    this.sites = new Map(sites.map((site) => [site.exit, site]));
    for (const { entries, exit } of sites) for (const address of [...entries, exit]) machine.code.setMark(address);
  }

  /** Gives whether the instruction at the mark goes to another thread. */
  reachMark(): boolean {
    const { table, machine } = this;
    const { hart, code } = machine;
    const [{ running }, site] = [table, this.sites.get(hart.pc)];
    if (!site) {
      if (!hart.justTrapped && isJump(code.instructionAt(hart.previousPc)))
        running.departure = { pc: hart.pc, cycle: hart.cycle, registers: hart.registers.slice(0, 32) };
      return false;
    }
    const jump = code.instructionAt(hart.pc);
    // A handler that goes on in C on the kernel's stack is still that handler.
    if (!running.departure && table.state.current.flows.length > 1 && jump?.rs1 !== Register.Ra) return false;
    if (site.savesStack && running.departure) {
      running.registers.set(running.departure.registers);
      Object.assign(running, {
        pc: running.departure.pc,
        mode: hart.mode,
        cycle: hart.cycle,
        departedAt: running.departure.cycle,
        call: undefined,
        isSwitchedOut: true,
      });
    }
    const enteredAt = running.departure?.cycle ?? hart.cycle;
    running.departure = undefined;
    if (jump?.spec.op !== Op.Jalr) return false;
    const target = (hart.registers[jump.rs1] + jump.imm) & ~1;
    const next = threadAt(
      target,
      table.state.processes.filter((process) => process !== table.state.current || running.isSwitchedOut),
      machine,
    );
    this.doubt(next, target, enteredAt);
    // `longjmp` goes back to just after a call, where no thread begins.
    if (!next && this.map.labelAt(target) === undefined) return (running.isSwitchedOut = false);
    if (!running.isSwitchedOut) table.endRunningFlow();
    if (next) this.goOnWith(next);
    else this.startAt(target);
    return true;
  }

  /** After `mret`. On the course board this is only for those that have been switched out, since its programs need no stack. */
  resumeAt(address: number): Return | undefined {
    const { machine } = this;
    const { isa, registers } = machine.hart;
    if (!isa.isStandard && this.sites.size === 0) return undefined;
    const { processes } = this.table.state;
    const process = threadAt(
      address,
      isa.isStandard ? processes : processes.filter((one) => topFlow(one).isSwitchedOut),
      machine,
    );
    this.doubt(process, address);
    if (!process) return undefined;
    const flow = topFlow(process);
    const changedRegisters = lostBy(flow, machine);
    const isClobbered = changedRegisters !== 0 && !isIdleLoop(address, machine);
    const isRetry =
      !flow.isSwitchedOut &&
      !isInterrupt(flow.cause) &&
      address === flow.pc &&
      differences(flow.registers, registers) === 0;
    const clobber = isClobbered
      ? { origin: process.origin, suspended: flow.clone(), changedRegisters, misplaced: false }
      : undefined;
    if (!goesOnAt(flow, address, machine)) {
      flow.entry = address;
      flow.calls.clear();
    }
    this.goOnWith(process);
    return { resumed: flow, isRetry, clobber };
  }

  startAt(address: number): Return {
    const { state } = this.table;
    const stack = this.machine.hart.registers[Register.Sp];
    // Whoever has begun on the same stack must have ended.
    state.processes = state.processes.filter(
      ({ origin }) => stack === 0 || origin.startRegisters[Register.Sp] !== stack,
    );
    this.table.add(undefined, address);
    return {};
  }

  private doubt(found: Process | undefined, target: number, enteredAt?: number): void {
    const { machine, onDoubt } = this;
    if (!onDoubt) return;
    const { registers } = machine.hart;
    const tell = (kind: Doubt['kind'], process: Process | undefined, changed = 0): void =>
      process && onDoubt({ kind, origin: process.origin, flow: topFlow(process), target, changed, enteredAt });
    if (found && goesOnAt(topFlow(found), target, machine)) {
      const flow = topFlow(found);
      const changed = flow.isSwitchedOut
        ? differences(flow.registers, registers) & CALLEE_SAVED
        : lostBy(flow, machine);
      return changed === 0 || isIdleLoop(target, machine) ? undefined : tell('changed', found, changed);
    }
    const { processes } = this.table.state;
    const sp = registers[Register.Sp];
    const sharer = processes.find(
      ({ origin, flows }) =>
        sp !== 0 &&
        origin.startRegisters[Register.Sp] === sp &&
        flows[0].entry !== target &&
        flows[0].registers[Register.Sp] !== sp,
    );
    if (sharer) tell('shared-stack', sharer);
    else if (found) tell('elsewhere', found);
    else
      tell(
        'lost-stack',
        processes.find((process) => {
          const { isSwitchedOut, registers: left } = topFlow(process);
          const isNear =
            Math.abs(left[Register.Sp] - sp) <= NEAR_BYTES || process.origin.startRegisters[Register.Sp] === sp;
          return isSwitchedOut && left[Register.Ra] === target && isNear;
        }),
      );
  }

  private goOnWith(process: Process): void {
    this.table.state.current = process;
    topFlow(process).isSwitchedOut = false;
  }
}
