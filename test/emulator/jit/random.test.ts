// @module-tag long
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CallStack } from '../../../emulator/hart/call-stack';
import { expectAlike, onBothEngines } from './both-engines';
import { randomProgram } from './random-programs';

it('compiled code does what the interpreter does on random programs with timers, keys, traps, breakpoints, and misaligned and wrapping accesses', () => {
  const slice = fc.record({
    cycles: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.noBias(fc.integer({ min: 10, max: 3000 }))),
    breakpoints: fc.option(fc.array(fc.nat(130), { maxLength: 2 }), { freq: 2 }),
  });
  const keys = fc.dictionary(fc.noBias(fc.nat(9000)).map(String), fc.constantFrom('a', 'b'), { maxKeys: 5 });
  const slices = fc.array(slice, { minLength: 8, maxLength: 12 });
  let cycles = 0;
  fc.assert(
    fc.property(
      randomProgram,
      fc.constantFrom(2024, 2025),
      keys,
      slices,
      fc.boolean(),
      (os, edition, keysAt, slices, followsCalls) => {
        const machines = onBothEngines(os, { edition }, keysAt);
        if (followsCalls) for (const { hart } of machines) hart.calls = new CallStack();
        for (const { cycles, breakpoints } of slices) {
          expectAlike(machines, (machine) => {
            if (breakpoints) machine.code.setBreakpoints(breakpoints.map((index) => 4 * index));
            return [machine.step(), machine.run(machine.hart.cycle + cycles)];
          });
        }
        cycles += machines[1].hart.cycle;
      },
    ),
    { numRuns: Number(process.env.RVLAB_RUNS ?? 250) },
  );
  expect(cycles).toBeGreaterThan(400_000);
}, 600_000);
