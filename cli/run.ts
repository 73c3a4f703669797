import { resolve } from 'node:path';
import { setImmediate as letEventsIn, setTimeout as sleep } from 'node:timers/promises';
import { watchOf } from '../analysis/findings/boards';
import { explainEnding, isFault } from '../analysis/findings/explain-ending';
import { relocated } from '../analysis/findings/explanation';
import { formatFinding } from '../analysis/findings/paragraphs';
import { type RunWatch, watchRun } from '../analysis/findings/findings';
import { describeStanding } from '../analysis/findings/standing';
import type { ProcessTracker } from '../analysis/processes/process-tracker';
import { factsOf } from '../base/board/boards';
import { hexWord } from '../base/isa/numbers';
import { Pacer } from '../base/support/pacer';
import { messageOf, UserError } from '../base/support/user-error';
import { count } from '../base/support/wording';
import { isError } from '../base/text/problems';
import { withCourseCalls } from '../course/file/locate';
import { probeForIdle } from '../emulator/machine/idle';
import { type Ending, isEnding, type Machine, type StopReason } from '../emulator/machine/machine';
import { isPlain, machineFor } from '../emulator/machine/machines';
import { screenOf } from '../emulator/machine/screen';
import { runTraced } from '../emulator/machine/trace';
import { disk } from '../host/disk';
import { OutputFile } from '../host/output-file';
import { isAssemblyPath } from '../toolchain/project/file-access';
import { imageOf } from '../toolchain/project/image';
import { loadProject, sourcesOf } from '../toolchain/project/load-project';
import { SourceMap } from '../toolchain/project/source-map';
import { DisplayStream } from './display-stream';
import { ExitStatus } from './exit-status';
import { more } from './load-bundle';
import type { RunOptions } from './options';
import { formatProblems, shortPath } from './report-problems';
import { dumpMemory, jsonResult } from './run-result';
import { isStdinNull, StdinKeyboard } from './stdin-keyboard';
import { TraceFile } from './trace-file';

type Outcome = Ending | 'cycle-limit' | 'interrupted' | 'input-ended';

/** In milliseconds. It is never set back, and unlike `performance` it loads no module at start-up. */
const hostTime = (): number => 1000 * process.uptime();

/** Short enough that keys and Ctrl+C are noticed at once, also while the code is still slow. */
const sliceAt = (cycle: number): number => (cycle < 32_000_000 ? 1_000_000 : 4_000_000);
const TRACED_SLICE_CYCLES = 20_000;
const IDLE_REST_MS = 100;
const PACED_REST_MS = 10;

class Run {
  private interrupted = false;
  private stdin?: StdinKeyboard;

  constructor(
    private readonly machine: Machine,
    private readonly watch: RunWatch,
    private readonly display: DisplayStream,
    private readonly trace: TraceFile | undefined,
  ) {}

  async toEnd({ keys, keyAt, maxCycles = Infinity }: RunOptions): Promise<Outcome> {
    const interrupt = (): void => void (this.interrupted = true);
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
    if (keys !== undefined) this.machine.type(keys);
    else if (!keyAt && !isStdinNull()) this.stdin = new StdinKeyboard(this.machine, interrupt);
    try {
      await this.stdin?.readWhatIsThere();
      const outcome = await this.runSlices(maxCycles);
      await this.passOnFindings(outcome === 'halted' || outcome === 'cycle-limit');
      return outcome;
    } finally {
      this.stdin?.close();
      this.machine.board.saveFiles?.();
      this.trace?.close();
    }
  }

  private async runSlices(maxCycles: number): Promise<Outcome> {
    const { machine, trace } = this;
    const { hart } = machine;
    const run = (limit: number): StopReason =>
      trace ? runTraced(machine, limit, trace.writeLine) : machine.run(limit);
    // For someone at a terminal, a guest's second should be a second, and its sleep should leave the host alone.
    const isWatched = this.stdin?.isTerminal === true && maxCycles === Infinity;
    const speed = (isWatched ? factsOf({ board: machine.image.board.name }).cyclesPerSecond : undefined) ?? Infinity;
    let sleeps = 0;
    if (isWatched && isPlain(machine) && machine.board.spec.pollsKeys)
      machine.board.onSleep = (milliseconds): void => {
        sleeps = milliseconds;
        machine.requestStop();
      };
    const pacer = new Pacer();
    pacer.start(hart.cycle, hostTime());
    while (!this.interrupted) {
      const allowed = pacer.limit(hart.cycle, hostTime(), speed);
      let stop: StopReason | 'idle' = run(
        Math.min(maxCycles, allowed, machine.afterWorking(trace ? TRACED_SLICE_CYCLES : sliceAt(hart.cycle))),
      );
      if (stop === 'cycle-limit' && maxCycles === Infinity) stop = probeForIdle(machine, run);
      // The input may end, or more of it come, while the display is written.
      const isInVain = stop === 'waiting' && !machine.board.keyboard.isOpen;
      const typed = machine.board.keyboard.queuedAt(hart.cycle);
      await this.passOnFindings();
      if (stop !== 'idle' && isEnding(stop)) return stop;
      if (hart.cycle >= maxCycles) return 'cycle-limit';
      const end = isInVain ? 'input-ended' : stop === 'idle' ? watchOf(machine).endOfIdling(machine) : undefined;
      if (end) return end;
      await this.display.flush();
      machine.board.saveFiles?.();
      for (; sleeps > 0 && !this.interrupted; sleeps -= IDLE_REST_MS) await sleep(Math.min(sleeps, IDLE_REST_MS));
      this.stdin?.topUp(stop === 'waiting');
      const { keyboard } = machine.board;
      const isStuck = stop === 'waiting' && keyboard.isOpen && keyboard.queuedAt(hart.cycle) === typed;
      if (hart.cycle >= allowed) await this.stdin?.waitForInput(PACED_REST_MS);
      else if (stop !== 'idle' && !isStuck) await letEventsIn();
      else await (this.stdin?.waitForInput(IDLE_REST_MS) ?? sleep(IDLE_REST_MS));
    }
    return 'interrupted';
  }

