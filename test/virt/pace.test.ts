import { describe, expect, it } from 'vitest';
import { lacks } from '../support/tools';
import { buildKernel, debugKernel, GCC, GDB, inGdb } from '../support/virt';

/** A second is a billion cycles, and `mtime` counts once in 100. */
const CYCLES_PER_MS = 1_000_000;
const SLEEP_MS = 400;

const SLEEPER = `void nap(void) {
  *(volatile unsigned long long *)0x2004000 = ${(SLEEP_MS * CYCLES_PER_MS) / 100};
  asm volatile("csrs mie, %0" : : "r"(0x80));
  asm volatile(".globl asleep\\nasleep: wfi");
}
int main(void) {
  nap();
  return 0;
}
`;

// A slow host only takes longer, so nothing but a sleep that is cut short can break these bounds.
describe.skipIf(lacks(GCC))('a step through a sleep is no faster than real time', () => {
  it.each([
    ['next', 'main'],
    ['stepOut', 'nap'],
    ['stepIn', 'nap'],
  ])('with %s from %s', async (step, name) => {
    const session = await debugKernel(buildKernel(SLEEPER), [name]);
    await session.stop();
    await session.ask('setFunctionBreakpoints', { breakpoints: [] });
    for (let cycles = 0; cycles < SLEEP_MS * CYCLES_PER_MS;) {
      const [before, start] = [cycles, performance.now()];
      await session.go(step);
      const taken = performance.now() - start;
      cycles = Number(await session.value('cycles'));
      expect((cycles - before) / CYCLES_PER_MS).toBeLessThan(taken + 1);
    }
  });

  it.skipIf(lacks(GDB))("with GDB's stepi", () => {
    const clock = 'shell date +@%s%3N';
    const printed = inGdb(buildKernel(SLEEPER), [
      'break *asleep',
      'continue',
      clock,
      'stepi 2',
      clock,
      'monitor cycles',
    ]);
    const [start, end] = printed.match(/(?<=@)\d+/g).map(Number);
    expect(printed).toMatch(/\b400,000,\d{3} cycles/);
    expect(end - start).toBeGreaterThan(SLEEP_MS - 2);
  });
});
