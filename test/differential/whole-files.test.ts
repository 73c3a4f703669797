import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files';
import { loadProgram, runProgram } from '../support/programs';
import { GNU_AS, gnuWords, lacks } from '../support/tools';

const GCC = 'riscv64-unknown-elf-gcc';

// All stands under .text, so that the words are those of data too.
const DIRECTIVES = `
    .equiv base, 3
    size = base * 2
    .macro put kind:req, values:vararg
    .ifb \\values
    .exitm
    .endif
    .\\kind \\values
    .endm
    .macro count n
    .if \\n > 0
    .byte \\n
    count \\n-1
    .endif
    .endm
start:
    .if size == 5
    nop
    .elseif size >= 6 && !(base < 0)
    .word size < 7, size != 6, 1 || 0
    .else
    ebreak
    .endif
    .ifdef start
    .ifnc a, b
    put half, 1, 2
    put word
    .endif
    .endif
    .ifeq base - 3; count 4; .endif
    .irp r, t0, t1, a5
    add \\r, \\r, 7
    .endr
    .irpc n, 123
    sll a\\n, a\\n, \\n
    .endr
    .dword -2; .quad 0x123456789; .octa 5; .hword 1; .2byte 2; .4byte 3; .8byte 4
    .dc.b 1; .dc.w 2; .dc.l 3; .ds.w 2; .dcb.b 3, 9
    .uleb128 624485; .sleb128 -123456; .sleb128 63; .sleb128 64
    .fill 2, 3, 0x112233; .fill 1, 8, -1; .fill 3
    .ascii "a" "b"; .asciz "c" "d", "e"
    .balign 4, 0xee
    .org 0x100, 1
here:
    auipc a0, %pcrel_hi(there + 0x900)
    lw a0, %pcrel_lo(here)(a0)
    .section ".text.late", "ax", @progbits
there:
    sext.b a0, a1; zext.h a0, a1; move a0, a1; jump start, t2; call t0, start
    .previous
    bnez a0, there
    .org . + 5000
    .pushsection .data
    .word 1
    .popsection
    .purgem put
    .end
    this is not read
`;

const MAIN = String.raw`
void put(const char *text);
void number(int value);
extern int calls;
struct packed { char tag; int value; short rest; } __attribute__((packed)) items[] = { { 1, -2, 3 }, { 4, 5, 6 } };
static int counter;
int common[40];
long long wide = 0x123456789abcLL;
static const char *const names[] = { "zero", "one\t\"1\"", "two\377" };
static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
static int __attribute__((noinline)) pick(int n) {
  switch (n) { case 0: put("a"); break; case 1: number(n); break; case 2: counter += 3; break; case 3: return 9;
    case 4: put("e"); return 2; case 5: counter--; break; default: return -1; }
  return counter;
}
static void __attribute__((cold, noinline)) rare(void) { put("rare"); }
int (*volatile operation)(int) = fib;
#define TEN(x) x x x x x x x x x x
int main(void) {
  volatile int sum = 0;
  for (int i = 0; i < 7; i++) { number(pick(i)); common[i * 5] = operation(i + 5); if (i == 6) rare(); }
  for (int i = 0; i < 3; i++) { put(names[i]); if (common[i]) { TEN(TEN(sum += 70000; sum ^= i; sum += 3; sum -= i;)) } }
  number(sum); number(common[30]); number(items[1].value + items[0].value); number(wide >> 20); number(calls);
  return 3;
}`;

const LIBRARY = String.raw`
int main(void);
int calls;
static int counter = 7;
static int call(int number, int first, const void *second, int third) {
  register int a0 asm("a0") = first, a1 asm("a1") = (int)second, a2 asm("a2") = third, a7 asm("a7") = number;
  asm volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
  return a0;
}
void put(const char *text) { calls += counter++; while (*text) call(64, 1, text++, 1); }
void number(int value) {
  char digits[10];
  for (int i = 0; i < 8; i++) digits[i] = "0123456789abcdef"[(unsigned)value >> (28 - 4 * i) & 15];
  digits[8] = ' '; digits[9] = 0; put(digits);
}
void _start(void) { call(93, main(), 0, 0); }`;

it.skipIf(lacks(GNU_AS))('the directives give the words of GNU as', () => {
  const [program] = loadProgram(DIRECTIVES, { board: 'course' }).programs;
  expect(program.problems).toEqual([]);
  expect(program.words).toEqual(gnuWords(folderWith(), DIRECTIVES));
});

describe.skipIf(lacks(GCC, 'clang', 'qemu-riscv32'))("a compiler's assembly runs as its ELF file does in QEMU:", () => {
  const target = ['-march=rv32im', '-mabi=ilp32', '-ffreestanding'];
  it.each([
    [GCC, '-O0'],
    [GCC, '-O2'],
    [GCC, '-O2 -g -mcmodel=medany -mexplicit-relocs -fcommon -ffunction-sections -fdata-sections'],
    ['clang', '-O2 -g --target=riscv32'],
  ])('%s %s', (compiler, options) => {
    const cwd = folderWith({ 'main.c': MAIN, 'library.c': LIBRARY });
    execFileSync(compiler, [...target, ...options.split(' '), '-S', 'main.c', 'library.c'], { cwd });
    execFileSync(GCC, [...target, '-nostdlib', '-Wl,--no-relax', 'main.c', 'library.c', '-o', 'a.elf'], { cwd });
    const theirs = spawnSync('qemu-riscv32', ['a.elf'], { cwd, encoding: 'utf8' });
    const targets = ['main.s', 'library.s'];
    const ours = runProgram(Object.fromEntries(targets.map((name) => [name, readFileSync(join(cwd, name), 'utf8')])), {
      targets,
    });
    expect([theirs.status, theirs.stdout.length > 100]).toEqual([3, true]);
    expect([ours.machine.exitCode, ours.text, ours.findings, ours.project.problems]).toEqual([
      3,
      theirs.stdout,
      [],
      [],
    ]);
  });
});
