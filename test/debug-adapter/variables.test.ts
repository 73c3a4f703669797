import { describe, expect, it } from 'vitest';
import { debugOs } from '../support/debug-session';

const OS = `la t0, handler
  csrw mtvec, t0
  li t1, -5
  li t2, 0x880
  csrw mie, t2
  jal ra, my-call
my-call:
  ecall
handler:
  j handler`;

async function inHandler(options) {
  const session = await debugOs(OS, { users: { job: 'nop\nnop' }, ...options });
  await session.breakAt('os.s', 10);
  await session.go('continue');
  return session;
}

describe('the scopes', () => {
  it('show registers by both names, in hex and decimal, with the label they point at', async () => {
    const registers = await (await inHandler()).variables('Registers');
    expect(Object.keys(registers)).toHaveLength(32);
    expect(registers).toMatchObject({
      'zero (x0)': '0x00000000 (0)',
      'ra (x1)': '0x00000024 (36) <my-call>',
      't0 (x5)': '0x00000028 (40) <handler>',
      't1 (x6)': '0xfffffffb (-5)',
    });
  });

  it('decode CSRs, with their fields as children', async () => {
    const session = await inHandler();
    expect(await session.variables('CSRs')).toMatchObject({
      mcause: '0x0000000b ecall from machine mode',
      mepc: '0x00000024 my-call (os.s:8)',
      mstatus: '0x00001800 MIE=0 MPIE=0 MPP=machine',
      mie: '0x00000880 MTIE | MEIE',
      mip: '0x00000800 MEIP',
      mtvec: '0x00000028 handler, direct',
      mscratch: '0x00000000 (0)',
    });
    expect(await session.variables('CSRs', 'mstatus')).toEqual({
      MIE: '0 (disabled)',
      MPIE: '0 (disabled)',
      MPP: '3 (machine)',
    });
  });

  it('show the devices without consuming a key, and the machine', async () => {
    const session = await inHandler({ keys: 'ab', config: { keyboard_delay: 5, display_delay: 20 } });
    const devices = {
      mtime: '0x00000014 (20)',
      keyboard_ready: '0x00000001 a key is waiting',
      keyboard_data: "0x00000061 'a'",
      display_ready: '0x00000000 busy for 11 more cycles',
      'queued keys': '1',
      'external interrupt': 'pending, but mstatus.MIE is 0 in machine mode',
    };
    for (const seen of [await session.variables('Devices'), await session.variables('Devices')])
      expect(seen).toMatchObject(devices);
    expect(await session.variables('Machine')).toMatchObject({
      mode: 'machine',
      pc: '0x00000028 handler (os.s:10)',
      cycles: '10',
    });
  });

  it('can be edited', async () => {
    const session = await inHandler();
    const edits = [
      [['Registers'], 'a0 (x10)', 'job + 4', '0x04000004 (67108868) <job+4>'],
      [['Registers'], 't1 (x6)', '0xfffffffb (12)', '0x0000000c (12)'],
      [['Registers'], 't1 (x6)', '0x0000001d (12)', '0x0000001d (29)'],
      [['CSRs'], 'mie', '-1', '0x00000880 MTIE | MEIE'],
      [['CSRs'], 'mcause', '0x80000007 ecall from machine mode', '0x80000007 timer interrupt'],
      [['CSRs', 'mstatus'], 'MPP', 'user', '0 (user)'],
      [['CSRs', 'mip'], 'MEIP', '0', '0 (not pending)'],
      [['Devices'], 'mtime', '500', '0x000001f4 (500)'],
      [['Machine'], 'mode', 'user', 'user'],
      [['Machine'], 'pc', 'job', '0x04000000 job (job.s:1)'],
    ];
    for (const [path, name, typed, shown] of edits) expect(await session.set(path, name, typed)).toBe(shown);
    expect(await session.go('stepIn')).toBe('step job.s:2');
    expect(await session.value('time')).toBe('0x000001f5 (501)');
  });

  it('refuse an edit that cannot be made', async () => {
    const session = await inHandler();
    await expect(session.set(['Registers'], 'zero (x0)', '1')).rejects.toThrow('cannot be changed');
    await expect(session.set(['Registers'], 't0 (x5)', '0x100000000')).rejects.toThrow('32 bits');
    await expect(session.set(['CSRs', 'mie'], 'MTIE', '2')).rejects.toThrow('cannot hold 2');
    await expect(session.set(['Machine'], 'pc', '0x1000')).rejects.toThrow('no instruction at 0x00001000');
  });
});

describe('expressions', () => {
  it('know registers, CSRs, labels and arithmetic', async () => {
    const session = await inHandler();
    const expected = {
      X5: '0x00000028 (40) <handler>',
      mcause: '0x0000000b ecall from machine mode',
      handler: '0x00000028 (40) <handler>',
      'handler-my-call': '0x00000004 (4)',
      mtimecmp: '0xffff0008 → 0x00000000 (0)',
      '(t1 + 1) * -3 % 7': '0x00000005 (5)',
      'mie & 0x80 == 0x80 && t1 < 0': '0x00000001 (1)',
      't1 == 0xfffffffb': '0x00000001 (1)',
      't1 > 0xffff0000': '0x00000001 (1)',
      "'a' << 8 | 0b11": '0x00006103 (24835)',
    };
    for (const [expression, value] of Object.entries(expected))
      expect([expression, await session.value(expression, 'hover')]).toEqual([expression, value]);
  });

  it.each([
    ['mcuase', "Did you mean 'mcause'?"],
    ['t0 +', 'A value is missing'],
    ['(t0', "A ')' is missing"],
    ['t0 = 1', "'=='"],
    ['1 / 0', 'divides by zero'],
  ])('explain what is wrong with %j', async (expression, phrase) => {
    await expect((await debugOs(OS)).value(expression)).rejects.toThrow(phrase);
  });
});
