import { explainEnding } from '../emulator/machine/explain-ending';
import { probeForIdle } from '../emulator/machine/idle';
import { type Ending, isEnding, type StopReason } from '../emulator/machine/machine';
import { messageOf } from '../emulator/support/user-error';
import type { Breakpoints } from './breakpoints';
import type { Client } from './client';
import { ConsoleOutput } from './console-output';
import { Debuggee } from './debuggee';
import { DEFAULT_SPEED, type Launch } from './launch';
import { Pacer } from './pacer';
import { Step, type StepKind } from './stepping';

export interface Stop {
  readonly reason: string;
  readonly description?: string;
  /** The full explanation, for a stop that needs one. */
  readonly text?: string;
  readonly hitBreakpointIds?: number[];
  readonly ending?: Ending;
}

export const THREAD_ID = 1;

/** Requests are answered between slices, so a slice bounds how long Pause takes. */
const SLICE_MS = 6;
const REST_MS = 15;
const CYCLES_PER_MOVE = 50_000;

/** Runs the debuggee in slices of host time, and tells the client when it stops. */
export class Execution {
  readonly debuggee: Debuggee;
  /** Absent while running. */
  stop?: Stop = { reason: 'entry' };
  private readonly output: ConsoleOutput;
  private readonly pacer = new Pacer();
  private step?: Step;
  private isIdle = false;
  private cancelSlice?: () => void;

  constructor(
    private readonly launch: Launch,
    private readonly breakpoints: Breakpoints,
    private readonly client: Client,
  ) {
    this.output = new ConsoleOutput(client);
    this.debuggee = new Debuggee(launch.project);
    const { machine, tracker } = this.debuggee;
    machine.devices.display.onByte = (byte): void => {
      this.output.display(byte);
      if (this.output.isFull) machine.requestStop();
    };
    tracker.onReturn = (): void => this.step && machine.requestStop();
    this.debuggee.type(launch.keys);
  }

  begin(): void {
    this.armBreakpoints();
    const stop = this.launch.stopOnEntry ? { reason: 'entry' } : this.stopHere('cycle-limit');
    if (stop) this.halt(stop);
    else this.resume();
  }

  resume(step?: { kind: StepKind; byInstruction: boolean }): void {
    if (this.stop?.ending && !step) return this.end(this.stop.ending);
    this.cancelSlice?.();
    this.stop = undefined;
    this.step = step && new Step(this.debuggee, step.kind, step.byInstruction);
    this.armBreakpoints();
    this.pacer.start(this.debuggee.machine.hart.cycle, performance.now());
    this.scheduleSlice(false);
  }

  pause(): void {
    if (!this.stop) this.halt({ reason: 'pause' });
  }

  /** An edit may give a program that had ended a way to go on. */
  noteEdit(): void {
    if (this.stop) this.stop = { ...this.stop, ending: undefined };
  }

  armBreakpoints(): void {
    const addresses = this.launch.debugging ? this.breakpoints.addresses : [];
    const returnAddress = this.step?.returnAddress;
    this.debuggee.machine.code.setBreakpoints(returnAddress === undefined ? addresses : [...addresses, returnAddress]);
  }

  dispose(): void {
    this.cancelSlice?.();
    this.debuggee.machine.devices.display.flush();
    this.output.flush(true);
  }

  private scheduleSlice(rest: boolean): void {
    const slice = (): void => {
      try {
        this.runSlice();
      } catch (error) {
        this.halt({ reason: 'exception', description: 'The debugger failed', text: messageOf(error) });
      }
    };
    const timeout = rest ? setTimeout(slice, REST_MS) : undefined;
    const immediate = rest ? undefined : setImmediate(slice);
    this.cancelSlice = (): void => {
      clearTimeout(timeout);
      clearImmediate(immediate);
    };
  }

  private runSlice(): void {
    const { machine } = this.debuggee;
    const { hart } = machine;
    const start = performance.now();
    const wanted = this.step ? Infinity : this.launch.speed;
    // Waiting for a key any faster would only heat the room.
    const limit = this.pacer.limit(hart.cycle, start, this.isIdle ? Math.min(wanted, DEFAULT_SPEED) : wanted);
    this.output.refill(start);

    let stop: Stop | undefined;
    const move = (until: number): StopReason => {
      stop = this.move(until);
      return stop ? 'requested' : 'cycle-limit';
    };
    if (wanted > DEFAULT_SPEED) this.isIdle = !this.output.isFull && probeForIdle(machine, move) === 'idle';
    const mayGoOn = (): boolean => hart.cycle < limit && !this.output.isFull;
    while (!stop && mayGoOn() && performance.now() - start < SLICE_MS)
      move(Math.min(limit, hart.cycle + CYCLES_PER_MOVE));
    if (stop) this.halt(stop);
    else this.scheduleSlice(!mayGoOn());
  }

  /** Leaves the present position, whose breakpoints have had their say, and looks at the new one. */
  private move(limit: number): Stop | undefined {
    const { machine } = this.debuggee;
    const single = machine.code.hasBreakpoint(machine.hart.pc) || (this.step !== undefined && !this.step.canRunFreely);
    const stop = this.stopHere(single ? machine.step() : machine.run(limit));
    if (stop || !this.step) return stop;
    const { returnAddress } = this.step;
    if (this.step.isDone()) return { reason: 'step' };
    if (this.step.returnAddress !== returnAddress) this.armBreakpoints();
    return undefined;
  }

  private stopHere(reason: StopReason): Stop | undefined {
    const { machine, map } = this.debuggee;
    const { pc } = machine.hart;
    const ending = isEnding(reason) ? reason : machine.code.slotAt(pc) < 0 ? 'no-instruction' : undefined;
    if (ending) {
      const text = explainEnding(ending, machine, map);
      return ending === 'halted'
        ? { reason: 'halted', description: 'Halted', text, ending }
        : {
            reason: 'exception',
            description: ending === 'no-instruction' ? 'No instruction' : 'Out of memory',
            text,
            ending,
          };
    }
    if (!this.launch.debugging || !machine.code.hasBreakpoint(pc) || machine.dueInterrupt !== undefined)
      return undefined;
    const hitBreakpointIds = this.breakpoints.idsAt(pc);
    return hitBreakpointIds.length > 0 ? { reason: 'breakpoint', hitBreakpointIds } : undefined;
  }

  private halt(stop: Stop): void {
    const { reason, description, text, hitBreakpointIds, ending } = stop;
    this.cancelSlice?.();
    this.stop = stop;
    this.step = undefined;
    if (ending) this.debuggee.machine.devices.display.flush();
    this.output.flush();
    if (text !== undefined) this.output.say(text, reason === 'exception' ? 'stderr' : 'console');
    if (ending && !this.launch.debugging) return this.end(ending);
    this.client.send('stopped', {
      reason,
      description,
      text,
      hitBreakpointIds,
      threadId: THREAD_ID,
      allThreadsStopped: true,
    });
  }

  private end(ending: Ending): void {
    this.dispose();
    this.client.send('exited', { exitCode: ending === 'halted' ? 0 : 3 });
    this.client.send('terminated');
  }
}
