import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SourceText } from '../../base/text/source-text';
import { disk } from '../../host/disk';
import { bitmapInComments } from '../../toolchain/project/choosing/bitmap';
import { loadProject } from '../../toolchain/project/load-project';
import { folderWith } from '../support/files';
import { codesAndLines, loadProgram, runProgram } from '../support/programs';

const choiceOf = ({ config }) => (config.board === 'plain' ? config.plain.dialect.name : config.board);

describe('with no option', () => {
  it.each([
    ['li t0, 1\nadd t1, t0, t0', 'rars'],
    ['main: li a0, 1\nret', 'rars'],
    ['loop: addi t0, t0, 1\nblt t0, t1, loop\nebreak', 'rars'],
    ['twice: ret\nmain: jal twice\nhalt: j halt', 'rars'],
    ['.org 0x200\n_start: j _start', 'rars'],
    ['li s1, 0xffff0008\nbusy: lw t0, 0(s1)\nandi t0, t0, 1\nbeqz t0, busy\nstay: j stay', 'rars'],
    ['# Bitmap Display\nstay: j stay', 'rars'],
    ['.data\n.word 7\n.text\nlui t0, 0x10010\nlw t1, 0(t0)\nstay: j stay', 'rars'],
    ['li t0, 7\nsw t0, 256(zero)', 'ripes'],
    ['.data\n.word 7\n.text\nlui t0, 0x10000\nlw a0, 0(t0)\nli a7, 1\necall', 'ripes'],
    ['.data\n.word 7\n.text\nlui t0, 0x10000\nsw t0, 0(t0)\nlw a0, 0(t0)\nli a7, 1\necall', 'rars'],
    ['lw a0 0 sp\nli a7, 1\necall', 'ripes'],
    ['li a0, 10\necall', 'venus'],
    ['li a7, 4\nmore: addi a7, a7, -1\nbgtz a7, more\nli a0, 10\necall', 'venus'],
    ['li a7, 4\nadd a1, a1, a7\nli a0, 1\necall', 'venus'],
    ['#define N 5\nli t0 N', 'venus'],
    ['li a7, 11\nloop: li a0, 10\necall\nbnez t0, loop\nli a0, 10\necall', 'rars'],
    ['li a7, 1\nj print\nprint: li a0, 10\necall', 'rars'],
    ['mv a7, t0\nli a0, 1\necall', 'rars'],
  ])('%j is for %s', (text, choice) => expect(choiceOf(loadProgram(text))).toBe(choice));

  it.each([
    '',
    'li t0, 7\nsw t0, 256(zero)\nhalt: j halt',
    'jal f\nhalt: beq zero, zero, halt\nf: ret',
    'loop: addi t0, t0, 1\nj loop',
    'beqz t0, done\nfail: j fail\ndone: nop',
    'li t0, 0xffff001c\nsw t1, 0(t0)',
    'li t0, 0xffff0000\nlw t1, 0(t0)\nlw t2, 4(t0)\nhalt: j halt',
    'la t0, tohost\nsw t0, 0(t0)\n.data\ntohost: .word 0',
    'frob t0\nhalt: j halt',
  ])('%j stays on the course board', (text) => expect(choiceOf(loadProgram(text))).toBe('course'));

  it.each([
    [{ os_program_file: '/programs/os/a.s' }, 'course'],
    [{ os_program_file: '/programs/os/a.s', board: 'plain' }, 'rars'],
    [{ version: 1 }, 'rars'],
  ])('a new file beside the config %j is for %s', (config, choice) => {
    const folder = folderWith({ 'configs/a.json': config, 'programs/public/os/new.s': 'li t0, 1' });
    expect(choiceOf(loadProject(join(folder, 'programs/public/os/new.s'), disk))).toBe(choice);
  });

  it.each([
    ['li s0, 3\nmain: mv a0, s0\nret', 3],
    ['setup: li s0, 3\nmain: mv a0, s0\nret', 3],
    ['quit: li a0, 5\nli a7, 93\necall\nmain: li a0, 3\nret', 3],
    ['first: li s0, 5\n.globl main\nmain: addi a0, s0, 3\nret', 3],
  ])('%j starts where it gives %d', (text, code) => expect(runProgram(text).machine.exitCode).toBe(code));
});

describe('a dialect', () => {
  const WHERE = '.data\nx: .word 0\n.text\nla a1, x\nauipc a2, 0';

  it.each([
    ['rars', 0x10010000, 0x400008, 0x7fffeffc],
    ['venus', 0x10000000, 0x400008, 0x7ffffff0],
    ['ripes', 0x10000000, 8, 0x7ffffff0],
  ])('%s implies the plain board and its layout, as an option or in a config', (dialect, ...places) => {
    const config = { 'config.json': JSON.stringify({ os_program_file: 'a.s', dialect }), 'a.s': WHERE };
    for (const { a1, a2, machine } of [runProgram(WHERE, { dialect }), runProgram(config)])
      expect([a1, a2, machine.hart.registers[2]]).toEqual(places);
  });

  it('that is only told leaves the data of a config where its checks expect them', () => {
    const files = {
      'config.json': '{ "os_program_file": "a.s", "board": "plain" }',
      'a.s': `${WHERE}\nli a0, 34\necall`,
    };
    expect(runProgram(files).text).toBe('0x10010000');
  });

  it('is refused beside another board', () => {
    expect(() => loadProgram('nop', { board: 'virt', dialect: 'venus' })).toThrow('only for the plain board');
    const files = { 'config.json': '{ "os_program_file": "a.s", "board": "course", "dialect": "rars" }', 'a.s': 'nop' };
    expect(codesAndLines(loadProgram(files))).toEqual(['config-ignored-key 1']);
  });
});

it.each([
  ['For the Bitmap Display: 16 by 16 units, base address 0x10010000', [0x10010000, 16, 16, 1, 1]],
  [
    'Bitmap Display Configuration:\n- Unit width in pixels: 8\n- Unit height in pixels: 4\n- Display width in pixels: 256\n- Display height in pixels: 128\n- Base Address for Display: 0x10008000 ($gp)',
    [0x10008000, 256, 128, 8, 4],
  ],
  ['bitmap display: unit 16x16, display 512x512, base = heap', [0x10040000, 512, 512, 16, 16]],
  [
    'Set the bitmap display to 512 x 256 with 8 x 8 pixel units\nand use gp as the base address',
    [0x10008000, 512, 256, 8, 8],
  ],
  ['Open Tools > Bitmap Display', [0x10010000, 512, 256, 1, 1]],
  ['A bitmap of the free blocks, display width 8', undefined],
])('the comment %j sets the bitmap display', (comment, settings) => {
  const bitmap = bitmapInComments([new SourceText('a.s', comment.replace(/^/gm, '# '))]);
  expect(bitmap && Object.values(bitmap)).toEqual(settings);
});

it.each([
  ['csrw t0, utvec\ncsrsi ustatus, 1\nuret\necall', "RARS's traps in user mode"],
  ['li a0, LED_MATRIX_0_BASE\necall', 'a device of Ripes'],
])('%j is told once what is missing', (text, words) =>
  expect(loadProgram(text).problems).toMatchObject([{ message: expect.stringContaining(words) }]),
);
