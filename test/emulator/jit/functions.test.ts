// @module-tag long
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isError } from '../../../base/text/problems';
import { CallStack } from '../../../emulator/hart/call-stack';
import { restoreSnapshot, takeSnapshot } from '../../../emulator/history/snapshot';
import { machineFor } from '../../../emulator/machine/machines';
import { imageOf } from '../../../toolchain/project/image';
import { wholeState } from '../../support/machines';
import { loadProgram, runProgram } from '../../support/programs';
import { randomFunctions } from './random-functions';

const between = (min, max) => fc.noBias(fc.integer({ min, max }));

/** Far more eager than the real one, so that regions are cut, joined and compiled again within a short run. */
const tuning = fc.record({
  hotVisits: fc.constantFrom(0, 1, 1, 2),
  firstWork: between(0, 300),
  work: fc.constantFrom(100, 1500),
  largestRegion: fc.constantFrom(6, 40, 1000),
});

const slice = fc.record({
  cycles: fc.oneof(between(1, 60), between(500, 9000), between(500, 9000)),
  breakpoint: fc.option(between(40, 500), { freq: 2 }),
  event: fc.constantFrom('none', 'none', 'none', 'save', 'restore', 'watch'),
});

function act(machine, { cycles, breakpoint, event }, kept) {
  const { hart, code, bus, image } = machine;
  if (event === 'save') kept.snapshot = takeSnapshot(machine);
  if (event === 'restore' && kept.snapshot) restoreSnapshot(machine, kept.snapshot);
  if (event === 'watch') bus.watch([{ address: hart.registers[3], bytes: 4 }]);
  bus.onAccess = (address) => void (kept.isWatching && address === hart.registers[3] && kept.seen.push(hart.cycle));
  kept.isWatching ||= event === 'watch';
  code.setBreakpoints(breakpoint === null ? [] : [image.entry + 4 * breakpoint]);
  const stops = [];
  for (const limit = hart.cycle + cycles; hart.cycle < limit && stops.length < 20;)
    stops.push(machine.step(), machine.run(limit), hart.cycle, hart.previousPc);
  return [stops, kept.seen];
}

describe.each(['course', 'virt'])('on the %s board', (board) => {
  it('compiled code does what the interpreter does in programs of many functions and regions', () => {
    let regions = 0;
    const runs = Number(process.env.RVLAB_RUNS ?? 60);
    fc.assert(
      fc.property(
        randomFunctions(board),
        tuning,
        fc.array(slice, { minLength: 10, maxLength: 10 }),
        fc.boolean(),
        (text, engine, slices, followsCalls) => {
          const project = loadProgram(text, { board });
          expect(project.problems.filter(isError).map(({ message }) => message)).toEqual([]);
          const machines = ['interpreter', engine].map((one) => machineFor(imageOf(project), { engine: one }));
          const kept = machines.map(() => ({ seen: [] }));
          if (followsCalls) for (const { hart } of machines) hart.calls = new CallStack();
          for (const one of slices) {
            const [interpreted, compiled] = machines.map((machine, index) => [
              act(machine, one, kept[index]),
              wholeState(machine),
            ]);
            expect(compiled).toEqual(interpreted);
          }
          expect(machines[1].jit.failure).toBeUndefined();
          regions += machines[1].jit.compiledRegions;
        },
      ),
      { numRuns: runs, endOnFailure: true },
    );
    expect(regions).toBeGreaterThan(3 * runs);
  }, 1_800_000);
});

it('a store beside tohost is a plain one, and one to it ends a compiled loop', () => {
  const text =
    'la s0, tohost\nloop: addi a0, a0, 1\nsw a0, -4(s0)\nsw a0, 4(s0)\nsrli t0, a0, 18\nslli t0, t0, 1\nsub t1, s0, t0\nsub t1, t1, t0\nsw t0, 4(t1)\nj loop\n.data\n.word 0, 0, 0, 0\ntohost: .word 0, 0, 0\n';
  const { stop, a0, machine } = runProgram(text, { cycles: 1e7 });
  expect([stop, a0, machine.exitCode, machine.bus.accesses < 10, machine.jit.compiledRegions]).toEqual([
    'exit',
    1 << 18,
    1,
    true,
    1,
  ]);
});

it('a fault in compiled code knows the instruction before it', () => {
  const text =
    'li a7, 1\nli s0, 0x10000000\nli s1, 0x10400000\nloop: addi s0, s0, 64\nbne s0, s1, load\nnop\nload: lw t0, 0(s0)\nbnez a7, loop\necall';
  const [slow, fast] = ['interpreter', 'jit'].map((engine) => machineFor(imageOf(loadProgram(text)), { engine }));
  expect([slow.run(1e7), fast.run(1e7)]).toEqual(['fault', 'fault']);
  expect(wholeState(fast)).toEqual(wholeState(slow));
});

it("recursion may be deeper than the host's stack", () => {
  const text =
    'li sp, 0x1000000\nli a0, 300000\njal down\nli a0, 300000\njal down\nj .\ndown: addi sp, sp, -4\nsw ra, 0(sp)\naddi a0, a0, -1\nbeqz a0, up\njal down\nup: lw ra, 0(sp)\naddi sp, sp, 4\naddi a1, a1, 1\nret';
  const machine = machineFor(imageOf(loadProgram(text)), { engine: 'jit' });
  // The first descent leaves compiled code at each new page.
  expect([machine.run(1e8), machine.hart.registers[11]]).toEqual(['halted', 600_000]);
});

it('code that is written again is compiled again', () => {
  const text =
    'li s0, 3\nla s2, add\nagain: li s1, 500\nloop: jalr s2\naddi s1, s1, -1\nbnez s1, loop\nlw t0, 0(s2)\nli t1, 0x100000\nadd t0, t0, t1\nsw t0, 0(s2)\naddi s0, s0, -1\nbnez s0, again\nj .\nadd: addi a0, a0, 1\nret';
  expect(runProgram(text, { board: 'virt', engine: 'jit' }).a0).toBe(500 * (1 + 2 + 3));
});

it('a compiled load obeys a PMP entry that is set later', () => {
  const text =
    'la t0, done\ncsrw mtvec, t0\nli s0, 0x80100000\nli s1, 2\nagain: li s2, 500\nloop: lw t0, 0(s0)\naddi a0, a0, 1\naddi s2, s2, -1\nbnez s2, loop\nsrli t0, s0, 2\ncsrw pmpaddr0, t0\nli t0, 0x90\ncsrw pmpcfg0, t0\naddi s1, s1, -1\nbnez s1, again\ndone: j done';
  expect(runProgram(text, { board: 'virt', engine: 'jit' }).a0).toBe(500);
});
