import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { folderWith, RVLAB } from '../support/files';
import { lacks } from '../support/tools';
import { buildKernel, debugKernel, GCC, GDB } from '../support/virt';

function buildImage(name = 'kernel.bin') {
  const elf = buildKernel('#include "board.h"\nint main(void) { print("ok"); }\n');
  const image = join(elf, '..', name);
  execFileSync('riscv64-unknown-elf-objcopy', ['-O', 'binary', elf, image]);
  return image;
}

describe.skipIf(lacks(GCC))('a raw image', () => {
  it.each(['kernel.bin', 'kernel'])('runs on the virt board, and says so on any other (%s)', (name) => {
    const image = buildImage(name);
    expect(rvlab(['run', image, '--board', 'virt'])).toEqual({ status: 0, stdout: 'ok', stderr: '' });
    expect(rvlab(['run', image])).toMatchObject({ status: 2, stderr: expect.stringContaining('use --board virt') });
  });

  it('is disassembled and stepped through in the debugger', async () => {
    const session = await debugKernel(buildImage(), [], { board: 'virt', stopOnEntry: true });
    await session.stop();
    const [{ instructionPointerReference: memoryReference }] = await session.frames();
    const { instructions } = await session.ask('disassemble', { memoryReference, instructionCount: 2 });
    expect(instructions[0]).toMatchObject({ address: '0x80000000', instruction: expect.stringMatching(/^auipc\s+sp/) });
    await session.go('next');
    expect((await session.frames())[0].instructionPointerReference).toBe('0x80000004');
  });

  it.skipIf(lacks(GDB))('runs under GDB, which needs no file', () => {
    const commands = [
      `target remote | '${process.execPath}' '${RVLAB}' gdb '${buildImage()}' --board virt`,
      'x/i $pc',
      'continue',
    ];
    const { stdout } = spawnSync(GDB, ['-nx', '-batch', ...commands.flatMap((command) => ['-ex', command])], {
      encoding: 'utf8',
      timeout: 30_000,
    });
    expect(stdout).toMatch(/0x80000000:\s+auipc\s+sp[^]*exited normally/);
  });
});

it.each([
  ['kernel.raw', [0x13, 0, 0, 0, 0x6f, 0, 0, 0], 'has to end in .bin or .img'],
  ['kernel.bin', [], 'it is empty'],
])('%s is refused with its reason', (name, bytes, words) => {
  const path = join(folderWith(), name);
  writeFileSync(path, Uint8Array.from(bytes));
  expect(rvlab(['run', path, '--board', 'virt']).stderr).toContain(words);
});
