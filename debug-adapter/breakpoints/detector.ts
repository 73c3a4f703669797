import { type Finding, FINDING_KINDS } from '../../analysis/findings/finding';
import type { Clobber } from '../../analysis/processes/process';
import { trapKind } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { messageOf } from '../../base/support/user-error';
import type { StopReason } from '../../emulator/machine/machine';
import type { InstructionTest } from '../../emulator/memory/code-memory';
import type { Debuggee } from '../run/debuggee';
import type { Breakpoint, ExceptionFilter } from './breakpoint';
import { DataWatch } from './data-watch';
import { describeClobber, describeFindings, describeTrap } from './describe-exception';
import type { Hit } from './hits';

const NO_HITS: readonly Hit[] = [];

/**
 * Moves the machine forward, no further than the next moment at which a breakpoint applies. Running, stepping and
 * searching backwards all go through here, so they agree on where the stops are.
 */
export class Detector {
  /** Set while a step has to look at every `mret`. */
  stopsAtReturns = false;
  /** What the last move has found out. */
  news: readonly Finding[] = [];
  /** What is wrong with the process that the last move resumed. */
  private clobber?: Clobber;
  private byAddress = new Map<number, Breakpoint[]>();
  private filters = new Map<ExceptionFilter, Breakpoint>();
  private watches: DataWatch[] = [];
  private stopsAtTraps = false;
  private needsEveryStep = false;
  private hasMoved = false;

  constructor(private readonly debuggee: Debuggee) {
    const { machine, tracker } = debuggee;
    tracker.listen({
      trapped: (cause) => {
        if (this.stopsAtTraps || (this.filters.size > 0 && this.filters.has(trapKind(cause)))) machine.requestStop();
      },
      returned: ({ clobber }) => {
        this.clobber = clobber;
        if (this.stopsAtReturns || (clobber && this.filters.has('clobber'))) machine.requestStop();
      },
      switched: () => void (this.stopsAtReturns && machine.requestStop()),
    });
    machine.bus.onAccess = (address, size, isStore): void => {
      for (const watch of this.watches) if (watch.noticeAccess(address, size, isStore)) machine.requestStop();
    };
  }

  /** `lookIn` is an address at which a move has to end although no breakpoint is there. */
  arm(breakpoints: readonly Breakpoint[], lookIn?: number): void {
    const { code, bus } = this.debuggee.machine;
    this.byAddress = new Map();
    this.filters = new Map();
    this.watches = [];
    for (const breakpoint of breakpoints) {
      const { site } = breakpoint;
      if (site.reason === 'exception') this.filters.set(site.filter, breakpoint);
      else if (site.reason === 'data breakpoint') this.watches.push(new DataWatch(breakpoint, site, this.debuggee));
      else
        for (const address of site.addresses)
          this.byAddress.set(address | 0, [...(this.byAddress.get(address | 0) ?? []), breakpoint]);
    }
    const ofRegisters = this.watches.filter((watch) => !watch.memoryRange);
    const isWatched: InstructionTest = (instruction) =>
      ofRegisters.some((watch) => watch.accessBy(instruction) !== undefined);
    code.setBreakpoints(
      [...this.byAddress.keys(), ...(lookIn === undefined ? [] : [lookIn])],
      ofRegisters.length > 0 ? isWatched : undefined,
    );
    bus.watch(this.watches.flatMap((watch) => watch.memoryRange ?? []));
    this.stopsAtTraps = this.watches.some((watch) => watch.isWrittenByTraps);
    this.needsEveryStep = this.watches.some((watch) => watch.needsEveryStep);
  }

  /** Leaves the present moment, whose breakpoints have had their say. */
  move(limit: number): StopReason {
    const { machine, history, findings } = this.debuggee;
    const { cycle, pc } = machine.hart;
    this.clobber = undefined;
    for (const watch of this.watches) watch.beforeMove();
    const stop =
      this.needsEveryStep || machine.code.hasBreakpoint(pc)
        ? history.step(limit)
        : history.run(this.faultsFrom(cycle + 1).reduce((least, fault) => Math.min(least, fault.cycle), limit));
    this.hasMoved = machine.hart.cycle > cycle;
    this.news = findings.update(stop === 'halted');
    // A rule may be seen to be broken only just after the moment that shows it best.
    const [passed] = this.faultsFrom(machine.hart.isa.isStandard ? 0 : cycle).filter(
      (fault) => this.news.includes(fault) && fault.cycle < machine.hart.cycle,
    ) as [Finding?];
    if (!passed) return stop;
    this.debuggee.depart();
    history.seek(passed.cycle);
    this.debuggee.arrive();
    this.hasMoved = false;
    return 'requested';
  }

  /** The hits of the moment that the last move reached, or of the moment of reset. */
  hits(): readonly Hit[] {
    const { machine } = this.debuggee;
    const { hart } = machine;
    let hits = NO_HITS;
    const faults = this.faultsFrom(hart.cycle).filter(({ cycle }) => cycle === hart.cycle);
    if (faults.length > 0) hits = this.withHit(hits, this.filters.get('fault'), () => describeFindings(faults));
    if (this.hasMoved && hart.cycle > 0) {
      const { clobber } = this;
      if (clobber)
        hits = this.withHit(hits, this.filters.get('clobber'), () => describeClobber(clobber, this.debuggee));
      if (hart.justTrapped)
        hits = this.withHit(hits, this.filters.get(trapKind(hart.csrs.read(Csr.Mcause))), () =>
          describeTrap(this.debuggee),
        );
      for (const watch of this.watches) {
        const describe = watch.afterMove();
        if (describe)
          hits = this.withHit(hits, watch.breakpoint, () => ({
            // VS Code puts this in capitals, where names and hex numbers read badly.
            description: 'Data breakpoint',
            text: describe(),
            isNews: true,
          }));
      }
    }
    const here = this.byAddress.get(hart.pc);
    if (here && !hart.isAsleep && machine.dueInterrupt === undefined)
      for (const breakpoint of here) hits = this.withHit(hits, breakpoint);
    return hits;
  }

  /** Breaches of the calling convention are noted under the `clobber` filter. */
  isWanted({ code }: Finding): boolean {
    return FINDING_KINDS[code] !== 'convention' || this.filters.has('clobber');
  }

  /** The findings that the `fault` filter stops at. Lost registers and places have the `clobber` filter. */
  private faultsFrom(first: number): readonly Finding[] {
    const { list } = this.debuggee.findings;
    if (list.length === 0 || !this.filters.has('fault')) return [];
    return list.filter(
      ({ code, cycle }) =>
        cycle >= first &&
        /^(derails|damages)$/.test(FINDING_KINDS[code]) &&
        code !== 'lost-register' &&
        (code !== 'wrong-resume' || this.debuggee.machine.hart.isa.isStandard),
    );
  }

  private withHit(hits: readonly Hit[], breakpoint: Breakpoint | undefined, explain?: Hit['explain']): readonly Hit[] {
    if (!breakpoint) return hits;
    try {
      return breakpoint.condition?.(this.debuggee.machine.hart) === 0 ? hits : [...hits, { breakpoint, explain }];
    } catch (error) {
      return [
        ...hits,
        {
          breakpoint,
          explain: () => ({ text: `The breakpoint's condition failed. ${messageOf(error)}`, isNews: true }),
        },
      ];
    }
  }
}
