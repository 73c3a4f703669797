import { Cause, causeName, Interrupt } from '../../base/isa/causes';
import { characterLiteral, count } from '../../base/support/wording';
import type { CourseMachine } from '../../emulator/machine/course-machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { ProcessTracker, TrackerListener } from '../processes/process-tracker';

/** How many traps in a row, with no instruction between them, count as "for ever". */
const PATIENCE_IF_CERTAIN = 3;
const PATIENCE_OTHERWISE = 16;

interface Suspicion {
  readonly cause: string;
  readonly patience: number;
}

/** Notices the mistakes that make a kernel look dead or forgetful, and says each of them once. */
export class Hints implements TrackerListener {
  /** Set while a run is repeated. */
  muted = false;
  private readonly said = new Set<string>();
  private instructionsAtReturn = -1;
  private wasRetried = false;
  private lastTrapCycle = 0;
  private lastTraffic = 0;
  private streak = 0;

  constructor(
    private readonly machine: CourseMachine,
    private readonly map: SourceMap,
    tracker: ProcessTracker,
    private readonly say: (hint: string) => void,
  ) {
    const { hart, board } = machine;
    tracker.listeners.push(this);
    board.ports.onDropped = (byte): void =>
      this.sayOnce('dropped', () => {
        const wait = count(board.display.state.turnsReadyAt - hart.cycle, 'more cycle');
        return `The display dropped ${characterLiteral(byte)}, stored at ${map.describe(hart.pc)} in cycle ${hart.cycle + 1}: it is busy for ${wait}. Wait for its ready bit before each character.`;
      });
    board.onOverwritten = (byte, cycle): void =>
      this.sayOnce(
        'overwritten',
        () =>
          `The key ${characterLiteral(byte)} was overwritten in cycle ${cycle}: the next key came before keyboard_data was read.`,
      );
  }

  /** After the machine has been put at another moment. */
  forgetStreak(): void {
    this.instructionsAtReturn = -1;
  }

  returned(retried: boolean): void {
    this.instructionsAtReturn = this.machine.hart.instructions;
    this.wasRetried = retried;
  }

  trapped(cause: Cause): void {
    const { hart, board } = this.machine;
    const { shown, inFlight } = board.display.state;
    const traffic = shown + Number(inFlight >= 0) + board.keyboard.state.freeAt;
    const isAtOnce = hart.instructions === this.instructionsAtReturn + 1;
    const suspicion = isAtOnce ? this.suspect(cause, traffic !== this.lastTraffic) : undefined;
    this.streak = suspicion ? this.streak + 1 : 0;
    this.lastTrapCycle = hart.cycle;
    this.lastTraffic = traffic;
    if (!suspicion || this.streak < suspicion.patience) return;
    this.sayOnce(
      `storm ${cause}`,
      () =>
        `The handler is re-entered for ever by the ${causeName(cause)} at ${this.map.describe(hart.previousPc)}: ${suspicion.cause}`,
    );
  }

  /** Why a trap has come straight after `mret`, unless there is an innocent reason. */
  private suspect(cause: Cause, hadTraffic: boolean): Suspicion | undefined {
    const { board } = this.machine;
    const [{ latch }, { activity }] = [board.lines, board.ports];
    const since = this.lastTrapCycle;
    const certain = (text: string): Suspicion => ({ cause: text, patience: PATIENCE_IF_CERTAIN });
    if (cause === Cause.Timer) {
      const uncleared = (latch.mask & Interrupt.Timer) !== 0 && latch.timerClearedAt < since;
      const unmoved = activity.timerWrittenAt < since && board.timer.levelAt(this.machine.hart.cycle);
      if (uncleared && unmoved)
        return certain('mip.MTIP is not cleared, and mtimecmp is not moved. The handler has to do both.');
      if (uncleared) return certain('mip.MTIP is not cleared. Moving mtimecmp does not clear it; write to mip.');
      if (unmoved) return certain('mtimecmp is not moved past mtime, so the timer keeps asking.');
      return {
        cause: 'mtime has reached the new mtimecmp before mret. Set it further ahead, counting from mtime.',
        patience: PATIENCE_OTHERWISE,
      };
    }
    if (cause === Cause.External) {
      if (hadTraffic) return undefined;
      if (latch.mask & Interrupt.External)
        return latch.externalClearedAt < since
          ? certain('mip.MEIP is not cleared. Using the device does not clear it; write to mip.')
          : undefined;
      return {
        cause: 'mip.MEIP stays set while the terminal is ready. Clear mie.MEIE while there is nothing to show.',
        patience: PATIENCE_OTHERWISE,
      };
    }
    // A call that finds its device not ready may be made to try again on purpose.
    const isWaiting = activity.polledAt >= since && !hadTraffic;
    return this.wasRetried && !isWaiting
      ? certain('mepc is not advanced. Add 4 to it before mret, to go on after that instruction.')
      : undefined;
  }

  private sayOnce(topic: string, hint: () => string): void {
    if (this.muted || this.said.has(topic)) return;
    this.said.add(topic);
    this.say(hint());
  }
}
