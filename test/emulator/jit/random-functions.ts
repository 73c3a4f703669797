import fc from 'fast-check';

const pick = (...values) => fc.constantFrom(...values);
const between = (min, max) => fc.noBias(fc.integer({ min, max }));
const line = (parts, write) => fc.tuple(...parts).map((values) => write(...values));
const weighted = (choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const [FUNCTIONS, LEAVES, LINES] = [7, 4, 9];

const data = pick('a0', 'a1', 'a2', 'a3', 's1', 's2');
const near = between(0, LINES - 1).map((number) => `@${number}`);
// A page's end, the flat range's ends, memory outside of it, the timer, and the words beside the code.
const pointer = (addresses) =>
  line([pick(...addresses)], (address) => `${/^\D/.test(address) ? 'la' : 'li'} s3, ${address}`);

const plain = (addresses) => [
  [
    8,
    line(
      [pick('add', 'sub', 'xor', 'mul', 'sltu', 'sra', 'divu', 'rem'), data, data, data],
      (op, ...all) => `${op} ${all.join(', ')}`,
    ),
  ],
  [3, line([data, data, between(-9, 9)], (...all) => `addi ${all.join(', ')}`)],
  [
    6,
    line(
      [pick('lw', 'lbu', 'lh', 'sw', 'sb', 'sh'), data, between(-3, 5), pick('s3', 's3', 'gp')],
      (op, r, words, base) => `${op} ${r}, ${4 * words}(${base})`,
    ),
  ],
  [1, line([pick('lw', 'sw', 'lh'), data, between(-7, 7)], (op, r, at) => `${op} ${r}, ${at}(s3)`)],
  [2, pointer(addresses)],
  // Forward and backward, into loops and out of them. Each round changes the counter, so that most loops end.
  [
    6,
    line(
      [pick(1, 2, 3, 7), pick('beqz', 'bnez', 'beqz'), near],
      (mask, op, to) => `addi s4, s4, 1\nandi t1, s4, ${mask}\n${op} t1, ${to}`,
    ),
  ],
  [1, line([pick('blt', 'bgeu'), data, data], (op, a, b) => `${op} ${a}, ${b}, @end`)],
];

const anyFunction = between(0, FUNCTIONS - 1).map((number) => `f${number}_start`);
const anyLeaf = between(0, LEAVES - 1).map((number) => `l${number}_start`);

const ofLeaf = (addresses) => weighted([...plain(addresses), [1, pick('ret', 'addi ra, ra, 4\nret')]]);

const ofFunction = (addresses, special) =>
  weighted([
    ...plain(addresses),
    [5, line([anyLeaf, data], (to, r) => `jal ra, ${to}\nxori ${r}, ${r}, 5`)],
    [3, line([anyFunction], (to) => `jal ra, ${to}`)],
    [2, line([fc.oneof(anyFunction, anyLeaf)], (to) => `la t2, ${to}\njalr ra, t2, 0`)],
    [
      2,
      line(
        [near, near],
        (one, other) => `addi s4, s4, 1\nandi t1, s4, 4\nla t2, 1f\nadd t2, t2, t1\njr t2\n1: j ${one}\nj ${other}`,
      ),
    ],
    [1, line([fc.oneof(anyFunction, anyLeaf)], (to) => `lw ra, 0(sp)\naddi sp, sp, 24\nj ${to}`)],
    [1, pick('ecall', 'csrrw a1, mscratch, a2', 'csrr a3, minstret', 'jal t0, millicode', ...special)],
  ]);

function functionOf(name, statements, isLeaf, bottom) {
  const body = statements.map((text, number) => `@${number}: ${text}`).join('\n');
  const opening = isLeaf ? '' : `li t1, ${bottom}\nbltu sp, t1, @out\naddi sp, sp, -24\nsw ra, 0(sp)\nsw s1, 20(sp)\n`;
  const closing = isLeaf ? '' : 'lw s1, 20(sp)\nlw ra, 0(sp)\naddi sp, sp, 24\n';
  return `@start: ${opening}${body}\n@end: ${closing}@out: ret`.replaceAll('@', `${name}_`);
}

const BOARDS = {
  course: {
    stack: 0x20100,
    addresses: ['0x30000', '0x30ff8', '0x7fffff8', '4', '0x90000ff8', '0xffff0018'],
    special: [],
    start: '',
    rearm: (period) =>
      `la t5, mtime\nlw t6, 0(t5)\naddi t6, t6, ${100 * period}\nsw t6, 8(t5)\nsw zero, 12(t5)\ncsrw mip, zero`,
  },
  virt: {
    stack: 0x80020100,
    addresses: ['0x80030000', '0x80030ff8', '0x87fffff8', '0x80031800', 'beside_code', 'beside_code', '0x0200bff0'],
    special: [
      'c.addi a0, 1',
      'amoadd.w a0, a1, (gp)',
      'la t2, l0_start\nxori t1, s4, 1\nandi t1, t1, 1\nsb t1, 3(t2)',
      'li t1, 0x1f18\ncsrw pmpcfg0, t1',
      'li t1, 0x1f00\ncsrw pmpcfg0, t1',
    ],
    start: 'li t5, 0x2000c600\ncsrw pmpaddr0, t5\nli t5, -1\ncsrw pmpaddr1, t5\nli t5, 0x1f00\ncsrw pmpcfg0, t5',
    rearm: (period) => `li t5, 0x200bff8\nlw t6, 0(t5)\naddi t6, t6, ${period}\nli t5, 0x2004000\nsw t6, 0(t5)`,
  },
};

/** Functions that call each other in every way, deeply, under a timer whose handler starts them over now and then. */
export function randomFunctions(board) {
  const { stack, addresses, special, start, rearm } = BOARDS[board];
  const several = (count, statement) =>
    fc.array(fc.array(fc.noBias(statement), { minLength: LINES, maxLength: LINES }), {
      minLength: count,
      maxLength: count,
    });
  return line(
    [
      several(FUNCTIONS, ofFunction(addresses, special)),
      several(LEAVES, ofLeaf(addresses)),
      between(3, 40),
      pick(0, 0x1880),
      pick(400, 12_000),
    ],
    (functions, leaves, period, status, depth) => `
      la t5, handler
      csrw mtvec, t5
      ${start}
      li t5, 0x80
      csrw mie, t5
      li t5, ${status}
      csrw mstatus, t5
      li gp, ${stack + 0x4000}
      li s3, ${addresses[0]}
      li a0, 0x9e3779b1
      li a1, -7
    restart: la t5, main
      csrw mepc, t5
    rearm: ${rearm(period)}
      mret
    handler: addi tp, tp, 1
      andi t5, tp, 15
      beqz t5, restart
      csrr t5, mcause
      bltz t5, rearm
      csrr t5, mepc
      addi t5, t5, 4
      csrw mepc, t5
      mret
    main: li sp, ${stack}
      ${functions.map((_, number) => `andi t1, tp, ${16 << (number % 3)}\nbnez t1, 1f\njal ra, f${number}_start\n1:`).join('\n')}
      jal ra, f0_start
      j main
    millicode: add a2, a2, a0
      jr t0
    ${leaves.map((statements, number) => functionOf(`l${number}`, statements.with(0, `addi a0, a0, 3\n${statements[0]}`), true)).join('\n')}
    ${functions.map((statements, number) => functionOf(`f${number}`, statements, false, stack - depth)).join('\n')}
      .balign 4
      .space 16
    beside_code: .space 32`,
  );
}
