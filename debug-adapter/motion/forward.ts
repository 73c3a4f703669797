import type { Finding } from '../../analysis/findings/finding';
import { VIRT_CYCLES_PER_SECOND } from '../../base/board/virt-board';
import { Pacer } from '../../base/support/pacer';
import { probeForIdle } from '../../emulator/machine/idle';
import type { StopReason } from '../../emulator/machine/machine';
import { isPlain } from '../../emulator/machine/machines';
import { factsOf } from '../../base/board/boards';
import { countHits, type Hit, stopFor } from '../breakpoints/hits';
import { DEFAULT_SPEED } from '../run/launch';
import { endingStop, type Stop, suspensionStop } from '../run/stop';
import { CYCLES_PER_MOVE, type Motion, type MotionContext } from './motion';
import type { Step } from './step';

/** Compiled code has to find its way back in after each move, so quick ones grow. */
const QUICK_MOVE_MS = 0.5;
const LONGEST_MOVE = 8 * CYCLES_PER_MOVE;

/** Runs on at the chosen speed, or carries out a step as fast as it can. On a board that has a clock of its own, that is real time. */
export class Forward implements Motion {
  private readonly pacer = new Pacer();
  private cyclesPerMove = CYCLES_PER_MOVE;
  private isIdle = false;
  /** The program waits for input, or sleeps, until this time of the host. */
  private restsUntil = 0;
  private lacksInput = false;

  constructor(
    private readonly context: MotionContext,
    private readonly step?: Step,
  ) {
    this.pacer.start(context.debuggee.machine.hart.cycle, performance.now());
    context.detector.stopsAtReturns = step !== undefined;
    const { machine } = context.debuggee;
    if (isPlain(machine))
      machine.board.onSleep = (milliseconds): void => {
        if (step || context.speed === Infinity || context.landmark) return;
        this.restsUntil = performance.now() + milliseconds;
        machine.requestStop();
      };
  }

  get lookIn(): number | undefined {
    return this.step?.returnAddress;
  }

  /** Whether only a key can get the program any further. */
  get isWaiting(): boolean {
    return this.isIdle || this.lacksInput;
  }

  advance(deadline: number): Stop | 'more' | 'rest' {
    const { debuggee, output, speed } = this.context;
    const { hart } = debuggee.machine;
    // A sleep takes the host no work, so a step that never ends would let years pass.
    const stepSpeed = Math.max(speed, factsOf(debuggee.project.config).cyclesPerSecond ?? Infinity);
    const wanted = this.context.landmark ? Infinity : this.step ? stepSpeed : speed;
    const now = performance.now();
    // Waiting for a key any faster would only heat the room.
    const limit = this.pacer.limit(
      hart.cycle,
      now,
      this.isIdle && !hart.isAsleep
        ? Math.min(wanted, DEFAULT_SPEED)
        : Math.min(wanted, this.isIdle ? VIRT_CYCLES_PER_SECOND : Infinity),
    );
    const mayGoOn = (): boolean => hart.cycle < limit && !output.isFull && this.restsUntil < now;
    output.refill(now);

    let stop: Stop | undefined;
    const move = (until: number): StopReason => {
      stop = this.move(until);
      return stop ? 'requested' : 'cycle-limit';
    };
    if (wanted > DEFAULT_SPEED) this.isIdle = mayGoOn() && probeForIdle(debuggee.machine, move) === 'idle';
    for (let time = now; !stop && mayGoOn() && time < deadline;) {
      move(Math.min(limit, debuggee.machine.afterWorking(this.cyclesPerMove)));
      const before = time;
      time = performance.now();
      const isQuick = time - before < QUICK_MOVE_MS;
      this.cyclesPerMove = isQuick ? Math.min(2 * this.cyclesPerMove, LONGEST_MOVE) : CYCLES_PER_MOVE;
    }
    return stop ?? (mayGoOn() ? 'more' : 'rest');
  }

  /** Looks at the moment that the machine has come to. */
  stopHere(reason: StopReason): Stop | undefined {
    const { debuggee, detector } = this.context;
    if (this.context.landmark && debuggee.machine.hart.cycle >= this.context.landmark.cycle)
      return this.context.landmark.stop;
    const hits = detector.hits();
    const stopping =
      hits.length === 0 ? hits : countHits(hits, debuggee.machine.hart.cycle).filter((hit) => !this.log(hit));
    if (reason === 'suspended') debuggee.redrawDisplay();
    const ending =
      reason === 'suspended' && this.context.isDebugging ? suspensionStop(debuggee) : endingStop(reason, debuggee);
    const stop = ending ?? (stopping.length > 0 ? stopFor(stopping) : undefined);
    this.tellNews(stop);
    return stop;
  }

  private move(limit: number): Stop | undefined {
    const { step, context } = this;
    const reason = context.detector.move(
      step && !step.canRunFreely && !context.debuggee.machine.hart.isAsleep
        ? context.debuggee.machine.hart.cycle + 1
        : Math.min(limit, context.landmark?.cycle ?? limit),
    );
    this.lacksInput = reason === 'waiting';
    if (this.lacksInput) return this.wait();
    const stop = this.stopHere(reason);
    if (stop || !step || context.debuggee.machine.hart.isAsleep) return stop;
    const { returnAddress } = step;
    if (step.isDone()) return { reason: 'step' };
    if (step.returnAddress !== returnAddress) context.arm();
    return undefined;
  }

  /** A breakpoint on the `ecall` has had its say when the machine got there. */
  private wait(): undefined {
    const { output, debuggee } = this.context;
    this.tellNews();
    output.askForInput(debuggee.map.describe(debuggee.machine.hart.pc));
    this.restsUntil = performance.now();
    return undefined;
  }

  private tellNews(stop?: Stop): void {
    const { detector, output, isDebugging } = this.context;
    const isUntold = (finding: Finding): boolean =>
      !stop?.explanations?.includes(finding) && (detector.isWanted(finding) || !isDebugging);
    if (detector.news.length > 0) output.explain(detector.news.filter(isUntold), false);
    if (detector.news.some(({ code }) => code === 'other-board')) this.context.suggestBoard('virt');
    detector.news = [];
  }

  /** Gives whether the hit is a logpoint's. */
  private log({ breakpoint: { message } }: Hit): boolean {
    if (message) this.context.output.log(message(this.context.debuggee.machine.hart));
    return message !== undefined;
  }
}
