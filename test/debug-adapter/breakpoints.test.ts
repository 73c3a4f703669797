import { describe, expect, it } from 'vitest';
import { debugOs, debugTask } from '../support/debug-session';
import { lineOf } from '../support/files';
import { kernelText, mutate } from '../support/kernels';

const COUNT = `li s0, 0x100
loop:
  addi t0, t0, 1
  sb t0, 1(s0)
  lw t1, 0(s0)
  csrs mscratch, t0
  slti t2, t0, 9
  bnez t2, loop
end: j end`;

async function countsAtStops(breakpoint) {
  const session = await debugOs(COUNT);
  await session.breakAt('os.s', { line: 4, ...breakpoint });
  const counts = [];
  while ((await session.go('continue')).startsWith('breakpoint')) counts.push(Number(await session.value('t0,d')));
  return { counts, session };
}

describe('a line breakpoint', () => {
  it.each([
    [{ condition: 't0 % 4 == 0' }, [4, 8]],
    [{ condition: 'byte[s0+1] == 2' }, [3]],
    [{ hitCondition: '3' }, [3]],
    [{ hitCondition: '>= 8' }, [8, 9]],
    [{ condition: 't0 & 1', hitCondition: '%2' }, [3, 7]],
  ])('with %j stops at %j', async (breakpoint, counts) => {
    expect((await countsAtStops(breakpoint)).counts).toEqual(counts);
  });

  it('that logs does not stop', async () => {
    const { counts, session } = await countsAtStops({
      condition: 't0 > 7',
      logMessage: 't0 is {t0}, {t0,b}; {mscratch}',
    });
    expect([counts, session.output('console')]).toEqual([
      [],
      expect.stringMatching(/^t0 is 8, 0b1000; 0x00000007\nt0 is 9, 0b1001; 0x0000000f\nHalted/),
    ]);
  });

  it('with a mistake in it is unverified, and says why', async () => {
    const statuses = await (
      await debugOs(COUNT)
    ).breakAt(
      'os.s',
      { line: 3, condition: 't9 == 1' },
      { line: 4, hitCondition: 'often' },
      { line: 5, logMessage: '{t0,q}' },
    );
    expect(statuses).toMatchObject(
      ["'t9' is no register", 'no hit count', 'no format'].map((phrase) => ({
        verified: false,
        message: expect.stringContaining(phrase),
      })),
    );
  });
});

it('a label breakpoint binds in every file that has the label', async () => {
  const session = await debugTask('processswitch');
  const { breakpoints } = await session.ask('setFunctionBreakpoints', {
    breakpoints: [{ name: 'restart', condition: 'cycles < 900 && t1 == 0' }, { name: 'hanlder' }],
  });
  expect(breakpoints).toMatchObject([
    { verified: true },
    { verified: false, message: expect.stringContaining("Did you mean 'handler'?") },
  ]);
  expect(await session.transcript('continue', 'continue')).toEqual([
    'continue -> function breakpoint fibonacci.s:5',
    'continue -> function breakpoint factorial.s:6',
  ]);
});

describe('a data breakpoint', () => {
  it.each([
    [{ name: 't1 (x6)', scope: 'Registers' }, 'write', 't1 was written at os.s:5: 0x0 → 0x100'],
    [{ name: 't2' }, 'read', 't2 was read at os.s:8: 0x1'],
    [{ name: 'mscratch', scope: 'CSRs' }, 'write', 'mscratch was written at os.s:6: 0x0 → 0x1'],
    [{ name: 'mip.MEIP' }, 'write', 'mip.MEIP was written at os.s:4: 0x0 → 0x1'],
    [{ name: '[0x100]' }, 'write', '0x101-0x101 was written at os.s:4: 0x0 → 0x1'],
    [{ name: '0x103', asAddress: true, bytes: 1 }, 'readWrite', '[0x100] was read at os.s:5: 0x100'],
  ])('on %j stops after a %s', async ({ scope, ...request }, accessType, description) => {
    const session = await debugOs(COUNT);
    const { dataId } = await session.ask('dataBreakpointInfo', {
      ...request,
      variablesReference: scope && (await session.reference(scope)),
    });
    await session.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType }] });
    await session.go('continue');
    expect(session.lastStop).toMatchObject({ reason: 'data breakpoint', text: description });
  });

  it('sees what a trap writes, and device ports', async () => {
    const session = await debugTask('systemcalls');
    const { dataId } = await session.ask('dataBreakpointInfo', {
      name: 'display_data',
      variablesReference: await session.reference('Devices'),
    });
    await session.ask('setDataBreakpoints', { breakpoints: [{ dataId: 'mcause' }, { dataId }] });
    await session.transcript('continue', 'continue');
    expect(session.output('console')).toMatch(
      /^mcause was written by the trap at user_systemcalls\.s:8: 0x0 → 0x8\ndisplay_data was written at .*: 0x0 → 0x48\n$/,
    );
  });

  it('is not offered on what cannot change', async () => {
    const session = await debugOs(COUNT);
    for (const name of ['zero', 'cycles', 'nonsense'])
      expect(await session.ask('dataBreakpointInfo', { name })).toMatchObject({ dataId: null });
  });
});

