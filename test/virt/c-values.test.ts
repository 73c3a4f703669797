import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { lacks } from '../support/tools';
import { buildKernel, debugKernel, GCC, GDB, KERNELS } from '../support/virt';
import { bothViews } from './compare-with-gdb';

const SOURCE = join(KERNELS, 'values.c');
const line = (fragment) => lineOf(readFileSync(SOURCE, 'utf8'), fragment);

const EXPRESSIONS = [
  ...[
    'table[1].pid',
    'table[0].next->state',
    '*table[0].name',
    '&table[2]',
    '&table[2] - table',
    '(table + 1)->name[1]',
  ],
  ...[
    'sizeof(struct process)',
    'sizeof grid[0]',
    '(char)-1',
    '(signed char)200',
    '(unsigned)-1 / 2',
    '-1 < 1u',
    '1 << 4 | 3 & 1',
  ],
  ...[
    '((struct process *)table)->nice * 2',
    '*(int *)&table[0].bytes',
    '(pid_t)65537',
    'table[0].time / 1000',
    'READY + 1',
  ],
  ...[
    'counter > 40 && !flag ? 1 : grid[1][0]',
    'ratio * 2',
    "motto[0] == 's'",
    '0x80000000 > 0',
    'mode % 4',
    '(enum state)5',
  ],
].map((expression) => (/[a-z]{4}|READY/.test(expression) ? expression : `${expression} + 0 * mode`));

describe.skipIf(lacks(GCC, 'clang', GDB))('the debugger sees what GDB sees', () => {
  it.each([
    ['gcc', '-O0', '-gdwarf-5'],
    ['gcc', '-O2', '-gdwarf-5'],
    ['gcc', '-Os', '-gdwarf-4', '-fasynchronous-unwind-tables'],
    ['clang', '-O0', '-gdwarf-4'],
    ['clang', '-O2', '-gdwarf-5', '-ffunction-sections'],
  ])('in code of %s %s %s', async (compiler, ...flags) => {
    const elf = buildKernel('values', { compiler, flags });
    const session = await debugKernel(elf, ['look']);
    await session.stop();
    const isPlain = flags[0] === '-O0';
    // At the very first instruction of this function, GDB finds no lines in GCC's optimised code.
    const [breakpoint, step] = isPlain ? ['break look', []] : ['break *look', ['stepi']];
    const stepLikewise = () => isPlain || session.go('next', { granularity: 'instruction' });
    await stepLikewise();
    const first = await bothViews(session, elf, [breakpoint, 'continue', ...step], {
      scopes: ['Locals', 'Globals'],
      expressions: isPlain ? EXPRESSIONS : [],
    });
    // Clang has these in registers that the call may overwrite, and GDB shows whatever those hold.
    const sound = (texts) =>
      compiler === 'clang' && !isPlain
        ? texts.map((text) => text.replace(/^(depth|letter) = .*/, '$1 = optimised out'))
        : texts;
    expect(first.ours).toEqual(sound(first.theirs));
    expect(first.ours).toEqual(
      expect.arrayContaining([`scaled:${line('look(&counter)')}`, 'table[0].nice = -3', 'visits = 2']),
    );
    await session.go('continue');
    await stepLikewise();
    const second = await bothViews(session, elf, [breakpoint, 'continue', 'continue', ...step]);
    expect(second.ours).toEqual(sound(second.theirs));
  });
});

