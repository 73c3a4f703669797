import { inNextTurn } from '#host/turns';
import type { BoardName } from '../../base/board/boards';
import { messageOf } from '../../base/support/user-error';
import { grouped } from '../../base/support/wording';
import { previousMoment } from '../../emulator/history/previous-moment';
import type { Ending } from '../../emulator/machine/machine';
import { Detector } from '../breakpoints/detector';
import type { BreakpointRegistry } from '../breakpoints/registry';
import type { Client } from '../protocol/client';
import { ConsoleOutput } from '../console/output';
import type { KeyTarget } from '../protocol/custom-protocol';
import { Debuggee } from './debuggee';
import { keyTargetOf } from '../console/key-wait';
import { describeLaunch, type Launch } from './launch';
import { AT_RESET, Backward } from '../motion/backward';
import { Forward } from '../motion/forward';
import type { Motion, MotionContext } from '../motion/motion';
import { lineInsideMacro, Step, type StepKind, stepUnit } from '../motion/step';
import { SourceWatch } from './source-watch';
import { processOf } from '../stack/stack';
import { StatusReporter } from './status';
import { endingStop, type Stop, verdictStop } from './stop';
import type { ThreadAnnouncer } from './thread-announcer';

/** Requests are answered between slices, so a slice bounds how long Pause takes. */
const SLICE_MS = 6;
const REST_MS = 25;

/** Moves the debuggee in slices of host time, and tells the client when it stops. */
export class Execution implements MotionContext {
  readonly debuggee: Debuggee;
  readonly detector: Detector;
  readonly output: ConsoleOutput;
  readonly sources: SourceWatch;
  speed: number;
  /** Absent while the machine moves. */
  stop?: Stop = { reason: 'entry' };
  landmark?: { cycle: number; stop: Stop };
  private motion?: Motion;
  private cancelSlice?: () => void;
  readonly status: StatusReporter;

  constructor(
    private readonly launch: Launch,
    private readonly breakpoints: BreakpointRegistry,
    private readonly client: Client,
    private readonly threads: ThreadAnnouncer,
  ) {
    this.speed = launch.speed;
    this.output = new ConsoleOutput(client);
    this.debuggee = new Debuggee(launch.project, this.output, launch.replay?.script);
    if (launch.replay && launch.debugging)
      this.landmark = { cycle: launch.replay.verdict.cycle, stop: verdictStop(launch.replay) };
    this.detector = new Detector(this.debuggee);
    this.status = new StatusReporter(this, client);
    this.sources = new SourceWatch(launch.project, (name) => this.tellOfEdit(name));
    this.debuggee.type(launch.keys);
    this.debuggee.onBranch = (cycle): void => {
      for (const { counter } of breakpoints.bound) counter?.dropAfter(cycle);
      this.landmark = undefined;
    };
  }

  get isDebugging(): boolean {
    return this.launch.debugging;
  }

  /** A check brings its own keys. */
  get keyTarget(): KeyTarget | undefined {
    return this.motion instanceof Forward && !this.landmark
      ? keyTargetOf(this.debuggee, this.motion.isWaiting)
      : undefined;
  }

  begin(): void {
    this.output.say(describeLaunch(this.launch));
    const damage = this.isDebugging ? this.debuggee.map.damage : undefined;
    if (damage !== undefined) this.output.say(`${damage} It is debugged without the variables of C.`);
    this.arm();
    const forward = new Forward(this);
    const stop = forward.stopHere('cycle-limit');
    if (this.launch.stopOnEntry && !stop?.ending) return this.halt({ reason: 'entry' });
    if (stop) return this.halt(stop);
    // Some editors offer neither Pause nor their console until they hear that something runs.
    this.threads.update(this.debuggee.tracker.processes);
    this.start(() => forward);
    this.status.report();
  }

  continue(): void {
    if (this.stop?.ending) this.end(this.stop.ending);
    else this.start(() => new Forward(this));
  }

  step(threadId: number, kind: StepKind, byInstruction: boolean): void {
    const { debuggee } = this;
    const isRunning = processOf(debuggee, threadId) === debuggee.tracker.current;
    const inner = kind === 'in' && isRunning && !byInstruction && this.stop ? lineInsideMacro(debuggee) : undefined;
    if (inner) return this.halt({ reason: 'step', locations: [inner] });
    if (!isRunning) this.announceLeaving();
    this.start(() => new Forward(this, new Step(debuggee, processOf(debuggee, threadId), kind, byInstruction)));
  }

  reverseContinue(): void {
    this.start(() => new Backward(this));
  }

  stepBack(byInstruction: boolean): void {
    const { history, map, machine } = this.debuggee;
    this.abortMotion();
    this.debuggee.depart();
    const stop = machine.hart.cycle === 0 ? AT_RESET : { reason: 'step' };
    history.seek(previousMoment(history, stepUnit(map, byInstruction)));
    const location = map.locate(machine.hart.pc);
    this.halt({ ...stop, locations: location && [location] });
  }

