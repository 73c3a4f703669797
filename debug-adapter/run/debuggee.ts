import { Findings } from '../../analysis/findings/findings';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { Timeline } from '../../analysis/timeline/timeline';
import { outcomeOf, UserError } from '../../base/support/user-error';
import type { ScriptedKey } from '../../emulator/boards/devices/keyboard';
import { DisplayTranscript } from '../../emulator/history/display-transcript';
import { DEBUGGER_HISTORY, History } from '../../emulator/history/history';
import type { Machine } from '../../emulator/machine/machine';
import { machineFor } from '../../emulator/machine/machines';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type CodeLocation, nestedLocations, SourceMap } from '../../toolchain/project/source-map';
import type { ConsoleOutput } from '../console/output';

const REDRAWN_BYTES = 64_000;

/** One run of a project, with its past and all that the debugger infers about it. A restart makes a new one. */
export class Debuggee {
  readonly machine: Machine;
  readonly map: SourceMap;
  readonly tracker: ProcessTracker;
  readonly history: History;
  readonly timeline: Timeline;
  readonly findings: Findings;
  /** Told when what came after a cycle is no longer going to happen. */
  onBranch?: (cycle: number) => void;
  /** Which of the lines that `pc` belongs to the last stop is about, if it has said. */
  chosenLocation?: CodeLocation;
  private readonly transcript = new DisplayTranscript();
  /** How many of the display's bytes the client has been given. */
  private published = 0;
  private publishedBlanked = 0;
  private isTravelling = false;

  constructor(
    readonly project: Project,
    private readonly output: ConsoleOutput,
    script: readonly ScriptedKey[] = [],
  ) {
    const machine = machineFor(imageOf(project), { script });
    this.machine = machine;
    this.map = new SourceMap(project);
    this.tracker = new ProcessTracker(machine, this.map, true);
    this.history = new History(machine, this.tracker, DEBUGGER_HISTORY);
    this.timeline = new Timeline(machine, this.tracker);
    this.findings = new Findings(this.history, this.map, this.tracker);
    const { keyboard, display } = machine.board;
    keyboard.isOpen = true;
    machine.jit.onBatch = (): void => machine.requestStop();
    display.onByte = (byte): void => {
      this.transcript.set(display.state.shown - 1, byte);
      if (this.isTravelling) return;
      this.published++;
      output.display(byte);
      if (output.isFull) machine.requestStop();
    };
  }

  /** The end of what the display shows at the present moment. */
  displayTail(length: number): Uint8Array {
    const { shown, blanked } = this.machine.board.display.state;
    return this.transcript.tail(shown, Math.min(length, shown - blanked));
  }

  /** The disk follows the furthest moment of the run, so going back and forth writes nothing. */
  saveFiles(): void {
    const { board, hart } = this.machine;
    const failure = hart.cycle < this.history.end ? undefined : outcomeOf(() => board.saveFiles?.());
    if (failure instanceof UserError) this.output.say(failure.message, 'stderr');
  }

  /** A key in the past starts a new future. */
  type(keys: string): void {
    if (keys === '') return;
    this.branch();
    this.machine.type(keys);
  }

  /** Every change from outside the program goes through here, and starts a new future. */
  edit(change: () => void): void {
    change();
    this.branch();
    this.history.recordEdit();
  }

  /** Until `arrive`, the machine may be moved through its history without showing or saying anything. */
  depart(): void {
    this.saveFiles();
    this.isTravelling = this.findings.watch.muted = true;
  }

  arrive(): void {
    if (!this.isTravelling) return;
    this.isTravelling = this.findings.watch.muted = false;
    this.findings.watch.forget();
    this.redrawDisplay();
  }

  /** Tells the client if the display has changed by other means than printing. */
  redrawDisplay(): void {
    const { shown, blanked } = this.machine.board.display.state;
    if (shown !== this.published || blanked !== this.publishedBlanked)
      this.output.redraw(this.displayTail(REDRAWN_BYTES));
    [this.published, this.publishedBlanked] = [shown, blanked];
  }

  /** The lines that `pc` is shown at: the calls of the macros that have been entered, and last the present line. */
  get shownLocations(): CodeLocation[] {
    const { pc } = this.machine.hart;
    const own = this.map.locate(pc);
    const chosen = this.chosenLocation?.address === pc >>> 0 ? this.chosenLocation : undefined;
    const location = chosen ?? own;
    const nested = location ? nestedLocations(location) : [];
    // A macro whose first instruction is next has not been entered yet.
    const unentered = chosen ? -1 : nested.findIndex(({ address }) => address === pc >>> 0);
    return unentered < 0 ? nested : nested.slice(0, unentered + 1);
  }

  private branch(): void {
    const { cycle } = this.machine.hart;
    this.history.branch();
    this.timeline.dropAfter(cycle);
    this.findings.dropAfter(cycle);
    this.onBranch?.(cycle);
  }
}
