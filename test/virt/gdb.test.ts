import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import { rvlab, startRvlab } from '../support/cli';
import { sampleConfig } from '../support/files';
import { lacks } from '../support/tools';
import { buildKernel, GCC, GDB, inGdb } from '../support/virt';

describe.skipIf(lacks(GCC, GDB))('GDB', () => {
  it('stops at breakpoints and watchpoints in both directions, and changes the machine', () => {
    const printed = inGdb(buildKernel('values'), [
      ...[
        'break look',
        'continue',
        'watch counter',
        'continue',
        'reverse-stepi',
        'reverse-continue',
        'reverse-continue',
      ],
      ...['delete', 'set $mscratch = 5', 'print $mscratch + $priv', 'set var grid[1][2] = 0', 'continue'],
    ]);
    expect(printed).toMatch(
      /Breakpoint 1, look[^]*Old value = 41\nNew value = 42[^]*Old value = 42\nNew value = 41[^]*Breakpoint 1, look[^]*No more reverse-execution history[^]*\$1 = 8\n[^]*ffffef29 [^]*exited normally/,
    );
  });

  it('steps into a trap and back, types keys, and tells the exit code', () => {
    const trapping = inGdb(buildKernel('user'), [
      'break trap_entry',
      'continue',
      'reverse-stepi',
      'x/i $pc',
      'print $priv',
      'stepi',
      'print $mcause',
    ]);
    expect(trapping).toMatch(/ecall\n\$1 = 0\n[^]*\$2 = 8\n/);
    expect(inGdb(buildKernel('uart'), ['monitor type ab\\n', 'continue'])).toContain('AB\n');
    expect(inGdb(buildKernel('timer'), ['continue'])).toContain('exited with code 07');
  });

  it.each(['ilp32d', 'ilp32f'])('takes a file for rv32gc and %s, and makes up no floating-point register', (abi) => {
    const elf = buildKernel('int main(void) {\n  return 0;\n}\n', { flags: ['-g', '-march=rv32gc', `-mabi=${abi}`] });
    expect(inGdb(elf, ['break main', 'continue', 'print $fa0', 'continue'])).toMatch(
      /Breakpoint 1, main[^]*\$1 = <unavailable>[^]*exited normally/,
    );
  });
});

describe('rvlab gdb --port', () => {
  const packet = (body) =>
    `$${body}#${([...Buffer.from(body)].reduce((sum, byte) => sum + byte) & 255).toString(16).padStart(2, '0')}`;

  it('can be interrupted, survives bad packets, and leaves a port that is taken alone', async () => {
    const { output, status } = startRvlab(['gdb', sampleConfig('task2-interrupts'), '--port', '0']);
    await expect.poll(() => output.stderr, { timeout: 20_000 }).toMatch(/127\.0\.0\.1:\d+\n/);
    const [, port] = /:(\d+)\n/.exec(output.stderr);
    expect(rvlab(['gdb', sampleConfig('task2-interrupts'), '--port', port])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('another program uses it'),
    });
    const socket = connect(Number(port), '127.0.0.1');
    await once(socket, 'connect');
    let heard = '';
    socket.on('data', (data) => (heard += data));
    socket.write(`$g#00${packet('mzz,1')}${packet('p999')}${packet('c')}\x03`);
    await expect.poll(() => heard, { timeout: 20_000 }).toMatch(/^-\+{3}\$#00\$E01#a6\$T02#b6$/);
    socket.write(packet('k'));
    expect(await status).toBe(0);
  });
});
