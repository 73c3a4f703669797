import { Interrupt } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { SourceMap } from '../../toolchain/project/source-map';
import type { CheckSet } from '../checks/check';
import {
  expectProgress,
  expectTurnLength,
  expectTurns,
  expectUserMode,
  memoryCheck,
  timedTurns,
} from '../checks/expectations';
import { Failure, Untested } from '../checks/failure';
import { expectRegistersKept } from '../checks/kept-registers';
import type { Observation } from '../checks/observation';
import { churn, fillRegisters, program } from '../checks/programs';
import type { Scenario } from '../checks/scenario';
import { shortfall } from '../checks/shortfalls';

const MEMORY_BOUND = 0xfff;

const USUAL: Scenario = {
  programs: [1, 2].map((salt) => program('Keeps changing all 31 registers.', fillRegisters(salt), churn(40 * salt))),
  displayDelay: 3,
  cycles: 60_000,
  interrupt: Interrupt.Timer,
  patience: { for: 'return', cycles: 1500 },
};

/** These leave their registers alone, so that they take turns properly also if registers are lost. */
const PLAIN: Scenario = {
  ...USUAL,
  programs: [1, 2].map(() => program('Runs through a loop that needs no register.', 'loop:', 'nop', 'nop', 'j loop')),
};

function judgeAlternation(run: Observation): void {
  expectUserMode(run);
  const map = new SourceMap(run.project);
  run.stays.forEach(({ start }, index) => {
    const [now, before] = [
      map.programAt(start.pc),
      index > 0 ? map.programAt(run.stays[index - 1].start.pc) : undefined,
    ];
    if (!now || now.isOs)
      throw new Failure(shortfall('no-user-program', { address: hex(start.pc) }), start, { kind: 'destination' });
    if (now === before)
      throw new Failure(shortfall('two-turns', { name: now.name }), start, {
        kind: 'choice',
      });
  });
  expectProgress(timedTurns(run));
  expectTurns(run, timedTurns(run), 10, Failure);
  const last = timedTurns(run).at(-1)?.end ?? run.end;
  if (run.end.cycle - last.cycle > run.end.cycle / 5) throw new Failure(shortfall('switching-stops'), run.end);
}

/** Boot code may well make the first turns shorter or longer. */
function judgeLength(run: Observation): void {
  expectTurnLength(timedTurns(run).slice(2));
  expectTurns(run, timedTurns(run), 10);
}

export const PROCESSSWITCH: CheckSet = {
  id: 'processswitch',
  userPrograms: 2,
  memoryBound: MEMORY_BOUND,
  numbers: [300, 370],
  checks: [
    { name: 'alternation', title: 'The two programs alternate strictly', scenarios: [PLAIN], judge: judgeAlternation },
    {
      name: 'registers',
      title: 'Each program keeps all 31 registers and its place',
      scenarios: [USUAL],
      judge(run) {
        expectRegistersKept(run);
        expectProgress(timedTurns(run), Untested);
        expectTurns(run, timedTurns(run), 4);
      },
    },
    { name: 'turn-length', title: 'A turn takes about 300 cycles', scenarios: [PLAIN], judge: judgeLength },
    memoryCheck(MEMORY_BOUND, [USUAL]),
    {
      name: 'time-carry',
      title: 'It goes on when mtime carries into its high word',
      isAdvice: true,
      scenarios: [{ ...PLAIN, startTime: -6000, cycles: 20_000 }],
      judge(run) {
        judgeAlternation(run);
        judgeLength(run);
      },
    },
  ],
};
