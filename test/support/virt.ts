import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DebugSession } from './debug-session';
import { folderWith, ROOT, RVLAB } from './files';

export const GCC = 'riscv64-unknown-elf-gcc';
export const QEMU_SYSTEM = 'qemu-system-riscv32';
export const GDB = 'gdb-multiarch';

export const KERNELS = join(ROOT, 'test/virt/kernels');

const COMPILERS = {
  gcc: [GCC, '-march=rv32imac_zicsr_zifencei'],
  clang: ['clang', '--target=riscv32', '-fuse-ld=lld', '-mno-relax', '-march=rv32imac'],
};

/** Builds a test kernel, given by its name or as the text of a C or C++ file, and gives the ELF file's path. */
export function buildKernel(given, { compiler = 'gcc', flags = ['-O0', '-g'], start = join(KERNELS, 'start.s') } = {}) {
  const isText = given.includes('\n');
  const name = given.includes('extern "C"') ? 'kernel.cpp' : 'kernel.c';
  const folder = folderWith(isText ? { [name]: given } : {});
  const [command, ...own] = COMPILERS[compiler];
  const source = isText ? join(folder, name) : join(KERNELS, given.includes('.') ? given : `${given}.c`);
  const common = [
    '-mabi=ilp32',
    '-ffreestanding',
    '-nostdlib',
    '-I',
    KERNELS,
    '-T',
    join(ROOT, 'samples/virt/kernel.ld'),
  ];
  execFileSync(command, [...own, ...common, ...flags, start, source, '-o', 'kernel.elf'], {
    cwd: folder,
    stdio: 'pipe',
  });
  return join(folder, 'kernel.elf');
}

export function runInQemu(elf, input = '', options = []) {
  const args = [
    '-M',
    'virt',
    '-bios',
    'none',
    '-display',
    'none',
    '-serial',
    'stdio',
    '-icount',
    '0,sleep=off',
    ...options,
    '-kernel',
    elf,
  ];
  // QEMU drops what a full pipe does not take.
  const output = openSync(`${elf}.out`, 'w');
  const { status } = spawnSync(QEMU_SYSTEM, args, {
    input,
    stdio: ['pipe', output, 'ignore'],
    timeout: 30_000,
    killSignal: 'SIGKILL',
  });
  closeSync(output);
  return { exitCode: status, display: readFileSync(`${elf}.out`, 'latin1') };
}

/** What GDB prints for these commands, on a file that `rvlab gdb` runs. */
export function inGdb(elf, commands, options = '') {
  const all = [`target remote | '${process.execPath}' '${RVLAB}' gdb '${elf}' ${options}`, ...commands];
  const args = ['-nx', '-batch', elf, ...all.flatMap((command) => ['-ex', command])];
  return spawnSync('sh', ['-c', `${GDB} "$@" 2>&1`, GDB, ...args], { encoding: 'utf8', timeout: 30_000 }).stdout;
}

export async function debugKernel(elf, functions = [], args = {}) {
  const session = new DebugSession();
  await session.begin({ program: elf, ...args }, async () => {
    await session.catch('fault', 'clobber');
    await session.ask('setFunctionBreakpoints', { breakpoints: functions.map((name) => ({ name })) });
  });
  return session;
}
