import { SourceMap } from '../../toolchain/project/source-map';
import type { Moment } from './failure';
import { type Observation, scenarioMachine } from './observe';
import type { Scenario } from './scenario';

/** Repeats the run up to a failure, to find the instruction behind it. */
function culpritOf(
  { cycle, address, written, isRunning }: Moment,
  { project }: Observation,
  scenario: Scenario,
): number {
  if (!written && !isRunning) return address;
  const machine = scenarioMachine(project, scenario);
  const { hart, code } = machine;
  const map = new SourceMap(project);
  machine.run(written?.since ?? cycle);
  let culprit = written ? address : hart.pc;
  for (let before = -1; hart.cycle < cycle && hart.cycle > before;) {
    const { pc } = hart;
    before = hart.cycle;
    machine.step();
    if (!hart.justTrapped && code.instructionAt(pc)?.rd === written?.register)
      culprit = map.programAt(pc)?.isOs ? pc : address;
  }
  return culprit;
}

/** The line of the OS to blame, counted from 1. For an instruction of our programs, it is the `mret` that led to it. */
export function blame(moment: Moment, run: Observation, scenario: Scenario): { file: string; line: number } {
  const { programs, config } = run.project;
  const map = new SourceMap(run.project);
  const culprit = map.locate(culpritOf(moment, run, scenario));
  const lastReturn = run.stays.findLast(({ start }) => start.cycle <= moment.cycle)?.start.address;
  const location =
    culprit && map.programAt(culprit.address)?.isOs ? culprit : map.locate(lastReturn ?? config.initialPc);
  return { file: location?.path ?? programs[0].source.path, line: (location?.line ?? 0) + 1 };
}
