import { Cause, Interrupt } from '../../base/isa/causes';
import { count, grouped } from '../../base/support/wording';
import type { CheckSet } from '../checks/check';
import { expectNoDrop, expectQuickHandler, expectUserMode, memoryCheck } from '../checks/expectations';
import { Failure } from '../checks/failure';
import { expectRegistersKept } from '../checks/kept-registers';
import type { Observation } from '../checks/observation';
import { churn, fillRegisters, program, SPIN, typing } from '../checks/programs';
import type { Scenario } from '../checks/scenario';
import { echoesAll, expectToSurviveFlood, humanPace } from './echo';
import { shortfall } from '../checks/shortfalls';

const WAITING = [program('Does nothing, so that only the handler works.', SPIN)];
const BUSY = [program('Keeps changing all 31 registers.', fillRegisters(1), churn(1))];

/**
 * Keys are this far apart, and never come close to the moment when the display turns ready. The handout's own recipe
 * clears mip at the end of the handler, which loses a request that comes in the middle of it.
 */
const GAP = 450;

const MEMORY_BOUND = 0xfff;
const interrupt = Interrupt.External;

const USUAL: Scenario = { ...humanPace(BUSY, 200), interrupt };

/** The first key keeps the display busy while 15 more arrive. */
const BURST: Scenario = {
  programs: WAITING,
  displayDelay: 8000,
  keys: typing('>abcdefghijklmno', 9000, GAP),
  cycles: 150_000,
  interrupt,
  patience: { for: 'character', cycles: 10_000 },
};

/** Keys come while the buffer is being emptied, so that its first bytes are free and later ones are not. */
const OVERTAKING: Scenario = {
  programs: WAITING,
  displayDelay: 6000,
  keys: [...typing('abcdefg', 7000, GAP), ...typing('h', 16_000, 0), ...typing('ij', 34_000, GAP)],
  cycles: 75_000,
  interrupt,
  patience: { for: 'character', cycles: 8000 },
};
const SHORT_BURST: Scenario = {
  programs: BUSY,
  displayDelay: 3000,
  keys: typing('abcde', 4000, GAP),
  cycles: 22_000,
  interrupt,
  patience: { for: 'character', cycles: 7000 },
};
const WRAPPING: Scenario = {
  programs: WAITING,
  displayDelay: 3000,
  keys: ['abcde', 'fghij', 'klmno', 'pqrst', 'uvwxy', 'zABCD', 'EFGHI', 'JKLMN'].flatMap((text, index) =>
    typing(text, 4000 + 19_000 * index, GAP),
  ),
  cycles: 160_000,
  interrupt,
  patience: { for: 'character', cycles: 11_000 },
};
const OVERFLOW: Scenario = {
  programs: WAITING,
  displayDelay: 12_000,
  keys: [...typing('abcdefghijklmnopqrstuvwx', 13_000, GAP), ...typing('!', 330_000, 0)],
  cycles: 350_000,
  interrupt,
};

/** More than a handler needs to save everything and serve both devices, and far less than the display takes. */
const LONGEST_HANDLER = 1000;

function judgeProgress(run: Observation): void {
  expectUserMode(run);
  if (!run.stays.some(({ cause }) => cause === Cause.External))
    throw new Failure(shortfall('no-key-interrupt'), run.end);
  const inUserMode = run.stays.reduce((sum, { start, end }) => sum + end.cycle - start.cycle, 0);
  if (inUserMode < run.end.cycle / 2) {
    throw new Failure(
      shortfall('little-time', { running: grouped(inUserMode), cycles: count(run.end.cycle, 'cycle') }),
      run.end,
    );
  }
}

export const INTERRUPTS: CheckSet = {
  id: 'interrupts',
  userPrograms: 1,
  memoryBound: MEMORY_BOUND,
  numbers: [15, 16],
  checks: [
    echoesAll('echo', 'Keys typed at a human pace appear in order', [USUAL]),
    echoesAll('burst', '15 keys wait for a slow display, and leave in their order', [BURST, OVERTAKING]),
    echoesAll('wrap-around', 'The buffer wraps around', [WRAPPING]),
    {
      name: 'overflow',
      title: 'A full buffer loses keys, but not its order',
      scenarios: [OVERFLOW],
      judge(run, scenario) {
        expectToSurviveFlood(run, scenario, 17);
        return run.shown.length > 19 ? 'The buffer holds more than the 16 bytes of the handout.' : undefined;
      },
    },
    {
      name: 'display-ready',
      title: 'The display is written only while it is ready',
      scenarios: [SHORT_BURST],
      judge: expectNoDrop,
    },
    {
      name: 'user-program',
      title: 'The user program runs between the interrupts',
      scenarios: [USUAL],
      judge: judgeProgress,
    },
    {
      name: 'registers',
      title: 'The user program keeps its registers and its place',
      scenarios: [USUAL, SHORT_BURST, OVERFLOW],
      judge: (run) => expectRegistersKept(run),
    },
    {
      name: 'no-waiting',
      title: 'The handler never waits for a device',
      scenarios: [SHORT_BURST],
      judge: (run) => expectQuickHandler(run, LONGEST_HANDLER),
    },
    memoryCheck(MEMORY_BOUND, [USUAL, WRAPPING, OVERFLOW]),
  ],
};
