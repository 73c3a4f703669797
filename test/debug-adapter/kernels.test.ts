import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { debugOs, debugTask } from '../support/debug-session';
import { lineOf } from '../support/files';
import { kernelText } from '../support/kernels';

const USER = 'programs/public/user_programs/';
const SLOW_CALL = `main: li s0, 7
  jal ra, outer
  nop
end: j end
outer: mv s1, ra
  jal ra, inner
  jr s1
inner: li t0, 2000
wait: addi t0, t0, -1; bnez t0, wait
  ret`;

describe('steps among interrupts', () => {
  it('stay in their process, over a call that takes many turns', async () => {
    const session = await debugTask('processswitch', undefined, { fibonacci: SLOW_CALL, factorial: SLOW_CALL });
    expect(await session.transcript('stepOut', 'next', 'next')).toEqual([
      'stepOut -> step fibonacci.s:1',
      'next -> step fibonacci.s:2',
      'next -> step fibonacci.s:3',
    ]);
    expect(await session.value('cycles > 10000,d')).toBe('1');
  });

  it('stay in their clone, although the others run the same lines', async () => {
    const session = await debugTask('cloning');
    await session.breakAt(`${USER}selfcloning.s`, { line: 15, condition: 's0 == 0x1000c' });
    await session.go('continue');
    await session.breakAt(`${USER}selfcloning.s`);
    for (let steps = 0; steps < 250; steps++) await session.go('next');
    expect([session.threadId, await session.value('s0,x'), await session.value('s1,d')]).toEqual([3, '0x1000c', '84']);
  });

  it('enter the handler only with Step Into, and leave it after its mret', async () => {
    const session = await debugTask('processswitch', undefined, { fibonacci: 'a: nop\nj a' });
    await session.catch('timer');
    await session.transcript('continue', 'stepBack');
    await session.catch();
    const handler = lineOf(kernelText('processswitch'), 'handler:') + 1;
    expect(await session.transcript('stepIn', 'stepOut')).toEqual([
      `stepIn -> step processswitch.s:${handler}`,
      'stepOut -> step factorial.s:3',
    ]);
    expect(await session.go('next', { threadId: 1 })).toBe('step fibonacci.s:1');
  });

  it('can jump to the cursor', async () => {
    const session = await debugOs('li t0, 1\nli t0, 2\n# here\na: j a');
    const { targets } = await session.ask('gotoTargets', { source: { path: join(session.folder, 'os.s') }, line: 3 });
    expect([await session.go('goto', { targetId: targets[0].id }), await session.value('cycles')]).toEqual([
      'goto os.s:4',
      '0',
    ]);
  });
});

describe('the call stack', () => {
  it('goes on below a trap, with the registers as they were', async () => {
    const session = await debugTask('processswitch', kernelText('processswitch-stack'), { fibonacci: SLOW_CALL });
    const line = (fragment) => lineOf(kernelText('processswitch-stack'), fragment);
    await session.breakAt('programs/public/os/processswitch.s', line('csrwi mip'));
    await session.go('continue');
    expect(await session.stack()).toEqual([
      `rearm processswitch.s:${line('csrwi mip')}`,
      `handler processswitch.s:${line('jal ra, rearm')}`,
      'trap: timer interrupt in cycle 214',
      'inner fibonacci.s:9',
      'outer fibonacci.s:6',
      'main fibonacci.s:2',
    ]);
    const frames = await session.frames();
    expect([frames[2].presentationHint, await session.value('sp,x')]).toEqual(['label', '0x380']);
    session.frameId = frames[3].id;
    expect([await session.value('sp,x'), (await session.variables('Registers'))['ra (x1)']]).toEqual([
      '0x0',
      expect.stringContaining('<outer+8>'),
    ]);
  });
});

