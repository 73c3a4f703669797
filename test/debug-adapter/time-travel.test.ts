import { describe, expect, it } from 'vitest';
import { debugOs, debugTask } from '../support/debug-session';
import { lineOf } from '../support/files';
import { kernelText } from '../support/kernels';

const COUNT = 'li t0, 0\nloop:\naddi t0, t0, 1\nsw t0, 0x100(zero)\nj loop';

describe('Step Back', () => {
  it('undoes one line at a time, and ends at the start', async () => {
    const session = await debugOs(COUNT);
    expect(
      await session.transcript(
        'next',
        'next',
        'next',
        'next',
        'stepBack',
        'stepBack',
        'stepBack',
        'stepBack',
        'stepBack',
      ),
    ).toEqual([
      'next -> step os.s:3',
      'next -> step os.s:4',
      'next -> step os.s:5',
      'next -> step os.s:3',
      'stepBack -> step os.s:5',
      'stepBack -> step os.s:4',
      'stepBack -> step os.s:3',
      'stepBack -> step os.s:1',
      'stepBack -> entry os.s:1',
    ]);
    expect([await session.value('cycles'), await session.value('[0x100],d')]).toEqual(['0', '0']);
  });

  it('goes from a handler back to the instruction that was interrupted', async () => {
    const session = await debugTask('processswitch', undefined, { fibonacci: 'a: j a' });
    await session.catch('timer');
    await session.go('continue');
    expect([await session.go('stepBack'), await session.value('mode')]).toEqual(['step fibonacci.s:1', 'user']);
    expect((await session.variables('Devices'))['timer interrupt']).toBe('pending, and about to be taken');
  });

  it('leaves a fault behind, so that the run can go on', async () => {
    const session = await debugOs('li t0, 64\njr t0\na: j a');
    expect(await session.transcript('continue', 'stepBack')).toEqual([
      'continue -> exception os.s:2',
      'stepBack -> step os.s:2',
    ]);
    await session.set(['Registers'], 't0', 'a');
    expect(await session.go('continue')).toBe('halted os.s:3');
  });
});

describe('Reverse Continue', () => {
  it('finds a breakpoint of each kind, millions of cycles back', { tags: 'long' }, async () => {
    const os = `la t0, handler\ncsrw mtvec, t0\nli s1, 5\nsw s1, 64(zero)\nmark: ecall\nnop\nli t1, 1500000\nloop: addi t1, t1, -1\nbnez t1, loop\nend: j end
      handler: csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret`;
    const session = await debugOs(os, { speed: 'max' });
    await session.go('continue');
    await session.breakAt('os.s', { line: 9, condition: 't1 == 700000' });
    await session.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference: '0x18', offset: 4 }] });
    await session.catch('ecall');
    await session.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'mark-4' }] });
    await session.ask('setDataBreakpoints', { breakpoints: [{ dataId: '0x40:4' }, { dataId: 'mtvec' }] });
    const stops = [
      'breakpoint os.s:9',
      'instruction breakpoint os.s:6',
      'exception os.s:11',
      'data breakpoint os.s:5',
      'function breakpoint os.s:4',
      'data breakpoint os.s:3',
    ];
    for (const stop of [...stops, 'entry os.s:1']) expect(await session.go('reverseContinue')).toBe(stop);
    for (const stop of [...stops.toReversed(), 'halted os.s:10']) expect(await session.go('continue')).toBe(stop);
  });

  it('keeps the number of each hit', async () => {
    const session = await debugOs(COUNT);
    await session.breakAt('os.s', { line: 4, hitCondition: '%3' });
    const values = [];
    for (const command of ['continue', 'continue', 'continue', 'reverseContinue', 'reverseContinue', 'continue']) {
      await session.go(command);
      values.push(await session.value('t0,d'));
    }
    expect(values).toEqual(['3', '6', '9', '6', '3', '6']);
  });

  it('can be paused', async () => {
    const session = await debugOs(COUNT, { speed: 'max' });
    await session.ask('continue');
    await session.until(() => session.bodies('rvlab/status').at(-1).cycle > 50_000_000, true);
    await session.go('pause');
    await session.breakAt('os.s', { line: 3, condition: 't0 < 0' });
    await session.ask('reverseContinue');
    expect(await session.go('pause')).toMatch(/^pause/);
    expect(await session.value('t0 - [0x100] <= 1 && t0 > 0,d')).toBe('1');
  });
});

describe('the recorded future', () => {
  const SHOW = lineOf(kernelText('interrupts'), 'sb t1, 0(t0)');
  const KERNEL = 'programs/public/os/interrupts.s';
  const displayText = async (session) => (await session.variables('Devices'))['display text'];

  async function beforeTheSecondKeyIsShown() {
    const session = await debugTask('interrupts');
    await session.breakAt(KERNEL, SHOW);
    for (const key of 'abc') {
      await session.value(`type ${key}`, 'repl');
      await session.go('continue');
    }
    expect(await displayText(session)).toBe('"ab"');
    await session.go('reverseContinue');
    await session.go('stepBack');
    expect([await displayText(session), session.bodies('rvlab/displayReset').at(-1)]).toEqual(['"a"', { text: 'a' }]);
    await session.breakAt(KERNEL);
    return session;
  }

  async function shownLater(session) {
    await session.ask('continue');
    await session.until(() => session.bodies('rvlab/status').at(-1).cycle > 20_000, true);
    await session.go('pause');
    return displayText(session);
  }

  it('replays its keys', async () => {
    expect(await shownLater(await beforeTheSecondKeyIsShown())).toBe('"abc"');
  });

  it('gives way to a new key', async () => {
    const session = await beforeTheSecondKeyIsShown();
    await session.value('type X', 'repl');
    expect(await shownLater(session)).toBe('"abX"');
  });

  it('gives way to an edit, which is then part of it', async () => {
    const session = await beforeTheSecondKeyIsShown();
    await session.set(['Registers'], 't1', "'E'");
    expect(await shownLater(session)).toBe('"aE"');
    await session.go('reverseContinue');
    expect(await shownLater(session)).toBe('"aE"');
  });

  it('can be entered at any cycle, and shows on the timeline', async () => {
    const session = await beforeTheSecondKeyIsShown();
    const { marks } = await session.ask('rvlab/timeline', { from: 0, to: 9000, columns: 900 });
    const keys = marks.filter(({ kind }) => kind === 'key');
    expect(keys.map(({ label, cycle }) => `${label} ${cycle}`)).toEqual(["'a' 1400", "'b' 2800", "'c' 4200"]);
    await session.go('rvlab/travel', { cycle: 4200 });
    expect([await session.value('[keyboard_data],c'), await displayText(session)]).toEqual(["'c'", '"ab"']);
  });
});
