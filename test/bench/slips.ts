// One-line slips in a kernel's text, as a person makes them.

const REGISTER = /\b(zero|ra|sp|gp|tp|[tsa]\d+|x\d+)\b/g;
const NUMBER = /(?<![\w.])-?(0x[\da-f]+|\d+)\b/gi;
const COMMON_REGISTERS = 'zero ra sp t0 t1 t2 t3 t6 s0 s1 s2 a0 a1 a2 a7'.split(' ');
const DEVICES = 'mtime mtimeh mtimecmp mtimecmph keyboard_ready keyboard_data display_ready display_data'.split(' ');

const OPPOSITES = new Map(
  'beq bne, beqz bnez, blt bge, bltu bgeu, bltz bgez, ble bgt, add sub, and or, andi ori, xori andi, slli srli, csrs csrc, csrw csrs, lw sw, lb sb, lbu sb, remu divu, mret ret'
    .split(', ')
    .flatMap((pair) => [pair.split(' ').reverse(), pair.split(' ')]),
);

/** A small seeded generator, so that the slips are the same everywhere. */
export function randomFrom(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const isInstruction = (line) => /^\s+[a-z]/.test(line ?? '');

function replaceOne(code, pattern, random, change) {
  const match = random.pick([...code.matchAll(pattern)]);
  return match && code.slice(0, match.index) + change(match[0]) + code.slice(match.index + match[0].length);
}

const CHANGES = {
  register: (code, random) => replaceOne(code, REGISTER, random, () => random.pick(COMMON_REGISTERS)),
  number: (code, random) =>
    replaceOne(code, NUMBER, random, (text) => {
      const value = text.startsWith('-') ? -Number(text.slice(1)) : Number(text);
      return String(
        random.pick([value + 1, value - 1, value + 4, value - 4, value + 16, 2 * value, -value, 0, random.below(128)]),
      );
    }),
  operation: (code) => code.replace(/[a-z]+/, (mnemonic) => OPPOSITES.get(mnemonic) ?? mnemonic),
  label: (code, random, labels) =>
    code.replace(/(?<=^\s+(?:j|jal|la|b\w+) .*?)\b[a-z_]+$/, (name) =>
      random.pick(DEVICES.includes(name) ? DEVICES : labels),
    ),
  blanked: () => '',
};

export const KINDS = [...Object.keys(CHANGES), 'swapped'];

/** Gives the text and the lines of the slip, counted from 1, or nothing if the line that was drawn has no such slip. */
export function slipIn(text, kind, random) {
  const lines = text.split('\n');
  const index = random.pick([...lines.keys()].filter((at) => isInstruction(lines[at])));
  const before = lines[index];
  if (kind === 'swapped') {
    if (!isInstruction(lines[index + 1])) return undefined;
    [lines[index], lines[index + 1]] = [lines[index + 1], before];
    return { text: lines.join('\n'), lines: [index + 1, index + 2], before };
  }
  const code = before.replace(/\s*#.*/, '');
  const labels = lines.flatMap((line) => /^(\w+):/.exec(line)?.[1] ?? []);
  lines[index] = CHANGES[kind](code, random, labels) ?? code;
  return lines[index] === code ? undefined : { text: lines.join('\n'), lines: [index + 1], before };
}
