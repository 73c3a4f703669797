import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Op } from '../../base/isa/instructions';
import { exactly, isDecided, rangeFrom, resultOf } from '../../emulator/machine/waits/range';
import '../support/seed';

const ARITHMETIC = [
  [Op.Add, (a, b) => a + b],
  [Op.Sub, (a, b) => a - b],
  [Op.Slt, (a, b) => (a | 0) < (b | 0)],
  [Op.Sltu, (a, b) => a < b],
  [Op.And, (a, b) => a & b],
  [Op.Or, (a, b) => a | b],
  [Op.Xor, (a, b) => a ^ b],
  [Op.Sll, (a, b) => a << b],
  [Op.Srl, (a, b) => a >>> b],
  [Op.Sra, (a, b) => a >> b],
  [Op.Mul, Math.imul],
  [Op.Mulhu, (a, b) => (BigInt(a) * BigInt(b)) >> 32n],
  [Op.Div, (a, b) => (b === 0 ? -1 : (a | 0) / (b | 0))],
  [Op.Divu, (a, b) => (b === 0 ? -1 : a / b)],
  [Op.Remu, (a, b) => (b === 0 ? a : a % b)],
];
const BRANCHES = [
  [Op.Beq, (a, b) => a === b],
  [Op.Blt, (a, b) => (a | 0) < (b | 0)],
  [Op.Bgeu, (a, b) => a >= b],
];

const nearEdge = fc
  .tuple(fc.constantFrom(0, 2 ** 31), fc.integer({ min: -20, max: 20 }))
  .map(([edge, by]) => edge + by);
const range = fc.tuple(
  fc.oneof(nearEdge, nearEdge, fc.integer()),
  fc.oneof(fc.constant(0), fc.nat(20), fc.nat(2 ** 32 - 1)),
);
const valuesIn = ({ low, span }) =>
  [0, Math.min(1, span), Math.floor(span / 2), span].map((step) => (low + step) >>> 0);

it('a range holds every result, and a branch that is said to be decided goes one way', () => {
  const wrong = [];
  for (const [first, second, isTied] of fc.sample(fc.noBias(fc.tuple(range, range, fc.boolean())), 4000)) {
    const a = rangeFrom(...first);
    const b = isTied ? resultOf(Op.Add, a, exactly(second[0])) : rangeFrom(...second);
    const pairs = valuesIn(a).flatMap((x) => (isTied ? [(x + second[0]) >>> 0] : valuesIn(b)).map((y) => [x, y]));
    for (const [op, compute] of ARITHMETIC) {
      const { low, span } = resultOf(op, a, b);
      if (pairs.some(([x, y]) => ((Number(compute(x, y)) >>> 0) - low) >>> 0 > span)) wrong.push({ op, a, b });
    }
    for (const [op, isTaken] of BRANCHES)
      if (isDecided(op, a, b) && new Set(pairs.map(([x, y]) => isTaken(x, y))).size > 1) wrong.push({ op, a, b });
  }
  expect(wrong.slice(0, 3)).toEqual([]);
});