  /** Goes to any cycle of the recorded run. */
  travel(cycle: number): void {
    const { history } = this.debuggee;
    this.announceLeaving();
    this.abortMotion();
    this.debuggee.depart();
    history.seek(Math.min(cycle, history.end));
    this.halt(
      endingStop('cycle-limit', this.debuggee) ?? {
        reason: 'goto',
        description: `At cycle ${grouped(history.machine.hart.cycle)}`,
      },
    );
  }

  /** Jump to Cursor: the program goes on somewhere else, with nothing run in between. */
  jump(address: number): void {
    this.abortMotion();
    this.debuggee.edit(() => (this.debuggee.machine.hart.pc = address | 0));
    this.halt({ reason: 'goto', description: 'Jumped here' });
  }

  pause(): void {
    if (this.stop) return;
    this.abortMotion();
    this.halt({ reason: 'pause', description: 'Paused here' });
  }

  /** Call before the machine is changed from outside: a search through the past cannot go on after that. */
  prepareForInput(): void {
    if (this.motion instanceof Backward) this.pause();
    // The change may give a program that had ended a way to go on.
    if (this.stop) this.stop = { ...this.stop, ending: undefined };
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.status.report();
  }

  arm(): void {
    // A check's programs cause faults on purpose, and its verdict says more than a clobber report.
    const active = this.breakpoints.bound.filter(
      ({ site }) => this.launch.debugging && !(this.landmark && site.reason === 'exception'),
    );
    this.detector.arm(active, this.motion?.lookIn);
  }

  suggestBoard(board: BoardName): void {
    this.client.send('rvlab/otherBoard', { board });
  }

  /** A client learns from its own requests only that one thread has moved, and would keep the others' old stops. */
  announceLeaving(): void {
    if (this.stop)
      this.client.send('continued', { threadId: this.debuggee.tracker.current.origin.id, allThreadsContinued: true });
  }

  dispose(): void {
    this.abortMotion();
    this.debuggee.saveFiles();
    this.sources.dispose();
    this.debuggee.machine.board.display.flush();
    this.output.flush(true);
  }

  /** In VS Code an `important` line is a notification, which would stay when the run has gone. */
  private tellOfEdit(name: string): void {
    const news = `${name} has changed. The machine still runs the old version, so lines may not match.`;
    if (this.client.isExtension)
      this.output.say(`${news} F5 runs the new one. The Continue button goes on with the old one.`);
    else this.output.say(`${news} Restart to load the new one.`, 'important');
    this.status.report();
  }

  private start(makeMotion: () => Motion): void {
    this.abortMotion();
    this.motion = makeMotion();
    this.stop = undefined;
    this.arm();
    this.scheduleSlice(this.motion, 'more');
  }

  private abortMotion(): void {
    this.cancelSlice?.();
    this.motion?.abort?.();
    this.motion = undefined;
    this.debuggee.arrive();
  }

  private scheduleSlice(motion: Motion, when: 'more' | 'rest'): void {
    const slice = (): void => {
      try {
        const result = motion.advance(performance.now() + SLICE_MS);
        if (typeof result === 'object') return this.halt(result);
        // A search through the past passes moments that the user never gets to see.
        if (this.status.reportNowAndThen() && motion instanceof Forward) {
          this.threads.update(this.debuggee.tracker.processes);
          this.debuggee.saveFiles();
        }
        this.scheduleSlice(motion, result);
      } catch (error) {
        this.halt({ reason: 'exception', description: 'The debugger failed', text: messageOf(error), isNews: true });
      }
    };
    const timeout = when === 'rest' ? setTimeout(slice, REST_MS) : undefined;
    this.cancelSlice = when === 'more' ? inNextTurn(slice) : (): void => clearTimeout(timeout);
  }

  private halt(stop: Stop): void {
    const { reason, description, text, hitBreakpointIds, ending } = stop;
    const { debuggee, output } = this;
    this.motion = undefined;
    this.stop = stop;
    if (stop === this.landmark?.stop) this.landmark = undefined;
    debuggee.arrive();
    debuggee.saveFiles();
    debuggee.chosenLocation = stop.locations?.find(({ address }) => address === debuggee.machine.hart.pc >>> 0);
    if (ending) debuggee.machine.board.display.flush();
    output.flush();
    output.explain(stop.explanations ?? [], this.launch.debugging);
    if (stop.isNews && text !== undefined) output.say(text, ending && reason === 'exception' ? 'stderr' : 'console');
    this.status.report();
    if (ending && !this.launch.debugging) return this.end(ending);
    this.threads.update(debuggee.tracker.processes);
    const threadId = debuggee.tracker.current.origin.id;
    this.client.send('stopped', { reason, description, text, hitBreakpointIds, threadId, allThreadsStopped: true });
  }

  private end(ending: Ending): void {
    this.dispose();
    this.client.send('exited', {
      exitCode: ending === 'exit' ? this.debuggee.machine.exitCode : ending === 'halted' ? 0 : 3,
    });
    this.client.send('terminated');
  }
}
