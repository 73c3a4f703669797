// @module-tag long
import { describe, expect, it } from 'vitest';
import { runProgram } from '../support/programs';

/** Programs are written on one line here, with `;` between their lines. */
const EXIT = 'li a7, 10; ecall';
const PRINT = 'li a7, 1; ecall';
const LONG = 'li t6, 700000; wait: addi t6, t6, -1; bnez t6, wait';
const findingsIn = (text) =>
  runProgram(text.replaceAll('; ', '\n'), { board: 'plain', keys: 'pear\nplum\n', cycles: 1e8 }).findings;
const said = (text) => findingsIn(text).map(({ code, trail }) => `${code}: ${trail.at(-1).message}`);

describe('the end of the code', () => {
  it.each([
    `main: li a0, 9; jal f; ${PRINT}; ${EXIT}; f: add a0, a0, a0`,
    `main: li a0, 9; call f; ${EXIT}; f: ${PRINT}`,
    `main: li a0, 9; la t0, f; jalr t0; ${EXIT}; f: add a0, a0, a0`,
    `main: li a0, 9; jal f; ${PRINT}; f: add a0, a0, a0`,
    `main: li a0, 9; jal f; ${PRINT}; j end; f: add a0, a0, a0; end: nop`,
    `main: li a0, 9; jal f; quit: ${EXIT}; f: ${PRINT}`,
    `main: li a0, 9; beqz a0, on; jal f; on: ${PRINT}; ${EXIT}; f: add a0, a0, a0`,
    `main: li a0, -9; jal f; ${EXIT}; f: bltz a0, minus; ret; minus: neg a0, a0`,
    `main: li a0, 3; jal f; ${EXIT}; f: beqz a0, end; addi a0, a0, -1; j f; end:`,
    `main: li a0, 3; jal f; ${EXIT}; f: addi a0, a0, -1; beqz a0, done; jal f; done: li a0, 1`,
    'main: sw ra, 0(sp); jal f; back: lw ra, 0(sp); ret; f: li a0, 1',
    `main: jal f; ${EXIT}; g: ret; f: jal g; li a0, 1`,
    `main: jal g; ${EXIT}; g: mv s0, ra; jal f; jr s0; f: li a0, 1`,
    `main: jal f; ${EXIT}; f: li a0, 1; ${LONG}`,
    `main: ${LONG}; jal f; ${EXIT}; f: li a0, 1`,
    `main: li a0, 500000; again: addi a0, a0, -1; jal f; j again; f: beqz a0, zero_case; ret; zero_case: li a0, 1`,
  ])('is noted in %s', (text) => {
    expect(said(text)).toEqual([expect.stringMatching(/^missing-return: f has run off/)]);
    expect(findingsIn(text)[0].basis).toBe('path');
  });

  it.each([
    `li a0, 1; ${PRINT}`,
    `main: li a0, 1; jal end; f: ret; end:`,
    `main: li a0, 1; jal exit; li a0, 2; exit: ${PRINT}`,
    `main: li a0, 1; jal end_of_program; ${PRINT}; end_of_program: nop`,
    `main: li a0, 1; jal show; unused: li a0, 2; ret; show: ${PRINT}`,
    `main: li a0, 1; jal f; jal show; f: ret; show: ${PRINT}`,
    `main: li a0, 3; jal loop; loop: addi a0, a0, -1; beqz a0, after; jal loop; after: ${PRINT}`,
    `main: li a0, 3; jal test; body: addi a0, a0, -1; test: bnez a0, body; ${PRINT}`,
    `main: li a0, 3; beqz a0, other; li a0, 1; jal both; other: li a0, 2; both: addi a0, a0, 1`,
    `main: li a0, 3; beqz a0, other; jal show; other: ${EXIT}; show: ${PRINT}`,
    `main: li a0, 3; jal there; li a0, 4; there: ${PRINT}`,
    `j main; f: ret; main: li a0, 1; ${PRINT}; jal f`,
    `main: li a0, 0; jal f; ${PRINT}; j end; f: beqz a0, end; ret; end: nop`,
    `main: li a0, 0; jal f; ${EXIT}; f: beqz a0, error; ret; error: ${PRINT}`,
    `main: li a0, 0; jal f; ${EXIT}; f: beqz a0, div_by_zero; ret; div_by_zero: ${PRINT}`,
    `main: li a0, 0; jal f; ${EXIT}; f: bnez a0, fine; jal error; fine: ret; error: ${PRINT}`,
    `main: li a0, 0; jal f; ${EXIT}; f: ${PRINT}; jal end; end:`,
    `main: li a0, 0; jal f; back: j last; f: j back; last: ${PRINT}`,
    `main: jal f; ${LONG}; j last; f: ret; last: li a0, 1`,
    `main: li a0, 500000; loop: addi a0, a0, -1; beqz a0, last; jal loop; last: ${PRINT}`,
    `main: ${LONG}; li a0, 1; jal show; f: ret; show: ${PRINT}`,
  ])('is no mistake in %s', (text) => expect(said(text)).toEqual([]));
});

