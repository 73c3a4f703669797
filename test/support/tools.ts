import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Whether to skip a test that needs these programs. CI installs them, so there a missing one fails the test. */
export function lacks(...programs) {
  return !process.env.RVLAB_REQUIRE_TOOLS && programs.some((program) => spawnSync(program, ['--version']).error);
}

export const GNU_AS = 'riscv64-unknown-elf-as';

/** Assembles and links with GNU binutils, and gives the ELF file's path. */
export function gnuLink(folder, source, address, ...linkerOptions) {
  const run = (tool, ...args) => execFileSync(`riscv64-unknown-elf-${tool}`, args, { cwd: folder });
  writeFileSync(join(folder, 'gnu.s'), `${source}\n`);
  run('as', '-march=rv32im_zicsr_zifencei', '-mabi=ilp32', '-mno-relax', 'gnu.s', '-o', 'gnu.o');
  run(
    'ld',
    '-m',
    'elf32lriscv',
    `-Ttext=${address.toString(16)}`,
    '-e',
    String(address),
    ...linkerOptions,
    'gnu.o',
    '-o',
    'gnu.elf',
  );
  return join(folder, 'gnu.elf');
}

export function wordsOf(bytes) {
  return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32LE(4 * index));
}

export function gnuWords(folder, source, address = 0, ...linkerOptions) {
  const binary = join(folder, 'gnu.bin');
  execFileSync('riscv64-unknown-elf-objcopy', [
    '-O',
    'binary',
    '-j',
    '.text',
    gnuLink(folder, source, address, ...linkerOptions),
    binary,
  ]);
  return wordsOf(readFileSync(binary));
}
