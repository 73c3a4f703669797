import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { History } from '../../emulator/history/history';
import { previousMoment } from '../../emulator/history/previous-moment';
import { takeSnapshot } from '../../emulator/history/snapshot';
import { SourceMap } from '../../toolchain/project/source-map';
import { projectFiles } from '../support/files';
import { ENDLESS_PRINTER, taskFiles } from '../support/kernels';
import { loadVirtual, TestMachine } from '../support/machines';

function recorded(project, options) {
  const machine = new TestMachine(project);
  const tracker = new ProcessTracker(machine, new SourceMap(project), true);
  return { machine, tracker, history: new History(machine, tracker, options) };
}

function stateOf({ machine, tracker }) {
  const { memory, ...state } = takeSnapshot(machine);
  const pages = [...memory]
    .filter(([, bytes]) => bytes.some(Boolean))
    .sort(([a], [b]) => a - b)
    .map(([page, bytes]) => [page, Buffer.from(bytes).toString('base64')]);
  const processes = tracker.processes.map(({ origin, flows }) => [
    origin.name,
    flows.map(({ id, calls }) => [id, calls.depth]),
  ]);
  return { ...state, pages, processes, current: tracker.current.origin.id, nextEvent: machine.board.nextEvent };
}

const move = fc.oneof(
  { weight: 3, arbitrary: fc.record({ run: fc.integer({ min: 1, max: 3000 }) }) },
  { weight: 2, arbitrary: fc.record({ seek: fc.noBias(fc.nat(1000)) }) },
  fc.constant({ back: true }),
  fc.record({ keys: fc.constantFrom('a', 'xyz') }),
  fc.record({ poke: fc.nat(255) }),
);

function apply(machine, { keys, poke }) {
  if (keys) machine.type(keys);
  else machine.bus.poke(0x5000 + 0x100 * poke, 4, poke + 1, machine.hart.cycle);
}

describe.each(['interrupts', 'cloning', 'systemcalls'])('on %s', (task) => {
  const project = loadVirtual(
    taskFiles(task, undefined, { user_systemcalls: ENDLESS_PRINTER }, { keyboard_delay: 150 }),
  );

  it('any mix of forward, back, keys and edits gives the state of a straight run', { tags: 'long' }, () => {
    fc.assert(
      fc.property(fc.array(move, { minLength: 4, maxLength: 14 }), fc.constantFrom(30_000, 1e9), (moves, maxBytes) => {
        const run = recorded(project, { interval: 200, maxBytes });
        const { machine, history } = run;
        const { hart } = machine;
        let inputs = [];
        for (const next of moves) {
          if (next.run) {
            for (const limit = hart.cycle + next.run; hart.cycle < limit;) history.run(limit);
          } else if (next.seek !== undefined) {
            history.seek(Math.floor((history.end * next.seek) / 1000));
          } else if (next.back) {
            const { instructions } = hart;
            history.seek(previousMoment(history, () => false));
            expect(hart.instructions).toBe(Math.max(0, instructions - 1));
          } else {
            history.branch();
            apply(machine, next);
            if (!next.keys) history.recordEdit();
            inputs = [...inputs.filter(({ cycle }) => cycle <= hart.cycle), { ...next, cycle: hart.cycle }];
          }
        }

        const straight = recorded(project, { interval: 1e9, maxBytes });
        for (const input of inputs) {
          // Keys of the recorded future are known ahead, and only the queue can tell.
          if (input.cycle > hart.cycle && input.keys)
            straight.machine.board.keyboard.log.append(Buffer.from(input.keys), input.cycle);
          if (input.cycle > hart.cycle) continue;
          straight.machine.run(input.cycle);
          apply(straight.machine, input);
        }
        straight.machine.run(hart.cycle);
        straight.machine.board.reschedule();
        expect(stateOf(run)).toEqual(stateOf(straight));
      }),
      { numRuns: 40 },
    );
  });
});

it('stays within its budget, and still reaches the start', () => {
  const project = loadVirtual(projectFiles('a: addi t0, t0, 1\nandi t1, t0, 31\nslli t1, t1, 12\nsw t0, 0(t1)\nj a'));
  const { machine, history } = recorded(project, { interval: 300, maxBytes: 3_000_000 });
  while (machine.hart.cycle < 200_000) {
    history.run(200_000);
    expect(history.checkpoints.bytes).toBeLessThanOrEqual(3_000_000);
  }
  expect(200_000 - history.checkpoints.at(199_999).cycle).toBeLessThan(1000);
  history.seek(60);
  expect([machine.get('t0'), machine.peek(10 << 12), machine.peek(11 << 12)]).toEqual([10, 10, 0]);
});
