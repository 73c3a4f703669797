import { describe, expect, it } from 'vitest';
import { KERNELS, readKernel, scoreKernel } from '../bench/c-mistakes.mjs';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { lacks } from '../support/tools';
import { buildKernel, GCC } from '../support/virt';

// These get a true finding, but not their line.
const ONLY_VAGUE = ['yield-in-handler'];

describe.skipIf(lacks(GCC, 'clang'))('a mistake that is planted in a C kernel', () => {
  it.each(KERNELS.map(readKernel))('is explained: $name', { timeout: 180_000 }, async (kernel) => {
    const { sound, mistakes } = await scoreKernel(kernel, folderWith());
    expect(sound.report.findings).toEqual([]);
    expect(mistakes.map(({ mistake, verdict }) => [mistake.name, verdict])).toEqual(
      kernel.mistakes.map(({ name }) => [name, ONLY_VAGUE.includes(name) ? 'vague' : 'explained']),
    );
  });
});

const run = (text, { level = '-O2', cycles = 5_000_000, keys = '' } = {}) => {
  const elf = buildKernel(`#include "board.h"\n${text}`, { flags: [level, '-g'] });
  return JSON.parse(rvlab(['run', elf, '--json', '--max-cycles', String(cycles), '--keys', keys]).stdout);
};
const lineOf = (text, mark = '//!') => text.slice(0, text.indexOf(mark)).split('\n').length + 1;

const KEYS = (threshold, completed) => `
  struct context saved;
  volatile int keys;
  struct context *handle(struct context *context) {
    unsigned source = CLAIM; //claim
    keys += UART(0) != 0;
    CLAIM = ${completed};
    return context;
  }
  int main(void) {
    WRITE(mscratch, &saved);
    WRITE(mtvec, trap_entry);
    UART(1) = 1;
    WORD(0x0c000028) = 2;
    WORD(0x0c002000) = 1 << 10;
    WORD(0x0c200000) = ${threshold}; //threshold
    SET(mie, 0x800);
    SET(mstatus, 8);
    for (volatile int i = 0; i < 20000; i++) {}
  }`;

describe.skipIf(lacks(GCC))('a short run that powers off', () => {
  it.each([
    [KEYS(2, 'source'), '//threshold'],
    [KEYS(1, '0'), '//claim'],
  ])('is told why its keys were never taken (%#)', (text, mark) =>
    expect(run(text, { keys: 'abc' }).findings).toMatchObject([
      { code: 'interrupt-blocked', line: lineOf(text, mark) },
    ]),
  );

  it('gets no finding if they were', () => expect(run(KEYS(1, 'source'), { keys: 'abc' }).findings).toEqual([]));
});

describe.skipIf(lacks(GCC))('a sound kernel gets no finding', () => {
  it('if it steps over an illegal instruction of two bytes', () => {
    const report = run(`
      struct context saved;
      struct context *handle(struct context *context) {
        context->x[0] += 2;
        return context;
      }
      int main(void) {
        WRITE(mscratch, &saved);
        WRITE(mtvec, trap_entry);
        asm volatile(".2byte 0");
        print("back");
      }`);
    expect(report).toMatchObject({ display: 'back', findings: [] });
  });

  it('if two threads hold a spin lock in turn, each for many ticks', { timeout: 60_000 }, () => {
    const report = run(
      `
      struct context threads[2];
      unsigned stacks[2][256];
      int lock;
      static void delay(volatile int rounds) { while (rounds--) {} }
      #define THREAD(name, held, free) void name(void) { for (;;) { \\
        while (__sync_lock_test_and_set(&lock, 1)) {} \\
        UART(0) = #name[0]; delay(held); __sync_lock_release(&lock); delay(free); } }
      THREAD(a, 1500000, 250000)
      THREAD(b, 500000, 500000)
      struct context *handle(struct context *context) {
        MTIMECMP = MTIME + 10000;
        return context == threads ? threads + 1 : threads;
      }
      int main(void) {
        for (int i = 0; i < 2; i++) threads[i].x[0] = (unsigned)(i ? b : a), threads[i].x[2] = (unsigned)(stacks[i] + 256);
        WRITE(mtvec, trap_entry);
        MTIMECMP = MTIME + 10000;
        SET(mie, 0x80);
        SET(mstatus, 0x1880);
        resume(threads);
      }`,
      { cycles: 70_000_000 },
    );
    expect(report).toMatchObject({ display: expect.stringMatching(/^abab/), findings: [] });
  });
});
