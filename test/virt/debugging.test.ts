import { describe, expect, it } from 'vitest';
import { lacks } from '../support/tools';
import { buildKernel, debugKernel, GCC } from '../support/virt';

const namesOf = async (session) => (await session.ask('threads')).threads.map(({ name }) => name);
const functionsOf = async (session, id) =>
  (await session.frames(id)).map(({ name }) => name.replace(/ in cycle.*/, ''));

describe.skipIf(lacks(GCC))('on the virt board', () => {
  it.each([
    ['virt', '-O0'],
    ['virt', '-O2'],
    ['course', '-O0'],
  ])('threads that switch by ret have their own stacks (%s board, %s)', async (board, level) => {
    const flags = ['-g', level, '-fno-optimize-sibling-calls', ...(board === 'course' ? ['-march=rv32im_zicsr'] : [])];
    const session = await debugKernel(buildKernel('cooperative', { flags }), [], { stopOnEntry: true, board });
    await session.stop();
    await session.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'yield', hitCondition: '4' }] });
    await session.go('continue');
    expect(await namesOf(session)).toEqual(['kernel', 'first', 'second']);
    expect([await functionsOf(session, 1), await functionsOf(session, 2), await functionsOf(session, 3)]).toEqual([
      ['switch_to', 'main', '_start'],
      ['switch_to', 'yield', 'count', 'first'],
      ['yield', 'count', 'second'],
    ]);
    session.frameId = (await session.frames(2))[2].id;
    expect(await session.variables('Locals')).toMatchObject({
      name: expect.stringContaining('"first "'),
      number: '11',
    });
    await session.ask('setFunctionBreakpoints', { breakpoints: [] });
    await session.go('stepOut');
    expect([session.threadId, await functionsOf(session)]).toEqual([3, ['count', 'second']]);
    const { lanes } = await session.ask('rvlab/timeline', { from: 0, to: 1e5, columns: 500 });
    expect(lanes.map(({ name }) => name)).toEqual(['kernel', 'first', 'second']);
  });

  it('why finds the mret that has written mstatus long ago', async () => {
    const text = `#include "board.h"
      void arrived(void) {}
      void task(void) { for (volatile int i = 0; i < 500000; i++) {} arrived(); }
      int main(void) { SET(mstatus, 0x1880); WRITE(mepc, task);
        asm volatile("mret"); }`;
    const session = await debugKernel(buildKernel(text), ['arrived'], { board: 'virt' });
    await session.stop();
    expect(await session.value('why mstatus', 'repl')).toMatch(/kernel\.c:5, cycle [1-9]/);
  });

  it('preempted threads of machine mode are told apart, and their variables can be seen from the handler', async () => {
    const session = await debugKernel(buildKernel('lock'), [], { stopOnEntry: true });
    await session.stop();
    await session.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'handle', condition: 'turn == 7' }] });
    await session.go('continue');
    expect(await namesOf(session)).toEqual(['worker', 'worker #2', 'worker #3']);
    expect((await functionsOf(session)).slice(0, 3)).toEqual(['handle', 'trap_entry', 'trap: timer interrupt']);
    for (const id of [1, 2, 3]) {
      session.frameId = (await session.frames(id)).at(-1).id;
      expect(await session.value('number')).toBe(String(id - 1));
    }
    expect(await session.variables('Devices')).toMatchObject({
      'timer interrupt': 'pending, but mstatus.MIE is 0 in machine mode',
    });
    await session.ask('setFunctionBreakpoints', { breakpoints: [] });
    expect(await session.go('continue')).toMatch(/^exit /);
  });

  it('a step goes over a sleep and back, and keys wake the kernel', async () => {
    const session = await debugKernel(buildKernel('timer'), ['on_timer']);
    await session.stop();
    const cycles = Number(await session.value('cycles'));
    expect(cycles).toBeGreaterThan(2_000_000);
    await session.go('continue');
    await session.go('reverseContinue');
    expect([await session.value('cycles'), await session.value('ticks')]).toEqual([String(cycles), '0']);
    while ((await session.value('pc,i')) !== 'wfi') await session.go('stepBack', { granularity: 'instruction' });
    expect(Number(await session.value('cycles'))).toBeLessThan(1000);
    await session.go('next');
    expect(Number(await session.value('cycles'))).toBeGreaterThan(2_000_000);

    const shell = await debugKernel(buildKernel('uart'));
    await shell.value('abc', 'repl');
    await shell.stop();
    expect(shell.output('stdout')).toBe('ABC\n00000003 ');
  });

  it('disassembles instructions of both sizes, backwards too', async () => {
    const session = await debugKernel(buildKernel('lock'), ['add']);
    await session.stop();
    const [{ instructionPointerReference: memoryReference }] = await session.frames();
    const { instructions } = await session.ask('disassemble', {
      memoryReference,
      instructionOffset: -50,
      instructionCount: 60,
    });
    expect(instructions[50].address).toBe(memoryReference);
    for (const [index, { address, instructionBytes }] of instructions.slice(0, -1).entries())
      expect(Number(address) + instructionBytes.length / 2).toBe(Number(instructions[index + 1].address));
    expect(instructions.map(({ instruction }) => instruction.split(' ')[0])).toEqual(
      expect.arrayContaining(['c.swsp', 'amoswap.w.aq']),
    );
  });

  it('a breakpoint stays on code that is written again', async () => {
    const session = await debugKernel(buildKernel('written-code'), ['main']);
    await session.stop();
    const instructionReference = (await session.value('&code')).split(' ')[0];
    await session.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference, condition: 'a0 == 0' }] });
    const seen = [];
    for (const command of ['continue', 'continue', 'continue', 'reverseContinue']) {
      await session.go(command);
      seen.push(await session.value('pc,i'));
    }
    expect(seen).toEqual([1, 2, 3, 2].map((amount) => `addi a0, a0, ${amount}`));
  });
});
