import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesOf, EMPTY, withBytes } from '../../emulator/boards/plain/files';
import { screenOf } from '../../emulator/machine/screen';
import { runProgram } from '../support/programs';

const venus = (number, ...values) =>
  `${values.map((value, index) => `${/^s\d/.test(value) ? 'mv' : 'li'} a${index + 1}, ${value}\n`).join('')}li a0, ${number}\necall\n`;
const heap = (kind, ...values) => `li a6, ${kind}\n${venus(0x3cc, ...values)}`;
const SHOW = `mv a1, a0\n${venus(1)}${venus(11, 32)}`;
const KEEP = 'mv s0, a0\n';

describe("Venus's", () => {
  it.each([
    ['first block has its address there', heap(1, 8) + SHOW, `${0x10008030} `],
    ['malloc gives null for a bad size', [-4, 0, 0x7ffffff0].map((size) => heap(1, size) + SHOW).join(''), '0 0 0 '],
    [
      'blocks are counted',
      heap(5) + SHOW + heap(1, 8) + KEEP + heap(2, 2, 4) + heap(5) + SHOW + heap(4, 's0') + heap(5) + SHOW,
      '0 2 1 ',
    ],
    ['freed block is used again', `${heap(1, 8) + KEEP + heap(4, 's0') + heap(1, 5)}sub a0, a0, s0\n${SHOW}`, '0 '],
    [
      'calloc clears a used block',
      `${heap(1, 8) + KEEP}sw s0, 4(s0)\n${heap(4, 's0') + heap(2, 2, 4)}lw a0, 4(a0)\n${SHOW}`,
      '0 ',
    ],
    [
      'realloc keeps the content',
      `${heap(1, 4) + KEEP}li t0, 9\nsw t0, 0(s0)\n${heap(3, 's0', 64)}lw a0, 0(a0)\n${SHOW}${heap(5)}${SHOW}`,
      '9 1 ',
    ],
    ['realloc to 0 frees', heap(1, 4) + KEEP + heap(3, 's0', 0) + SHOW + heap(5) + SHOW, '0 0 '],
    ['hex has capitals', venus(34, 255), '0x000000FF'],
    ['loads and stores may be misaligned', `li t0, -2\nsw t0, -7(sp)\nlw a0, -7(sp)\n${SHOW}`, '-2 '],
    [
      'memory is open to a program that takes addresses by number',
      `li t0, 6\nsw t0, 64(zero)\nlw a0, 64(zero)\n${SHOW}`,
      '6 ',
    ],
  ])('%s', (_, text, shown) => expect(runProgram(text)).toMatchObject({ stop: 'exit', text: shown, findings: [] }));

  it.each([
    ['-12', '-12 '],
    ['12abc', '0 '],
    [' 1', '0 '],
    ['2147483648', '0 '],
  ])('atoi of %j', (text, shown) =>
    expect(
      runProgram(`.data\ns: .string "${text}"\n.text\n${venus(5, 's')}${SHOW}`.replace('li a1, s', 'la a1, s')).text,
    ).toBe(shown),
  );

  it.each([
    [heap(4, 's0') + heap(4, 's0'), 'is free already'],
    [`addi s0, s0, 4\n${heap(4, 's0')}`, 'cannot be freed'],
  ])('free has a note for %j', (text, words) =>
    expect(runProgram(heap(1, 8) + KEEP + text)).toMatchObject({
      stop: 'exit',
      findings: [{ code: 'bad-free', message: expect.stringContaining(words) }],
    }),
  );

  it('terminal gives a line by characters, and waits for the next', () => {
    const line = `again: ${venus(0x130)}poll: ${venus(0x131)}li t0, 1\nbeq a0, t0, poll\nbeqz a0, again\n${SHOW.slice(10)}j poll`;
    expect(runProgram(line, { keys: 'ké\nx\n' })).toMatchObject({ stop: 'waiting', text: '107 233 120 ' });
    expect(runProgram(`poll: ${venus(0x130, 0)}beqz a1, poll\n${venus(1)}`, { keys: '42\n' }).text).toBe('42');
  });

  it('other devices are named', () =>
    expect(runProgram(venus(0x100)).findings).toMatchObject([{ message: expect.stringContaining('LED matrix') }]));
});

