import { expect } from 'vitest';
import { CallStack } from '../../emulator/hart/call-stack';
import { machineFor } from '../../emulator/machine/machines';
import { wholeState } from './machines';

function observed(image, options) {
  const machine = machineFor(image, options);
  const traps = [];
  machine.hart.calls = new CallStack();
  machine.hart.observer = {
    trapped: (cause) => traps.push([cause, machine.hart.cycle, machine.hart.ownRegisters.join()].join()),
    returned: () => undefined,
  };
  const state = () => ({ ...wholeState(machine), traps });
  return { machine, state };
}

/** Runs to each of the limits, and expects the state that single steps lead to. Gives the machine that has run. */
export function runLikeSteps(image, limits, { engine = 'auto', script = [] } = {}) {
  const [running, stepping] = [observed(image, { engine, script }), observed(image, { engine: 'interpreter', script })];
  for (const limit of limits) {
    let stop = 'cycle-limit';
    while (stop === 'cycle-limit' && stepping.machine.hart.cycle < limit) stop = stepping.machine.step(limit);
    expect([running.machine.run(limit), running.state()]).toEqual([stop, stepping.state()]);
    if (stop !== 'cycle-limit') break;
  }
  expect(stepping.machine.waits.cyclesSkipped).toBe(0);
  return running.machine;
}
