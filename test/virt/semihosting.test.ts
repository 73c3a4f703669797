import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { restoreSnapshot, takeSnapshot } from '../../emulator/history/snapshot';
import { rvlab, startRvlab } from '../support/cli';
import { DebugSession } from '../support/debug-session';
import { folderWith, lineOf } from '../support/files';
import { runProgram } from '../support/programs';
import { lacks } from '../support/tools';
import { buildKernel, GCC, QEMU_SYSTEM, runInQemu } from '../support/virt';

const MARKED = 'slli zero, zero, 0x1f\nebreak\nsrai zero, zero, 7\n';
const call = (number, label = 'block') => `li a0, ${number}\nla a1, ${label}\n${MARKED}`;
const run = (text, options) => runProgram(text, { board: 'virt', ...options });
const inFolder = (text, args, input) =>
  rvlab(['run', 'main.s', '--board', 'virt', ...args], { cwd: folderWith({ 'main.s': text }), input });

const OPEN_KEYBOARD = call(1, 'name');
const KEYBOARD_DATA = 'j .\nname: .word tt, 0, 3\nblock: .word 1, line, 4\nline: .word 0, 0\ntt: .string ":tt"';
const ECHO = `1: ${call(7, 'line')}la a1, line\nsb a0, 0(a1)\n${call(3, 'line')}j 1b\nline: .word 0`;

describe('semihosting', () => {
  it.skipIf(lacks(GCC, QEMU_SYSTEM))('answers as QEMU does', () => {
    const elf = buildKernel('semihosting');
    const theirs = runInQemu(elf, '', ['-semihosting']);
    const { stdout, stderr } = rvlab(['run', elf, '--json']);
    expect(theirs).toMatchObject({ exitCode: 3, display: expect.stringContaining('hello') });
    expect(JSON.parse(stdout)).toMatchObject({ ...theirs, findings: [] });
    expect(stderr).toContain('by the semihosting call at');
  });

  it.each([
    [0x20026, 0],
    [0x20023, 1],
  ])('prints a text, and exits for the reason %i with %i', (reason, code) => {
    const { text, stop, machine } = run(`${call(4)}li a0, 0x18\nli a1, ${reason}\n${MARKED}block: .string "hi"`);
    expect([text, stop, machine.exitCode, machine.hart.traps]).toEqual(['hi', 'exit', code, 0]);
  });

  it('reads what has been typed, and nothing at the end of the input', () => {
    const text = `${OPEN_KEYBOARD}${call(6)}mv a2, a0\n${call(6)}mv s0, a0\n${call(4, 'line')}mv a0, s0\n${KEYBOARD_DATA}`;
    expect(run(text, { keys: 'abc' })).toMatchObject({ text: 'abc', a2: 1, a0: 4 });
  });

  it('waits for a key until it comes or the input ends', async () => {
    expect(inFolder(ECHO, [], 'ab')).toMatchObject({
      stdout: 'ab',
      stderr: expect.stringContaining('input has ended'),
    });
    expect(inFolder(ECHO, ['--key-at', '5000:x']).stdout).toBe('x');
    const cwd = folderWith({
      'main.s': `${call(4, 'ask')}${OPEN_KEYBOARD}${call(6)}${call(4, 'line')}${KEYBOARD_DATA}\nask: .string "?"`,
    });
    const { child, output, status } = startRvlab(['run', 'main.s', '--board', 'virt'], { cwd });
    child.stdout.once('data', () => child.stdin.end('late'));
    await status;
    expect(output.stdout).toBe('?late');
  });

  it('does not take a loop that prints for one that has halted', async () => {
    const cwd = folderWith({ 'main.s': `1: ${call(3)}j 1b\nblock: .byte 46` });
    const { child, output, status } = startRvlab(['run', 'main.s', '--board', 'virt', '--keys', ''], { cwd });
    child.stdout.on('data', () => output.stdout.length > 200_000 && child.kill('SIGKILL'));
    await status;
    expect(output.stdout.length).toBeGreaterThan(200_000);
  });

  it('waits for a key in the debugger, and has the same key after going backwards', async () => {
    const text = `${call(7)}nop #!\nblock: j .`;
    const program = join(folderWith({ 'main.s': text }), 'main.s');
    const session = new DebugSession();
    await session.begin({ program, board: 'virt' }, () => session.breakAt(program, lineOf(text, '#!')));
    await session.until(() => session.bodies('rvlab/status').at(-1)?.keyTarget, 'console');
    await session.ask('rvlab/type', { text: 'k' });
    await session.stop();
    await session.go('stepBack');
    await session.go('stepBack');
    expect(await session.value('a0')).toContain('(7)');
    await session.go('continue');
    expect(await session.value('a0')).toMatch(/\b107\b/);
  });

  it('has its handles back after going backwards', () => {
    const { machine } = run(`${OPEN_KEYBOARD}${KEYBOARD_DATA}`, { cycles: 1 });
    const start = takeSnapshot(machine);
    machine.run(100);
    restoreSnapshot(machine, start);
    machine.run(100);
    expect(machine.hart.registers[10]).toBe(1);
  });

  it("reaches none of the host's files", () => {
    const asks = [call(1, 'reading'), call(1, 'writing'), call(0xe, 'removing'), call(0x12, 'command')];
    const text = `${asks.map((ask) => `${ask}bgez a0, 1f\n`).join('')}${call(4, 'old')}1: j .
      reading: .word old, 0, 3\nwriting: .word new, 4, 3\nremoving: .word old, 3\ncommand: .word touch, 9
      old: .string "old"\ntouch: .ascii "touch "\nnew: .string "new"`;
    const cwd = folderWith({ 'main.s': text, old: 'kept' });
    expect(rvlab(['run', 'main.s', '--board', 'virt'], { cwd }).stdout).toBe('old');
    expect(['old', 'new'].map((name) => existsSync(join(cwd, name)))).toEqual([true, false]);
  });

  it.each([
    ['a pointer outside memory', `li a0, 4\nli a1, 0x10000000\n${MARKED}`, 14],
    ['an unknown call', call(0x77), 88],
  ])('fails for %s', (_, text, errno) => {
    expect(run(`${text}mv a2, a0\n${call(0x13)}block: j .`)).toMatchObject({ a2: -1, a0: errno, text: '' });
  });

  it.each([
    ['alone', 'ebreak'],
    ['without the mark after it', 'slli zero, zero, 0x1f\nebreak\nnop'],
    ['without the mark before it', 'ebreak\nsrai zero, zero, 7'],
    ['that is compressed', 'slli zero, zero, 0x1f\nc.ebreak\nc.nop\nsrai zero, zero, 7'],
    ['in user mode', `li t0, -1\ncsrw pmpaddr0, t0\ncsrwi pmpcfg0, 31\nla t0, 1f\ncsrw mepc, t0\nmret\n1: ${MARKED}`],
  ])('leaves an ebreak %s to the handler', (_, text) => {
    expect(run(`la t0, handler\ncsrw mtvec, t0\n${text}\nj .\nhandler: csrr a2, mcause\nj .`).a2).toBe(3);
  });
});