describe("RARS's tools", () => {
  const ECHO = `li s0, 0xffff0000\nwait: lw t0, 0(s0)\nandi t0, t0, 1\nbeqz t0, wait\nlw t1, 4(s0)
busy: lw t0, 8(s0)\nbeqz t0, busy\nsw t1, 12(s0)\nj wait`;

  it.each(['interpreter', 'jit'])('are a keyboard and a display, with the %s', (engine) =>
    expect(runProgram(ECHO, { keys: 'hello', cycles: 2000, engine })).toMatchObject({ text: 'hello', findings: [] }),
  );

  it('keep a key while it is only looked at', () => {
    const { machine } = runProgram(ECHO, { keys: 'k', cycles: 1 });
    expect([machine.peek(0xffff0004), machine.peek(0xffff0004), machine.peek(0xffff0000)]).toEqual([107, 107, 1]);
  });

  it.each([
    ['li t1, 7\nsw t1, 12(t0)', 'cursor'],
    ['li a0, 60\nli a7, 31\necall', 'no sound'],
    ['lw t1, 24(t0)', 'Timer Tool'],
    ['sb zero, 16(t0)', 'Digital Lab Sim'],
  ])('that are missing are named for %j', (text, name) =>
    expect(runProgram(`li t0, 0xffff0000\n${text}`, { board: 'plain' }).findings).toMatchObject([
      { message: expect.stringContaining(name) },
    ]),
  );

  it('show the words from the base on, also outside the data', () => {
    const bitmap = { base: 0xffff0000, width: 64, height: 32, unitWidth: 16, unitHeight: 16 };
    const { machine } = runProgram('li t0, 0xffff0000\nli t1, 0x7f123456\nsw t1, 12(t0)', { bitmap });
    expect(screenOf(machine)).toEqual([0, 0, 0, 0x123456, 0, 0, 0, 0]);
  });

  it.each([
    ['mv t0, gp', 0x336699, 1],
    ['la t0, table', 0xff0000, 1],
    ['la t0, table', 999999, 0],
    ['mv t0, gp', 1, 0],
  ])('are proposed after %j and 64 stores of %d: %d', (start, value, notes) => {
    const text = `.data\ntable: .space 256\n.text\n${start}\nli t1, ${value}\n${'sw t1, 0(t0)\naddi t0, t0, 4\n'.repeat(64)}`;
    expect(runProgram(text).findings).toHaveLength(notes);
  });
});

it('x1 starts as 0 in a program that cannot return', () =>
  expect(runProgram('addi x1, x1, 5').machine.hart.registers[1]).toBe(5));

it.each([
  ['rars', 2, 'one'],
  ['venus', 3, 'main.s'],
])('arguments come as in %s', (dialect, count, first) => {
  const { a0, a1, machine } = runProgram('nop', { dialect, args: ['one', 'zwö'] });
  const textAt = (address) => {
    const bytes = Buffer.from(Array.from({ length: 8 }, (_, offset) => machine.peek(address + offset, 1)));
    return bytes.toString().split('\0')[0];
  };
  const pointers = [0, count - 1, count].map((index) => machine.peek(a1 + 4 * index));
  expect([a0, textAt(pointers[0]), textAt(pointers[1]), pointers[2]]).toEqual([count, first, 'zwö', 0]);
  expect([machine.hart.registers[2] % 16, machine.peek(machine.hart.registers[2])]).toEqual([0, count]);
});

it("a file's content holds what was written, and an earlier one stays as it was", () => {
  const write = fc.record({ offset: fc.nat(10_000), length: fc.integer({ min: 1, max: 5000 }), byte: fc.nat(255) });
  fc.assert(
    fc.property(fc.array(write, { maxLength: 4 }), fc.nat(10_000), (writes, from) => {
      const versions = [[EMPTY, Buffer.alloc(0)]];
      for (const { offset, length, byte } of writes) {
        const [content, model] = versions.at(-1);
        const next = Buffer.concat([model], Math.max(model.length, offset + length)).fill(
          byte,
          offset,
          offset + length,
        );
        versions.push([withBytes(content, offset, Buffer.alloc(length, byte)), next]);
      }
      return versions.every(([content, model]) =>
        model.subarray(from, from + 6000).equals(bytesOf(content, from, 6000)),
      );
    }),
  );
});
