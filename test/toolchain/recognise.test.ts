import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { isForeignAssembly } from '../../toolchain/assembler/foreign-assembly';
import { ROOT } from '../support/files';

it.each([
  ['x86 in GNU syntax', '.globl f\nf: pushq %rbp\nmovq %rsp, %rbp\ncall g\npopq %rbp\nret'],
  ['x86 in Intel syntax', 'start: mov eax, 1\nxor ebx, ebx\nadd eax, ebx\nint 0x80\nret'],
  ['ARM', 'f: stp x29, x30, [sp, #-16]!\nadd x0, x1, x2\nbl g\nldp x29, x30, [sp], #16\nmov w0, #0\nret'],
  ['MIPS', 'main: li $v0, 4\nla $a0, text\nsyscall\njr $ra'],
])('takes %s for foreign', (_, text) => expect(isForeignAssembly(text)).toBe(true));

it.each(['', 'frob a0', 'li a0, 1\nadd a0, a0, 1\nmove a1, a0\nj nowhere'])('takes %j for RISC-V', (text) => {
  expect(isForeignAssembly(text)).toBe(false);
});

it('takes every sample for RISC-V', () => {
  const folder = join(ROOT, 'programs');
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.s'));
  expect(names.length).toBeGreaterThan(5);
  expect(names.filter((name) => isForeignAssembly(readFileSync(join(folder, name), 'utf8')))).toEqual([]);
});
