import { describe, expect, it } from 'vitest';
import { debugOs, debugTask } from '../support/debug-session';
import { mutate } from '../support/kernels';

const look = (session, query = {}) => session.ask('rvlab/machine', { address: 0, words: 8, ...query });
const blockOf = ({ interrupts }, name) =>
  interrupts.find((path) => path.name === name).stages.find(({ state }) => state === 'blocking')?.name;

async function runTo(session, cycle) {
  await session.catch();
  await session.ask('continue');
  await session.until(() => session.bodies('rvlab/status').at(-1).cycle > cycle, true);
  await session.go('pause');
  await session.go('rvlab/travel', { cycle });
}

describe('the state for the Machine view', () => {
  it('labels the words of control blocks, from the moment at which they are saved', async () => {
    const session = await debugTask('processswitch');
    expect((await look(session, { address: 0x100 })).memory.labels).not.toContain('t0 of fibonacci');
    await runTo(session, 3000);
    const labelsAt = async (address) => (await look(session, { address })).memory.labels;
    expect(await labelsAt(0x100)).toEqual('pc ra sp gp tp t0 t1 t2'.split(' ').map((name) => `${name} of fibonacci`));
    expect(await labelsAt(0x210)).toContain('t0 of factorial');
  });

  it('keeps the labels of a control block while it is being filled', async () => {
    const session = await debugTask('processswitch');
    await session.ask('rvlab/toggleWatch', { address: 0x108 });
    do await session.go('continue');
    while (Number(await session.value('cycles,d')) < 1000);
    expect((await look(session, { address: 0x170 })).memory.labels).toContain('t5 of fibonacci');
  });

  it('shows no key as waiting before it was typed', async () => {
    const session = await debugOs('a: addi t0, t0, 1\nj a');
    await session.go('next');
    await session.value('type ab', 'repl');
    const { keys } = await look(session);
    await session.go('stepBack');
    expect([keys, (await look(session)).keys]).toEqual(['ab', '']);
  });

  it('shows the registers of the selected process', async () => {
    const session = await debugTask('processswitch');
    await runTo(session, 800);
    const [{ id: frameId }] = await session.frames(1);
    const [running, waiting] = [await look(session), await look(session, { frameId })];
    expect([running.owner, running.isWaiting, waiting.owner, waiting.isWaiting]).toEqual([
      'factorial',
      false,
      'fibonacci',
      true,
    ]);
    expect(waiting.registers).not.toEqual(running.registers);
  });

  it.each(['systemcalls', 'polling', 'processswitch'])('shows nothing as blocked in the sound %s', async (task) => {
    const session = await debugTask(task);
    for (let steps = 0; steps < 12; steps++) await session.go('stepIn');
    const state = await look(session);
    expect(state.interrupts.flatMap(({ stages }) => stages.map((stage) => stage.state))).toContain('holding');
    expect([blockOf(state, 'timer'), blockOf(state, 'external')]).toEqual([undefined, undefined]);
  });

  it('shows where an interrupt is blocked', async () => {
    const session = await debugTask('processswitch', mutate('processswitch', 'csrw mie, t0'));
    await runTo(session, 2000);
    expect(blockOf(await look(session), 'timer')).toBe('mie.MTIE');
  });

  it('goes to an expression, wraps at the end of memory, and says what is wrong with a bad one', async () => {
    const session = await debugOs('li t0, 7\nsw t0, 0(zero)\nli sp, -4\na: j a');
    await session.go('continue');
    expect((await look(session, { expression: 'sp' })).memory).toMatchObject({
      address: 0xfffffff0,
      target: 0xfffffffc,
      words: [0, 0, 0, 0, 7, 0, 0, 0],
    });
    expect((await look(session, { expression: 'nowhere' })).memory.error).toContain('nowhere');
  });

  it('takes no key from the keyboard by looking at its port', async () => {
    const session = await debugOs('a: addi t0, t0, 1\nj a', { keys: 'k' });
    await runTo(session, 1500);
    const before = await look(session, { expression: 'keyboard_ready' });
    expect([
      before.memory.words.slice((before.memory.target % 16) / 4).slice(0, 2),
      await look(session, { expression: 'keyboard_ready' }),
    ]).toEqual([[1, 107], before]);
  });

  it('takes edits and data breakpoints, and names what the last step wrote', async () => {
    const session = await debugOs('nop\nsw t0, 0x40(zero)\nsw t0, 0x44(zero)\na: j a');
    await session.ask('rvlab/assign', { expression: 't0', value: '65' });
    await session.ask('rvlab/assign', { expression: 'mode', value: 'user' });
    await session.ask('rvlab/toggleWatch', { address: 0x40 });
    expect(await session.go('continue')).toBe('data breakpoint os.s:3');
    expect(await look(session, { address: 0x40, words: 2 })).toMatchObject({
      written: ['[0x40]'],
      watched: [0x40],
      mode: 'user',
      memory: { words: [65, 0] },
    });
  });
});