describe('the exception filters', () => {
  it('have fault and clobber on by default', async () => {
    const { exceptionBreakpointFilters } = (await debugOs(COUNT)).capabilities;
    expect(Object.fromEntries(exceptionBreakpointFilters.map((filter) => [filter.filter, filter.default]))).toEqual({
      ecall: false,
      timer: false,
      external: false,
      fault: true,
      clobber: true,
    });
  });

  it.each([
    [
      'ecall',
      'systemcalls',
      'li a7, 5\n  ecall # hi',
      /^ecall from user mode \(mcause 0x00000008\) in cycle \d+, at user_systemcalls\.s:2: ecall\. a7 is 5\.$/,
    ],
    [
      'fault',
      'systemcalls',
      'ecall\ncsrr t0, mepc',
      /^illegal instruction .* at user_systemcalls\.s:2: csrr t0, mepc\. It is illegal because user mode may not/,
    ],
    [
      'timer',
      'processswitch',
      'a: j a',
      /^timer interrupt \(mcause 0x80000007\) in cycle 404, at fibonacci\.s:1: j a\.$/,
    ],
    ['external', 'interrupts', 'a: j a', /^external interrupt .* at fibonacci\.s:1/],
  ])('%s stops in the handler, and names the cause and the line', async (filter, task, user, description) => {
    const session = await debugTask(task, undefined, { user_systemcalls: user, fibonacci: user });
    await session.catch(filter);
    expect(await session.go('continue')).toBe(`exception ${task}.s:${lineOf(kernelText(task), 'handler:') + 1}`);
    expect((await session.ask('exceptionInfo')).description).toMatch(description);
  });

  it('take a condition', async () => {
    const session = await debugTask('cloning');
    await session.ask('setExceptionBreakpoints', {
      filters: [],
      filterOptions: [{ filterId: 'ecall', condition: 'a7 == 172' }],
    });
    await session.go('continue');
    expect(await session.value('a7,d')).toBe('172');
  });

  const FORGETFUL = mutate('processswitch', 'sw t1, 24(t6)');
  const USERS = { fibonacci: 'li t1, 0x15\na: j a' };
  const REPORT =
    "fibonacci had t1 = 0x15 at the timer interrupt in cycle 404, but it goes on with t1 = 0x0. Look at the way that the run takes through processswitch.s:24. Nothing on this way saves the program's t1. The way taken is lines 19-54 and 58-110.";

  it('clobber stops where the process resumes, going either way', async () => {
    const session = await debugTask('processswitch', FORGETFUL, USERS);
    await session.catch('clobber');
    expect([await session.go('continue'), session.lastStop.text]).toEqual(['exception fibonacci.s:2', REPORT]);
    await session.transcript('stepIn', 'stepIn', 'reverseContinue');
    expect(await session.ask('exceptionInfo')).toMatchObject({
      exceptionId: 'Clobbered register',
      description: REPORT,
    });
  });

  it('without clobber, the console gets each finding once', async () => {
    const session = await debugTask('processswitch', FORGETFUL.replace('csrw mip, zero', 'nop'), USERS);
    await session.ask('continue');
    await session.until(() => session.bodies('rvlab/status').at(-1).cycle > 20_000, true);
    expect(session.output('console').match(/Nothing on this way \w+ \S+/g)).toEqual([
      'Nothing on this way saves the',
      'Nothing on this way clears mip.MTIP',
    ]);
  });
});