describe('threads', () => {
  it('are the processes, each where it stands and with its registers', async () => {
    const session = await debugTask('cloning');
    await session.breakAt(`${USER}selfcloning.s`, { line: 15, condition: 'cycles > 20000' });
    await session.go('continue');
    const { threads } = await session.ask('threads');
    expect(threads.slice(0, 2)).toEqual([
      { id: 1, name: 'selfcloning' },
      { id: 2, name: 'selfcloning #2' },
    ]);
    const ids = [];
    for (const { id } of threads) {
      const [frame] = await session.frames(id);
      session.frameId = frame.id;
      expect(frame.name).toBe('multiply › count');
      ids.push(Number(await session.value('(s0 - 0x10000) / 4,d')));
      expect((await session.variables('Machine')).pid).toBe(String(ids.at(-1)));
    }
    expect(ids.sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    await session.breakAt(`${USER}selfcloning.s`);
    await session.go('reverseContinue');
    expect((await session.ask('threads')).threads).toEqual([{ id: 1, name: 'cloning' }]);
  });
});

describe('memory and code', () => {
  const initial_memory = { '0x104': '0x4000000', '0xf00': '0x0a216948', '0xfffffffc': 7 };
  const debugMemory = () =>
    debugOs('start:\nli t0, 0xf00\nj start', {
      users: { job: 'nop' },
      config: { initial_memory, keyboard_delay: 1 },
      keys: 'k',
    });

  it('disassembles exactly what is asked for, in order, with source lines', async () => {
    const session = await debugMemory();
    const [{ instructionPointerReference }] = await session.frames();
    const { instructions } = await session.ask('disassemble', {
      memoryReference: instructionPointerReference,
      instructionOffset: -200,
      instructionCount: 400,
    });
    expect(instructions.map(({ address }) => Number(address))).toEqual(
      Array.from({ length: 400 }, (_, index) => 4 * (index - 200)),
    );
    expect(instructions.slice(199, 204)).toMatchObject([
      { presentationHint: 'invalid' },
      {
        instruction: 'lui t0, 0x1',
        instructionBytes: '000012b7',
        symbol: 'start',
        line: 2,
        location: { name: 'os.s' },
      },
      { instruction: 'addi t0, t0, -256', line: 2 },
      { instruction: 'jal zero, start', line: 3 },
      { presentationHint: 'invalid' },
    ]);
  });

  it('is read and written without consuming a key', async () => {
    const session = await debugMemory();
    const read = (memoryReference, count) => session.ask('readMemory', { memoryReference, count });
    await session.go('next');
    for (const { data } of [await read('0xffff0010', 5), await read('0xffff0010', 5)])
      expect([...Buffer.from(data, 'base64')]).toEqual([1, 0, 0, 0, 0x6b]);
    expect(await read('0xfffffffc', 8)).toEqual({ address: '0xfffffffc', data: 'BwAAAA==', unreadableBytes: 4 });
    await session.ask('writeMemory', {
      memoryReference: '0xf00',
      offset: 1,
      data: Buffer.from('o').toString('base64'),
    });
    expect(await session.value('t0,s')).toBe('"Ho!\\n"');
  });

  it('shows the regions in use, word by word', async () => {
    const session = await debugMemory();
    expect(await session.variables('Memory')).toEqual({
      '0x00000100': '32 words, to 0x17f',
      '0x00000f00': '32 words, to 0xf7f',
      '0xffffff80': '32 words, to 0xffffffff',
    });
    expect((await session.variables('Memory', '0x00000100'))['0x00000104']).toBe('0x04000000 (67108864) <job>');
    expect(await session.set(['Memory', '0x00000100'], '0x00000108', '9')).toBe('0x00000009 (9)');
  });

  it('is within reach of expressions, which take formats and complete', async () => {
    const session = await debugMemory();
    const expected = {
      '[sp-4]': '0x00000007 (7)',
      'half[0xf00],x': '0x6948',
      'byte[0xf01],c': "'i'",
      'string(0xf00 + 1)': '"i!\\n"',
      'mstatus.MPP': '0 (user)',
      '-1,u': '4294967295',
      '[0x104],i': 'addi zero, zero, 0',
    };
    for (const [expression, value] of Object.entries(expected))
      expect([expression, await session.value(expression)]).toEqual([expression, value]);
    const complete = async (text) =>
      (await session.ask('completions', { text, column: text.length + 1 })).targets.map(({ label }) => label);
    expect([await complete('1 + mep'), await complete('mstatus.MP'), await complete('[jo')]).toEqual([
      ['mepc'],
      ['mstatus.MPIE', 'mstatus.MPP'],
      ['job'],
    ]);
  });
});

it('single keys and the speed can be sent while running', async () => {
  const session = await debugTask('polling', undefined, {}, { speed: 3 });
  await session.ask('continue');
  await session.ask('rvlab/type', { text: 'k' });
  await session.ask('rvlab/setSpeed', { speed: 'max' });
  await session.until(() => session.output('stdout'), 'k');
  expect(session.bodies('rvlab/status').at(-1)).toMatchObject({ speed: 'max', mode: 'machine', running: true });
});
