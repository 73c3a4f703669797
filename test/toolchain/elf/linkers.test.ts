import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { disk } from '../../../host/disk';
import { loadProject } from '../../../toolchain/project/load-project';
import { rvlab } from '../../support/cli';
import { folderWith, writeFiles } from '../../support/files';
import { lacks } from '../../support/tools';

const GCC = ['riscv64-unknown-elf-gcc', '-march=rv32im_zicsr', '-mabi=ilp32'];
const CLANG = ['clang', '--target=riscv32', '-march=rv32im', '-mabi=ilp32', '-mno-relax', '-fuse-ld=lld'];
const DISCARDING = ['-ffunction-sections', '-Wl,--gc-sections'];

const SCRIPT = `ENTRY(_start)
SECTIONS { . = 0; .text : { KEEP(*(.text.start)) *(.text*) } . = 0x1000; .bss : { *(.bss* .sbss*) } }`;

const START = `.section .text.start, "ax"
.globl _start
_start: li sp, 0x8000
call main
1: j 1b`;

/** The two that are never called are shorter and longer than the code at address 0. */
const C = `volatile int table[4096];
void tiny(void) {}
int large(int n) {
  for (int i = 0; i < n; i++)
    table[i] = i * n / 7;
  return n;
}
int main(void) {
  table[0] = 1;
  return 0;
}
`;

function link([compiler, ...target], flags, files = {}) {
  const sources = { 'start.S': START, 'main.c': C, 'link.ld': SCRIPT, ...files };
  const folder = folderWith(sources);
  const inputs = Object.keys(sources).filter((name) => /\.[cS]$/.test(name));
  execFileSync(compiler, [...target, '-nostdlib', '-T', 'link.ld', ...flags, ...inputs, '-o', 'os.elf'], {
    cwd: folder,
    stdio: 'pipe',
  });
  return join(folder, 'os.elf');
}

/** In the order of their addresses, each once. */
function linesOf(elf) {
  const { programs, problems } = loadProject(elf, disk);
  expect(problems).toEqual([]);
  return [...new Set(programs[0].lines().flatMap(({ path, line }) => (path ? `${basename(path)}:${line + 1}` : [])))];
}

const START_LINES = ['start.S:3', 'start.S:4', 'start.S:5'];
const MAIN_LINES = ['main.c:8', 'main.c:9', 'main.c:10'];

describe.skipIf(lacks('clang', 'ld.lld'))('what lld has discarded has no lines', () => {
  it.each([['-gdwarf-4'], ['-gdwarf-5'], ['-gdwarf-5', '-O2']])('with %s %s', (...flags) => {
    expect(linesOf(link(CLANG, [...DISCARDING, ...flags]))).toEqual([...START_LINES, ...MAIN_LINES]);
  });

  it('where the code at address 0 has none either', () => {
    const files = { 'start.S': '', 'start.c': `__asm__(${JSON.stringify(START)});` };
    expect(linesOf(link(CLANG, [...DISCARDING, '-g'], files))).toEqual(MAIN_LINES);
  });

  it('where a function of the same size and file stands at address 0', () => {
    const files = {
      'start.S': '',
      'main.c': 'void twin(void) {\n}\n__attribute__((section(".text.start"))) void _start(void) {\n}\n',
    };
    expect(linesOf(link(CLANG, [...DISCARDING, '-g'], files))).toEqual(['main.c:3', 'main.c:4']);
  });

  it('where it is assembly', () => {
    const files = { 'start.S': '.section .text.unused, "ax"\nunused: ret', 'real.S': START };
    const lines = linesOf(link(CLANG, [...DISCARDING, '-g'], files));
    expect(lines).toEqual(['real.S:3', 'real.S:4', 'real.S:5', ...MAIN_LINES]);
  });
});

describe.skipIf(lacks(GCC[0]))('an ELF file from GCC', () => {
  it.each([
    ['-g'],
    ['-g', '-gz'],
    ['-g', '-Wl,--compress-debug-sections=zlib-gnu'],
    ['-g', '-Wl,--compress-debug-sections=zstd'],
    ['-gdwarf-4', '-gdwarf64'],
    ['-gdwarf-5', '-gdwarf64'],
    ['-gdwarf-5', '-gdwarf64', '-gno-as-loc-support'],
  ])('with %s %s %s has its lines', (...flags) => {
    expect(linesOf(link(GCC, [...DISCARDING, ...flags]))).toEqual([...START_LINES, ...MAIN_LINES, 'main.c:11']);
  });

  it('with a damaged compressed section runs without lines, and says why', () => {
    const elf = link(GCC, ['-g', '-Wl,--compress-debug-sections=zlib-gnu']);
    const bytes = readFileSync(elf);
    writeFileSync(elf, bytes.fill(0xff, bytes.indexOf('ZLIB') + 12, bytes.indexOf('ZLIB') + 20));
    expect(rvlab(['run', elf])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/compressed \.zdebug_\w+ cannot be unpacked.*\[elf-debug-info\]/),
    });
  });

  it('runs from segments that have no flags', () => {
    const script = `ENTRY(_start) PHDRS { first PT_LOAD FLAGS(0); second PT_LOAD FLAGS(0); }
      SECTIONS { .boot : { *(.boot) } :first  . = 0x10000; .text : { *(.text*) } :second  .bss : { *(.bss*) } :second }`;
    const files = { 'link.ld': script, 'start.S': START.replace('.text.start, "ax"', '.boot, "a"') };
    const { stdout } = rvlab(['run', link(GCC, [], files), '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ reason: 'halted', pc: expect.toSatisfy((pc) => pc < 0x20) });
  });

  it('leaves no room for another program in its .bss', () => {
    const cwd = dirname(link(GCC, []));
    const lintAt = (address) => {
      writeFiles(cwd, {
        'user.s': 'a: j a\n.data\n.word 7',
        'config.json': {
          os_program_file: 'os.elf',
          portability_warnings: false,
          user_programs: [{ name: 'user', file: 'user.s', address }],
        },
      });
      return rvlab(['lint', 'config.json'], { cwd }).stdout;
    };
    expect(lintAt('0x2000')).toMatch(/overlaps the data of os \(0x\w+-0x4fff\).*\[program-overlap\]/);
    expect(lintAt('0x5000')).toBe('');
  });
});
