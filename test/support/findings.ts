import { watchRun } from '../../analysis/findings/findings';
import { Checker } from '../../course/checks/run-checks';
import { taskOf } from '../../course/courses';
import { SourceMap } from '../../toolchain/project/source-map';
import { churn, fillRegisters, taskFiles } from './kernels';
import { loadVirtual, TestMachine } from './machines';

/** What `rvlab run` would find. */
export function findingsOf(files, cycles = 20_000, keysAt = {}) {
  const machine = new TestMachine(loadVirtual(files), keysAt);
  const { findings } = watchRun(machine, new SourceMap(machine.project));
  if (Object.keys(keysAt).length === 0) machine.type('some keys');
  for (let stop = 'requested'; stop === 'requested' || stop === 'suspended';) {
    stop = machine.run(cycles);
    findings.update(stop !== 'requested' && stop !== 'suspended');
  }
  return findings.list;
}

export function checkKernel(task, kernel, trialCycles = undefined) {
  const project = loadVirtual(taskFiles(task, kernel));
  return new Checker(project, taskOf(project), trialCycles).runAll();
}

export const CLONE_ALL = 'a:\nli a7, 220\necall\nbgez a0, a';
export const DEMANDING = {
  user_systemcalls: `${fillRegisters(1)}\na:\nli a7, 4\nli a0, 0xf00\necall\nli a7, 11\necall\nli a7, 5\necall\nebreak\nj a`,
  fibonacci: churn(1),
  factorial: churn(2),
  selfcloning: `${CLONE_ALL}\n${churn(3)}`,
};
