import { hex } from '../../base/isa/numbers';
import { SourceMap } from '../../toolchain/project/source-map';
import type { Task } from '../checks/check';
import {
  expectRegistersKept,
  expectTurnLength,
  expectTurns,
  expectUserMode,
  memoryCheck,
  timedTurns,
} from '../checks/expectations';
import { Failure } from '../checks/failure';
import type { Observation } from '../checks/observe';
import { churn, fillRegisters, program } from '../checks/programs';
import type { Scenario } from '../checks/scenario';

const USUAL: Scenario = {
  programs: [1, 2].map((salt) => program('Keeps changing all 31 registers.', fillRegisters(salt), churn(40 * salt))),
  displayDelay: 3,
  cycles: 60_000,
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
    if (!now || now.isOs) throw new Failure('a user program to run', `user mode began at ${hex(start.pc)}`, start);
    if (now === before) throw new Failure('the two programs to alternate', `${now.name} got two turns in a row`, start);
  });
  expectTurns(run, timedTurns(run), 10);
  const last = timedTurns(run).at(-1)?.end ?? run.end;
  if (run.end.cycle - last.cycle > run.end.cycle / 5)
    throw new Failure('the programs to go on taking turns', 'the switching stopped', run.end);
}

/** Boot code may well make the first turns shorter or longer. */
function judgeLength(run: Observation): void {
  expectTurns(run, timedTurns(run), 10);
  expectTurnLength(timedTurns(run).slice(2));
}

export const PROCESSSWITCH: Task = {
  id: 'processswitch',
  userPrograms: 2,
  checks: [
    { name: 'alternation', title: 'The two programs alternate strictly', scenarios: [PLAIN], judge: judgeAlternation },
    {
      name: 'registers',
      title: 'Each program keeps all 31 registers and its place',
      scenarios: [USUAL],
      judge(run) {
        expectRegistersKept(run);
        expectTurns(run, timedTurns(run), 4);
      },
    },
    { name: 'turn-length', title: 'A turn takes about 300 cycles', scenarios: [PLAIN], judge: judgeLength },
    memoryCheck(0xfff, [USUAL]),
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
  parts: [{ points: 10, essential: 'alternation' }],
};
