import { Csr } from '../../base/isa/csrs';
import { accessesCsr, type Instruction, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import type { Debuggee } from '../run/debuggee';
import type { Breakpoint, Site } from './breakpoint';
import { describeTarget, readTarget } from './data-target';

const WRITTEN_BY_TRAPS = [Csr.Mstatus, Csr.Mepc, Csr.Mcause, Csr.Mtval];

/** One data breakpoint at work. A move of the machine ends at each access, so the values before and after it are exact. */
export class DataWatch {
  private before = 0;
  private memoryAccess?: { address: number; size: number; isStore: boolean };

  constructor(
    readonly breakpoint: Breakpoint,
    private readonly site: Site & { reason: 'data breakpoint' },
    private readonly debuggee: Debuggee,
  ) {}

  /** Devices change `mip` between any two instructions. */
  get needsEveryStep(): boolean {
    const { target, access } = this.site;
    return target.kind === 'csr' && target.csr.number === Csr.Mip && access !== 'read';
  }

  get isWrittenByTraps(): boolean {
    const { target, access } = this.site;
    return target.kind === 'csr' && WRITTEN_BY_TRAPS.includes(target.csr.number) && access !== 'read';
  }

  get memoryRange(): { address: number; bytes: number } | undefined {
    return this.site.target.kind === 'memory' ? this.site.target : undefined;
  }

  /** Which registers and CSRs an instruction uses is known without running it. */
  accessBy(instruction: Instruction): 'read' | 'write' | undefined {
    const { target, access } = this.site;
    if (target.kind === 'memory') return undefined;
    const { spec, rd, rs1, rs2, csr } = instruction;
    let [writes, reads] = [false, false];
    if (target.kind === 'register') {
      [writes, reads] = [rd === target.number, rs1 === target.number || rs2 === target.number];
    } else if (spec.op === Op.Mret) {
      [writes, reads] = [
        target.csr.number === Csr.Mstatus,
        target.csr.number === Csr.Mstatus || target.csr.number === Csr.Mepc,
      ];
    } else if (accessesCsr(instruction) && csr === target.csr.number) {
      [writes, reads] = [writesCsr(instruction), rd !== 0];
    }
    if (writes && access !== 'read') return 'write';
    return reads && access !== 'write' ? 'read' : undefined;
  }

  beforeMove(): void {
    const { target } = this.site;
    this.memoryAccess = undefined;
    if (target.kind !== 'memory') this.before = readTarget(target, this.debuggee.machine);
  }

  /** Called as a load or store begins. Gives whether it is one to stop after. */
  noticeAccess(address: number, size: number, isStore: boolean): boolean {
    const { target, access } = this.site;
    if (target.kind !== 'memory' || access === (isStore ? 'read' : 'write')) return false;
    if ((address - target.address) >>> 0 >= target.bytes && (target.address - address) >>> 0 >= size) return false;
    this.memoryAccess = { address, size, isStore };
    this.before = this.debuggee.machine.peek(address, size);
    return true;
  }

  /** What the move that has just ended did to the target, if it is a hit. */
  afterMove(): (() => string) | undefined {
    const { machine, map } = this.debuggee;
    const { hart, code } = machine;
    const { target } = this.site;
    const { before, memoryAccess } = this;
    const { previousPc, justTrapped } = hart;
    const instruction = justTrapped ? undefined : code.instructionAt(previousPc);
    let access = instruction && this.accessBy(instruction);
    let after: number;
    if (target.kind === 'memory') {
      if (!memoryAccess) return undefined;
      access = memoryAccess.isStore ? 'write' : 'read';
      after = machine.peek(memoryAccess.address, memoryAccess.size);
    } else {
      after = readTarget(target, machine);
      if ((justTrapped && this.isWrittenByTraps) || (this.needsEveryStep && after !== before)) access = 'write';
      // Most writes to a CSR are meant for its other fields.
      if (!access || (access === 'write' && target.kind === 'csr' && target.field && after === before))
        return undefined;
    }
    return () => {
      const place = describeTarget(
        memoryAccess ? { kind: 'memory', address: memoryAccess.address, bytes: memoryAccess.size } : target,
        machine,
      );
      const { label } = this.site;
      const isPart = target.kind === 'memory' && target.bytes > 4;
      const name = label === undefined ? place : isPart ? `${label}, at ${place},` : label;
      const where = `${justTrapped ? 'by the trap ' : ''}at ${map.describe(previousPc)}`;
      return access === 'read'
        ? `${name} was read ${where}: ${hex(before)}`
        : `${name} was written ${where}: ${hex(before)} → ${hex(after)}`;
    };
  }
}