describe.skipIf(lacks(GCC))('C in the debugger', () => {
  async function stoppedIn(name, options) {
    const session = await debugKernel(buildKernel('values', options), [name]);
    await session.stop();
    return session;
  }

  it('shows each kind of value with its type', async () => {
    const session = await stoppedIn('visit');
    expect(await session.variables('Locals')).toMatchObject({
      p: expect.stringMatching(/^0x8\w+ <table>$/),
      depth: '1',
      visits: '0',
    });
    expect(await session.variables('Locals', 'p')).toMatchObject({
      state: 'READY',
      name: '"init"',
      priority: '17',
      time: '-5000000000',
    });
    expect(await session.variables('Globals')).toMatchObject({
      grid: '{{1, -2, 3}, {4, 5, -6}}',
      motto: expect.stringMatching(/^0x8\w+ "say \\"hi\\"\\n"$/),
      ratio: '1.5',
    });
    expect(Object.keys(await session.variables('Globals', 'big'))).toEqual(['[0..99]', '[100..199]', '[200..299]']);
    const typeOf = async (expression) => (await session.ask('evaluate', { expression, frameId: session.frameId })).type;
    const types = {
      'p->start': 'int (*)(int)',
      '&grid[0]': 'short int (*)[3]',
      motto: 'const char *',
      'p->nice': 'int : 4',
      table: 'struct process [3]',
    };
    for (const [expression, type] of Object.entries(types)) expect(await typeOf(expression)).toBe(type);
    expect([
      await session.value('mode'),
      await session.value('$mode + 0 * mode'),
      await session.value('p->time,x'),
    ]).toEqual(['9', '3', '0xfffffffed5fa0e00']);
    expect(await session.value('*p->next->next')).toBe('<no memory there>');
    await expect(session.value('p->nxt')).rejects.toThrow("has no member 'nxt'. Did you mean 'next'?");
    await expect(session.value('dept')).rejects.toThrow("Did you mean 'depth'?");
  });

  it('changes values, also in a caller, and refuses what does not fit', async () => {
    const session = await stoppedIn('look');
    session.frameId = (await session.frames())[3].id;
    expect(await session.set(['Locals', 'pair'], 'low', 'counter + 1000')).toBe('1041');
    expect(await session.set(['Locals', 'p'], 'priority', '3')).toBe('3');
    expect(await session.set(['Locals', 'p'], 'state', 'DEAD')).toBe('DEAD');
    expect(await session.set(['Locals', 'p'], 'name', '"boot"')).toBe('"boot"');
    await expect(session.set(['Locals', 'p'], 'priority', '32')).rejects.toThrow('does not fit in 5 bits');
    await expect(session.set(['Locals', 'p'], 'name', '"too long"')).rejects.toThrow('room for 7 characters');
    expect(await session.variables('Locals', 'p')).toMatchObject({ ready: '1', nice: '-3', name: '"boot"' });
    await session.ask('setFunctionBreakpoints', { breakpoints: [] });
    await session.go('continue');
    expect(session.output('stdout')).toBe(`${(0xffffef23 + (1041 - 42) - (17 - 3)).toString(16)} `);
  });

  it('stops at conditions and data in C, in both directions', async () => {
    const session = await stoppedIn('main');
    await session.breakAt(
      SOURCE,
      { line: line('visits++'), condition: 'p->state == DEAD && depth == 0' },
      { line: line('if (depth'), logMessage: '{p->name} {pair}' },
    );
    await session.go('continue');
    expect([await session.value('p->pid'), session.output('console')]).toEqual(['2', '"init" {low = 42, high = 1}\n']);
    await session.breakAt(SOURCE);
    const { dataId, description } = await session.ask('dataBreakpointInfo', {
      name: 'big[299]',
      frameId: session.frameId,
    });
    await session.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    await session.go('continue');
    expect([description, session.lastStop.text]).toEqual([
      'big[299]',
      `big[299] was written at values.c:${line('big[299] = 7')}: 0x0 → 0x7`,
    ]);
    expect(await session.value('why counter', 'repl')).toContain(`values.c:${line('counter++')}`);
    expect(await session.go('reverseContinue')).toBe(`function breakpoint values.c:${line('volatile int first')}`);
    expect(await session.value('counter')).toBe('41');
  });

  it('steps into, over and out of inlined functions', async () => {
    const session = await debugKernel(buildKernel('values'), [], { stopOnEntry: true });
    await session.stop();
    await session.breakAt(SOURCE, line('return scaled'));
    await session.go('continue');
    const steps = await session.transcript('stepIn', 'next', 'stepIn', 'stepOut', 'stepOut', 'reverseContinue', 'next');
    const lines = [
      'int product',
      'look(&counter)',
      'asm volatile("nop"',
      'return product',
      'return scaled',
      'return scaled',
      'return scaled',
    ].map(line);
    expect(steps.map((step) => Number(step.split(':')[1]))).toEqual(lines.with(-1, lines.at(-1) + 1));
  });

  it('keeps the meaning of names on the course board, and has C beside them', async () => {
    const session = await stoppedIn('look', { flags: ['-g', '-march=rv32im_zicsr'] });
    expect(await session.value('counter')).toMatch(/^0x8\w{7} → 41$/);
    expect([
      await session.value('[counter] + 1'),
      await session.value('::counter + 1'),
      await session.value('table[1].pid'),
    ]).toEqual(['0x0000002a (42)', '42', '2']);
    expect(await session.value('kept')).toBe('<not stored yet>');
    expect((await session.stack()).map((frame) => frame.split(' ')[0])).toEqual([
      'look',
      'scaled',
      'visit',
      'visit',
      'main',
      '_start',
    ]);
  });
});
