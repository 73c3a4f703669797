import { describe, expect, it } from 'vitest';
import { History } from '../../emulator/history/history';
import { machineFor } from '../../emulator/machine/machines';
import { imageOf } from '../../toolchain/project/image';
import { wholeState } from '../support/machines';
import { codesAndLines, loadProgram, runProgram } from '../support/programs';

const call = (number, ...values) =>
  `${values.map((value, index) => `li a${index}, ${value}`).join('; ')}; li a7, ${number}; ecall\n`;
const show = (number = 1) => `li a7, ${number}; ecall\n`;
const BUFFER = '.data\nbuffer: .space 16\ntext: .string "héllo"\n.text\n';

describe('the choice of board', () => {
  it.each([
    ['li a7, 10\necall', 'plain'],
    ['rdcycle a0\nli a7, 10\necall # no mret here', 'plain'],
    ['.data\nmtime: .word 0\n.text\nlw a0, mtime\necall', 'plain'],
    ['halt: j halt # ecall', 'course'],
    ['csrw mtvec, t0\necall', 'course'],
    ['csrw 0x305, t0\necall', 'course'],
    ['ecall\nmret', 'course'],
    ['la t0, display_data\necall', 'course'],
  ])('for %j is %s', (text, board) => expect(loadProgram(text).config.board).toBe(board));

  it('is overridden, for a config too', () => {
    expect(loadProgram('ecall', { board: 'course' }).config.board).toBe('course');
    const files = {
      'config.json': '{ "os_program_file": "a.s", "board": "plain", "initial_pc": 4 }',
      'a.s': 'main: ret',
    };
    expect(runProgram(files).stop).toBe('exit');
    expect(codesAndLines(loadProgram(files))).toEqual(['config-ignored-key 1']);
    expect(loadProgram(files, { board: 'course' }).config.initialPc).toBe(4);
  });

  it('is named where the course board passes main over, or returns from it', () => {
    const { project, findings } = runProgram('twice: nop; ret\nmain: jal twice\ncsrw mie, t0\nhalt: j halt');
    expect(project.problems.map(({ message }) => message)).toEqual([expect.stringContaining('--board plain')]);
    expect(findings).toMatchObject([{ code: 'main-returned', line: 1, message: expect.stringContaining('"board"') }]);
    expect(loadProgram('j main\ntwice: ret\nmain: j main').problems).toEqual([]);
  });
});

describe('a run', () => {
  it('has the layout of RARS', () => {
    const { machine, a0, a1, a2 } = runProgram(`${BUFFER}main: la a1, buffer; la a2, main\n${call(9, 5)}`);
    expect([a0, a1, a2, ...machine.hart.registers.slice(2, 4)]).toEqual([
      0x10040000, 0x10010000, 0x400000, 0x7fffeffc, 0x10008000,
    ]);
  });

  it.each([
    ['at main, and ends at its return', `f: ${call(1, 1)}ret\nmain: ${call(1, 2)}ret`, '2', 2],
    ['at _start rather than main', `main: ${call(1, 1)}ret\n_start: jal main\n${call(93, 7)}`, '1', 7],
    ['at the top if that leads to main', `${call(1, 1)}j main\nmain: ${call(1, 2)}`, '12', 0],
    ['at the top without a label, and ends with the code', `${call(1, 1)}j end\n${call(1, 2)}end:`, '1', 0],
  ])('starts %s', (_, text, shown, exitCode) => {
    expect(runProgram(text)).toMatchObject({ stop: 'exit', text: shown, machine: { exitCode } });
  });
});

describe('the services', () => {
  it.each([
    [
      call(1, -5) + call(36, -1) + call(34, 255) + call(11, 33) + call(35, 5),
      `-542949672950x000000ff!${'101'.padStart(32, '0')}`,
    ],
    [call(4, 'text') + call(64, 1, 'text', 1) + show(), 'hélloh1'],
    [`${call(9, 5)}mv s0, a0\n${call(9, 4)}sub a0, a0, s0\n${show()}`, '8'],
    [`${call(214, 0x10500000)}sw a0, -4(a0)\n${call(214, 0)}${show(34)}`, '0x10500000'],
    [call(32, 1500) + show(30) + show(), '1500'],
    // Java's generator, which RARS uses, gives these for the seed 42.
    [
      call(40, 3, 42) + call(41, 3) + show() + call(40, 3, 42) + (call(42, 3, 10) + show()).repeat(4),
      '-11701050350384',
    ],
    ['li a0, 1; li a1, 7; ecall; li a0, 4; la a1, text; ecall; li a0, 11; li a1, 33; ecall', '7héllo!'],
  ])('print for %j', (text, shown) => expect(runProgram(BUFFER + text)).toMatchObject({ stop: 'exit', text: shown }));

  it.each([
    [show(5) + show(), ' -12\r\n', '-12'],
    [show(5) + show(), '19\b2', '12'],
    [show(12) + show(11) + show(5) + show(), 'y\n4\n', 'y4'],
    [(call(8, 'buffer', 4) + call(4, 'buffer')).repeat(2), 'abcdef\nx\n', 'abcx\n'],
    [call(63, 0, 'buffer', 9) + show() + call(63, 0, 'buffer', 9) + show(), 'a\nb', '30'],
  ])('read for %j', (text, keys, shown) =>
    expect(runProgram(BUFFER + text, { keys })).toMatchObject({ stop: 'exit', text: shown }),
  );

  it('wait for input without letting time pass, and take another answer after going back', () => {
    const machine = machineFor(imageOf(loadProgram(`${show(5)}${call(10)}`)));
    const history = new History(
      machine,
      { save: () => 0, restore() {}, bytesOf: () => 0 },
      { interval: 100, maxBytes: 1e6 },
    );
    machine.board.keyboard.isOpen = true;
    expect([history.run(1000), history.run(1000), machine.hart.cycle]).toEqual(['waiting', 'waiting', 1]);
    for (const answer of [4, 5]) {
      history.branch();
      machine.type(`${answer}\n`);
      expect([history.run(1000), machine.hart.registers[10]]).toEqual(['exit', answer]);
      history.seek(1);
    }
  });
});

