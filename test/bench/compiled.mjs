// The workloads in C: building them, and the commands that run an ELF file here and in QEMU.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from './measure.mjs';

const FOLDER = join(import.meta.dirname, 'c');

export const C_WORKLOADS = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.c'))
  .map((name) => basename(name, '.c'));

/** Only the kernel depends on the board. The file for the virt board is also QEMU's. */
export function build(name, board, folder) {
  const elf = join(folder, `${name}-${board}.elf`);
  execFileSync('riscv64-unknown-elf-gcc', [
    ...['-march=rv32im_zicsr', '-mabi=ilp32', '-O2', '-ffreestanding', '-nostdlib', `-D${board.toUpperCase()}`],
    ...['-T', join(ROOT, 'samples/virt/kernel.ld'), join(FOLDER, 'start.s'), join(FOLDER, `${name}.c`), '-o', elf],
  ]);
  return elf;
}

/** Counted, an instruction takes a nanosecond, as on RV Lab's virt board. */
export const qemuArguments = (elf, mode) => [
  ...['-M', 'virt', '-bios', 'none', '-display', 'none', '-serial', 'null', '-monitor', 'none', '-nic', 'none'],
  ...(mode === 'counted' ? ['-icount', 'shift=0,sleep=off'] : []),
  ...['-kernel', elf],
];