it.each([
  ['jal second', 'first_end:; second:'],
  ['call second', 'second:; first_end:'],
  ['la t0, second; jalr t0', 'over:; second:'],
  ['la t1, over; la t0, second; jalr t0', 'second:; over:'],
  ['lw t0, table; jalr t0', 'over:; second:'],
])('a note names the label that %s calls, of %s', (call, labels) => {
  const text = `.data; table: .word second; .text; main: ${call}; ${EXIT}; ${labels} li s3, 1; ret`;
  expect(said(text)).toEqual([expect.stringContaining(': second returns with s3')]);
});

it.each([
  ['andi t0, t0, 0', 0],
  ['and t0, zero, t0', 0],
  ['li t1, 0; and t0, t0, t1', 0],
  ['mul t0, t0, zero', 0],
  ['ori t0, t0, -1', 0],
  ['slt t0, t0, t0', 0],
  ['sll t0, zero, t0', 0],
  ['beq t0, t0, on; on: nop', 0],
  ['jal f; j on; f: mv t0, a3; mv t1, t0; ret; on: nop', 0],
  ['jal f; j on; f: mv t0, a3; mv t1, t0; addi a0, t1, 1; ret; on: nop', 1],
  ['andi t0, t0, 1', 1],
  ['or t0, t0, zero', 1],
  ['and t0, t0, t0', 1],
  ['mul t0, t0, t1', 1],
  ['li t1, 2; mul t0, t0, t1', 1],
  ['sll t0, t0, zero', 1],
])('%s gets %i notes of a register that nothing has written', (text, notes) =>
  expect(findingsIn(`${text}; ${EXIT}`).map(({ code }) => code)).toEqual(Array(notes).fill('unwritten-register')),
);

it.each([
  ['b: .string "Word? "', 'la a0, b', 'over the text b, which has only 7 bytes'],
  ['b: .space 15; n: .byte 1', 'la a0, b', 'overwrites n'],
  ['b: .string "    "; n: .word 1', 'la a0, b', 'overwrites n'],
  ['b: .space 16; b_end:; n: .word 1', 'la a0, b + 4', 'only 12 bytes from this address on. A long input overwrites n'],
  ['b: .space 16; n: .word 1', 'la a0, b'],
  ['b: .string "               "; n: .word 1', 'la a0, b'],
  ['b: .string "ab"; .space 13; n: .word 1', 'la a0, b'],
  ['b:; alias: .space 16; n: .word 1', 'la a0, b'],
  ['b: .space 4; b_end:', 'la a0, b'],
  ['b: .string ""', 'la a0, b'],
  ['n: .word 1', 'addi sp, sp, -16; mv a0, sp'],
  ['n: .word 1', 'li a0, 16; li a7, 9; ecall'],
])('reading 16 bytes with %s after %s', (data, address, note = undefined) =>
  expect(said(`.data; ${data}; .text; ${address}; li a1, 16; li a7, 8; ecall; ${EXIT}`)).toEqual(
    note ? [expect.stringContaining(note)] : [],
  ),
);

it("the buffer of 'read' is checked too, also as Venus asks for it", () => {
  const data = '.data; b: .space 4; n: .word 1; .text';
  for (const call of ['li a0, 0; la a1, b; li a2, 5; li a7, 63', 'li a1, 0; la a2, b; li a3, 5; li a0, 14'])
    expect(said(`${data}; ${call}; ecall`)).toEqual([expect.stringContaining('overwrites n')]);
});

it.each([
  ['s: .string "abcdef"', 'la t0, s; lw a0, 1(t0)', "'lb'"],
  ['s: .string "abcdef"', 'la t0, s; addi t0, t0, 1; lh a0, 0(t0)', "'lb'"],
  ['s: .space 16', 'la a0, s; li a1, 16; li a7, 8; ecall; addi a0, a0, 1; lw a0, 0(a0)', "'lb'"],
  ['s: .word 1, 2', 'lw a0, s + 1', 'An offset'],
  ['s: .word 1; t: .string "abcd"', 'la t0, s; lw a0, 5(t0)', 'An offset'],
  ['', 'sw zero, -1(sp)', 'An offset'],
  ['.byte 1; s: .space 8', 'lw a0, s', "'.align 2'"],
  ['s: .word 1, 2', 'la t0, s; lh a0, 1(t0)'],
])('the hint for a misaligned access to %s by %s', (data, code, hint = undefined) => {
  const [{ message }] = findingsIn(`.data; ${data}; .text; ${code}`);
  expect(message.match(/'lb'|An offset|Addresses count|'.align 2'/g)).toEqual(hint ? [hint] : null);
});