describe('a fault stops the run with its cause:', () => {
  it.each([
    ['la t0, buffer\naddi t0, t0, 1\nlw a0, 0(t0)', 'misaligned-access', 2, 'next element is 4 bytes further'],
    ['la t0, buffer\nnop\nsh a0, 1(t0)', 'misaligned-access', 3, 'An offset counts bytes'],
    [
      '.data\n.byte 1\nodd: .space 4\n.text\nla t0, odd\nsw t0, (t0)',
      'misaligned-access',
      5,
      "put '.align 2' before it",
    ],
    ['lw t0, buffer\nnop\nlw a0, 0(t0)', 'stray-access', 1, "'la' gives its address"],
    ['lw a0, text\nli a7, 4\necall', 'stray-access', 1, "The service 'print string' reads from"],
    ['li t0, 64\nmv t1, t0\nsw t1, 0(t1)', 'stray-access', 1, 'where there is no memory'],
    ['main: la t0, main\nsw t0, 0(t0)', 'stray-access', 1, "the program's code"],
    ['f: addi sp, sp, -2000\nsw ra, 0(sp)\njal f', 'stray-access', 2, 'The stack has overflowed'],
    ['li a7, 56\necall', 'unknown-service', 2, 'opens files with'],
    ['li a0, 12\necall', 'unknown-service', 2, 'from a0, as in Venus'],
    [`nop\n${call(9, -4)}`, 'service-failed', 2, 'cannot shrink'],
    ['li a7, 5\necall', 'service-failed', 2, "got 'ten'"],
    ['nop\n.word 0', 'illegal-instruction', 2, 'no instruction of this machine'],
    ['li t0, 64\nnop\njr t0', 'no-instruction', 1, 'not the address of an instruction'],
  ])('%j', (text, code, line, words) => {
    const { findings } = runProgram(`${text}\n${BUFFER}`, { board: 'plain', keys: 'ten\n' });
    expect(findings.at(-1)).toMatchObject({ code, line, message: expect.stringContaining(words) });
  });

  it('in compiled code too, in the very same state', { tags: 'long' }, () => {
    const text = `${BUFFER}la t0, buffer; li t1, 1200000\nloop: addi t1, t1, -1; seqz t2, t1; add t3, t0, t2; lw a0, 0(t3); j loop`;
    const [slow, fast] = ['interpreter', 'jit'].map((engine) =>
      runProgram(text, { board: 'plain', engine, cycles: 1e8 }),
    );
    expect([fast.stop, fast.machine.jit.compiledRegions > 0]).toEqual(['fault', true]);
    expect(wholeState(fast.machine)).toEqual(wholeState(slow.machine));
  });
});

describe('the newline after a character that is entered alone', () => {
  const readsThree = (between) => `${call(12)}${between}`.repeat(3);

  it.each([
    ['does not answer the next prompt', readsThree(show()), 'a\nb\nc\n', '979899'],
    ['reaches a program that echoes', readsThree(show(11)), 'a\nb\n', 'a\nb'],
    ['reaches one that collects a line', `${call(12)}${call(12)}${show()}`, '5\n', '10'],
    ['is kept after a longer line', readsThree(show()), 'ab\n', '979810'],
    ['is no empty string', `${BUFFER}${call(12)}${call(8, 'buffer', 9)}${show(4)}`, 'y\nname\n', 'name\n'],
    ['leaves an empty line its own', readsThree(show()), 'a\n\nb', '971098'],
  ])('%s', (_, program, keys, text) => expect(runProgram(program, { keys }).text).toBe(text));
});
