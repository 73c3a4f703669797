import { describe, expect, it } from 'vitest';
import { debugConfig, debugOs } from '../support/debug-session';
import { lineOf, sampleConfig, sampleProgram } from '../support/files';
import { sampleText } from '../support/machines';

const CALLS = `li a0, 2
  jal ra, down
  li a1, 1
halt: j halt

# Calls itself a0 times.
down:
  beqz a0, done
  addi a0, a0, -1
  addi sp, sp, -4; sw ra, 0(sp)
  jal ra, down
  lw ra, 0(sp); addi sp, sp, 4
done:
  ret
`;

describe('a step', () => {
  it('is one source line, however many instructions that is', async () => {
    const session = await debugOs(CALLS);
    expect(await session.go('stepIn')).toBe('step os.s:2');
    expect(await session.value('cycles')).toBe('2');
    expect(await session.transcript('stepIn', 'next', 'next', 'next')).toEqual([
      'stepIn -> step os.s:8',
      'next -> step os.s:9',
      'next -> step os.s:10',
      'next -> step os.s:11',
    ]);
  });

  it('is one instruction if asked', async () => {
    const session = await debugOs(CALLS);
    expect(await session.go('next', { granularity: 'instruction' })).toBe('step os.s:1');
    expect(await session.value('cycles')).toBe('1');
  });

  it('goes over and out of recursive calls at its own depth', async () => {
    const session = await debugOs(CALLS);
    await session.breakAt('os.s', 11);
    await session.go('continue');
    await session.breakAt('os.s');
    expect(await session.go('next')).toBe('step os.s:12');
    expect(await session.value('sp')).toBe('0xfffffffc (-4)');
    expect((await session.frames()).map(({ line }) => line)).toEqual([12, 2]);
    expect(await session.go('stepOut')).toBe('step os.s:3');
  });

  it('ends at a breakpoint on the way', async () => {
    const session = await debugOs(CALLS);
    await session.breakAt('os.s', 14);
    expect(await session.transcript('next', 'next')).toEqual(['next -> step os.s:2', 'next -> breakpoint os.s:14']);
  });

  it('goes over, into and out of a system call', async () => {
    const os = sampleText('os/systemcalls');
    const session = await debugOs(os, { users: { user_systemcalls: 'ecall\necall\na: j a' } });
    expect(await session.transcript('stepOut', 'next', 'stepIn', 'stepOut')).toEqual([
      'stepOut -> step user_systemcalls.s:1',
      'next -> step user_systemcalls.s:2',
      `stepIn -> step os.s:${lineOf(os, 'handler:') + 1}`,
      'stepOut -> step user_systemcalls.s:3',
    ]);
  });

  it('that never ends can be paused', async () => {
    const session = await debugOs('jal ra, a\nnop\na: addi t0, t0, 1; j a');
    await session.ask('next');
    expect(await session.go('pause')).toBe('pause os.s:3');
  });
});

describe('a breakpoint', () => {
  it('on a blank line, comment or label moves to the next instruction', async () => {
    const session = await debugOs(CALLS);
    expect(await session.breakAt('os.s', 5, 6, 7, 8)).toMatchObject(Array(4).fill({ verified: true, line: 8 }));
  });

  it('that cannot be hit says why', async () => {
    const session = await debugOs(CALLS);
    expect(await session.breakAt('os.s', 15)).toMatchObject([
      { verified: false, message: 'There is no instruction on this line or below it.' },
    ]);
    expect(await session.breakAt('other.s', 1)).toMatchObject([
      { verified: false, message: 'other.s is not loaded: config.json does not list it.' },
    ]);
  });

  it('on the first instruction is hit', async () => {
    const line = lineOf(sampleText('os/polling'), 'boot:') + 1;
    const session = await debugConfig(sampleConfig('task2-polling'), {}, (client) =>
      client.breakAt(sampleProgram('os/polling'), 1),
    );
    expect([await session.stop(), await session.value('cycles')]).toEqual([`breakpoint polling.s:${line}`, '0']);
  });

  it('can be set in a user program while running, and is hit on every round', async () => {
    const session = await debugConfig(sampleConfig('task3-processswitch'), { speed: 'max' });
    const line = lineOf(sampleText('user_programs/factorial'), 'j restart');
    const [{ id }] = await session.breakAt(sampleProgram('user_programs/factorial'), line);
    for (const stop of [await session.stop(), await session.go('continue')])
      expect(stop).toBe(`breakpoint factorial.s:${line}`);
    expect([session.lastStop.hitBreakpointIds, await session.value('t1')]).toEqual([[id], '0x1c8cfc00 (479001600)']);
  });

  it('changes nothing about the run', async () => {
    const line = lineOf(sampleText('os/processswitch'), 'handler:');
    const cyclesAtTraps = async (speed, userLines) => {
      const session = await debugConfig(sampleConfig('task3-processswitch'), { speed }, async (client) => {
        await client.breakAt(sampleProgram('os/processswitch'), line);
        await client.breakAt(sampleProgram('user_programs/factorial'), ...userLines);
      });
      const cycles = [];
      for (let stop = await session.stop(); cycles.length < 4; stop = await session.go('continue')) {
        if (stop.includes('processswitch')) cycles.push(await session.value('cycles'));
      }
      return cycles;
    };
    expect(await cyclesAtTraps(20_000, [lineOf(sampleText('user_programs/factorial'), 'j restart')])).toEqual(
      await cyclesAtTraps('max', []),
    );
  });
});
