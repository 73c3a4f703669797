import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lackingExtensionOf } from '../../base/isa/lacking-extensions';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { runProgram } from '../support/programs';
import { lacks } from '../support/tools';
import { GCC } from '../support/virt';

const withOperands = (mnemonics, operands) => mnemonics.split(' ').map((mnemonic) => `${mnemonic} ${operands}`);
const three = (mnemonics) => withOperands(mnemonics, 'a0, s11, t6');
const two = (mnemonics) => withOperands(mnemonics, 'a0, s11');

const EXTENSIONS = {
  Zba: three('sh1add sh2add sh3add'),
  Zbb: [
    ...three('andn orn xnor min minu max maxu rol ror'),
    ...two('clz ctz cpop sext.b sext.h zext.h orc.b rev8'),
    'rori a0, a1, 31',
  ],
  Zbs: [...three('bclr bext binv bset'), ...withOperands('bclri bexti binvi bseti', 'a0, a1, 31')],
  Zbc: three('clmul clmulh clmulr'),
  Zbkb: [...three('pack packh'), ...two('brev8 zip unzip')],
  Zbkx: three('xperm4 xperm8'),
  Zkn: [
    ...withOperands('aes32esi aes32esmi aes32dsi aes32dsmi', 'a0, a1, a2, 3'),
    ...two('sha256sig0 sha256sum1'),
    ...three('sha512sig0h sha512sum1r'),
  ],
  Zks: [...withOperands('sm4ed sm4ks', 'a0, a1, a2, 2'), ...two('sm3p0 sm3p1')],
  Zicbom: withOperands('cbo.clean cbo.flush cbo.inval', '(a0)'),
  Zicboz: ['cbo.zero (a0)'],
  Zawrs: ['wrs.nto', 'wrs.sto'],
  V: ['vsetvli a0, a1, e8', 'vle8.v v1, (a0)', 'vse32.v v1, (a0)', 'vadd.vv v1, v2, v3', 'csrr a0, vlenb'],
  none: ['flw f0, 0(a0)', 'fsd f0, 0(a0)', 'unimp', '.word -1', '.word 0'],
};

function link(text, ...flags) {
  const cwd = folderWith({ 'k.s': `.globl _start\n_start: ${text}\n` });
  execFileSync(GCC, ['-march=rv32imac_zicsr', '-mabi=ilp32', '-nostdlib', '-g', ...flags, 'k.s', '-o', 'k.elf'], {
    cwd,
  });
  return join(cwd, 'k.elf');
}

describe('an instruction of another extension', () => {
  it.skipIf(lacks(GCC))('is told from what GNU as makes of it', () => {
    const march = '-march=rv32gv_zba_zbb_zbs_zbc_zkn_zks_zicbom_zicboz_zawrs';
    const lines = Object.entries(EXTENSIONS).flatMap(([name, texts]) => texts.map((text) => [text, name]));
    const elf = link(lines.map(([text]) => text).join('\n'), march, '-c');
    execFileSync('riscv64-unknown-elf-objcopy', ['-O', 'binary', '-j', '.text', elf]);
    const bytes = readFileSync(elf);
    expect(
      lines.map(([text], index) => [text, lackingExtensionOf(bytes.readUInt32LE(4 * index))?.split(' ')[0] ?? 'none']),
    ).toEqual(lines);
  });

  it.each([
    ['.word 0x20c5c533', 'Zba'],
    ['.word 0x02050087', 'V'],
    ['.word 0x0ec5d533', 'Zicond'],
    ['.half 0x9d61, 1', 'Zcb'],
  ])('is named, also if the handler passes over it (%s)', (word, name) => {
    const { findings } = runProgram(`la t0, handler\ncsrw mtvec, t0\n${word}\nhandler: j .`, { board: 'virt' });
    expect(findings).toMatchObject([
      { code: 'missing-feature', line: 3, message: expect.stringMatching(`extension ${name} .*-march=rv32imac_zicsr`) },
    ]);
  });
});

describe.skipIf(lacks(GCC))('a kernel', () => {
  function told(address, text) {
    const { stdout, stderr } = rvlab(['run', link(text, `-Wl,-n,-Ttext=${address}`), '--json']);
    return { stderr, findings: JSON.parse(stdout).findings };
  }

  it.each([
    ['0x80200000', 'li a7, 0\necall'],
    ['0x80400000', 'csrw stvec, a0'],
    ['0x80200000', 'li a0, 0x80000000\ncsrw satp, a0\nsfence.vma'],
    ['0x80000000', 'csrw sie, zero'],
    ['0x80000000', "li a0, 'Y'\nli a7, 1\necall"],
    ['0x80000000', 'li a7, 0x4442434e\necall'],
  ])('for the SBI is told so, and nothing else (at %s: %s)', (address, text) => {
    const { findings, stderr } = told(address, text);
    expect(findings).toMatchObject([
      { code: 'missing-feature', message: expect.stringMatching(/supervisor mode and answers its SBI calls/) },
    ]);
    expect(stderr).not.toMatch(/entry-not-first|No instruction/);
  });

  it('that has only forgotten its handler is not', () => {
    expect(told('0x80000000', 'li a7, 64\necall').findings).toMatchObject([{ code: 'no-handler' }]);
  });

  it('that answers its own calls gets no finding, and is told where to be linked', () => {
    const { findings, stderr } = told('0x80200000', 'la t0, 1f\ncsrw mtvec, t0\nli a7, 8\necall\n.balign 4\n1: j 1b');
    expect([findings, stderr]).toEqual([[], expect.stringContaining('so link it to start at 0x80000000')]);
  });
});