  private async passOnFindings(isFinal = false): Promise<void> {
    for (const finding of this.watch.findings.update(isFinal)) {
      await this.display.flush();
      this.display.endLine();
      process.stderr.write(`rvlab: ${formatFinding(finding)}\n`);
    }
    this.watch.keepUp();
  }
}

const BITMAP_UNSEEN =
  "The program is written for RARS's Bitmap Display, which a terminal cannot show. Use --screenshot FILE, or press F5 in VS Code.";

const LEADS = {
  interrupted: 'Interrupted',
  'cycle-limit': 'Reached the cycle limit',
  halted: 'Halted',
  'input-ended': 'The input has ended. Stopped',
};

const isOrderly = (outcome: Outcome): outcome is keyof typeof LEADS => outcome in LEADS;

function describeOutcome(outcome: Outcome, machine: Machine, map: SourceMap, tracker: ProcessTracker): string {
  if (!isOrderly(outcome)) return explainEnding(outcome, machine, map);
  return `${LEADS[outcome]} after ${count(machine.hart.cycle, 'cycle')}, ${describeStanding(machine, map, tracker)}`;
}

export async function run(targets: readonly string[], options: RunOptions): Promise<ExitStatus> {
  const project = withCourseCalls(
    loadProject(
      (targets.some((target) => /[*?]/.test(target)) ? more().expandPatterns(targets) : targets).map((target) =>
        resolve(target),
      ),
      disk,
      options,
    ),
  );
  process.stderr.write(formatProblems(project.problems));
  if (project.problems.some(isError)) {
    const other = targets.slice(1).find((target) => !isAssemblyPath(target));
    if (other)
      process.stderr.write(
        `rvlab: ${other} has been read as assembly. To give it to the program as an argument, put -- before it.\n`,
      );
    return ExitStatus.BadInput;
  }

  const machine = machineFor(imageOf(project), { script: options.keyAt, engine: options.engine });
  const display = new DisplayStream(options.json === true, () => machine.requestStop());
  machine.board.display.onByte = display.receive;
  const inputs = sourcesOf(project);
  if (options.screenshot !== undefined && !screenOf(machine))
    throw new UserError(
      'There is no pixel display to save: the 2025 and 2026 editions have one, and --bitmap gives the plain board one.',
    );
  const screenshot =
    options.screenshot === undefined ? undefined : new OutputFile(options.screenshot, 'the screenshot', inputs);
  const trace =
    options.trace === undefined ? undefined : new TraceFile(new OutputFile(options.trace, 'the trace', inputs));
  const map = new SourceMap(project);
  const watch = watchRun(machine, map);
  const outcome = await new Run(machine, watch, display, trace).toEnd(options);
  machine.board.display.flush();
  await display.flush();
  display.endLine();

  if (options.engine === 'jit' && machine.jit.failure !== undefined)
    process.stderr.write(`rvlab: Ran on the interpreter, since compiling failed: ${messageOf(machine.jit.failure)}\n`);

  const ranges = options.dump ?? [];
  const faulted = !isOrderly(outcome) && isFault(outcome, machine);
  if (screenshot) screenshot.replace(more().pngOf(screenOf(machine) ?? [], machine.board.screen?.columns ?? 1));
  else if (project.config.plain.bitmap) process.stderr.write(`rvlab: ${BITMAP_UNSEEN}\n`);
  const findings = watch.findings.list;
  const isTold =
    findings.at(-1)?.code === outcome ||
    (outcome === 'no-instruction' && findings.at(-1)?.code === 'missing-feature') ||
    ((outcome === 'fault' || (machine.hart.isa.isStandard && outcome === 'no-instruction')) &&
      findings.at(-1)?.cycle === machine.hart.cycle);
  if (
    !isTold &&
    (faulted || (isOrderly(outcome) && outcome !== 'interrupted') || (!options.json && process.stderr.isTTY))
  )
    process.stderr.write(`rvlab: ${describeOutcome(outcome, machine, map, watch.tracker)}\n`);
  if (options.json)
    process.stdout.write(
      `${JSON.stringify({ ...jsonResult(machine, outcome, display.text, ranges), findings: findings.map((finding) => relocated(finding, shortPath)) })}\n`,
    );
  else
    process.stderr.write(
      dumpMemory(machine, ranges)
        .map(([address, word]) => `${address}: ${hexWord(word)}\n`)
        .join(''),
    );
  if (faulted) return ExitStatus.Faulted;
  return outcome === 'interrupted' ? ExitStatus.Interrupted : ExitStatus.Success;
}
