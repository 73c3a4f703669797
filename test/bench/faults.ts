// Faults in a kernel's text, of the kinds that students make. Each keeps the numbers of the other lines.
import { KINDS, slipIn } from './slips';

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const beside = (lines) => lines.flatMap((line) => [line - 1, line, line + 1]);
const codeOf = (line) => line.replace(/(#|\/\/).*/, '');

/** The lines between the blank lines around one. All lines count from 1. */
function routineOf(lines, line) {
  const from = lines.findLastIndex((text, index) => index < line && text.trim() === '') + 2;
  const to = lines.findIndex((text, index) => index >= line && text.trim() === '');
  return range(from, to < 0 ? lines.length : to);
}

/** `right` are the lines at which it may be named, and `routine` those that count for missing code. */
function slip(text, kind, random) {
  const made = slipIn(text, kind, random);
  if (!made) return undefined;
  const [line] = made.lines;
  const what = `${line}: ${made.before.trim()} => ${made.text.split('\n')[line - 1].trim()}`;
  return { text: made.text, right: beside(made.lines), what };
}

/** With the save of a register left out, the lines that overwrite it do the damage. */
const savedBy = (line) => /^\s+sw (\w+),/.exec(line)?.[1];
const writersOf = (lines, register) =>
  lines.flatMap((line, index) => (new RegExp(`^\\s+(?!s[bhw] |b)\\w+ ${register},`).test(line) ? index + 1 : []));

/** The lines of a requirement end in a mark such as `#-sign`. */
function requirementsLeftOut(text) {
  const lines = text.split('\n');
  const markOf = (line) => /#-([a-z-]+)\s*$/.exec(line)?.[1];
  return [...new Set(lines.flatMap((line) => markOf(line) ?? []))].map((mark) => {
    const own = lines.flatMap((line, index) => (markOf(line) === mark ? index + 1 : []));
    return {
      text: lines.map((line) => (markOf(line) === mark ? '' : line)).join('\n'),
      right: [
        ...beside(own),
        ...own.flatMap((line) =>
          own.some((other) => lines[other - 1].includes(`lw ${savedBy(lines[line - 1])},`))
            ? writersOf(lines, savedBy(lines[line - 1]))
            : [],
        ),
      ],
      routine: own.flatMap((line) => routineOf(lines, line)),
      what: `${own.join(',')}: without ${mark}`,
    };
  });
}

/** A routine that is called takes a register of its caller for one of its own. */
function helperOverwrites(text, random) {
  const lines = text.split('\n');
  const targetOf = (line) => /^\s+(?:jal (?:ra|x1),|jal|call) *(\w+)\s*$/.exec(codeOf(line))?.[1];
  const call = random.pick([...lines.keys()].filter((index) => targetOf(lines[index])));
  const start = call === undefined ? -1 : lines.findIndex((line) => line.startsWith(`${targetOf(lines[call])}:`));
  const end = lines.findIndex((line, index) => index > start && /^\s+(ret|jalr|jr)\b/.test(line));
  if (start < 0 || end < 0) return undefined;
  const registersIn = (some) =>
    some.flatMap((line) => codeOf(line).match(/\b([ts]\d+|a[1-7]|x[5-9]|x[1-3]\d)\b/g) ?? []);
  const body = lines.slice(start, end);
  const isScratch = (name) =>
    new RegExp(`^\\s+(?!s[bhw]\\b|b)\\w+ ${name},(?!.*\\b${name}\\b)`).test(
      body.find((line) => registersIn([line]).includes(name)),
    );
  const own = random.pick(registersIn(body).filter(isScratch));
  const callers = random.pick(
    registersIn(lines.slice(call + 1, call + 6)).filter((name) => !registersIn(body).includes(name)),
  );
  if (!own || !callers) return undefined;
  const changed = range(start + 1, end).filter((line) => registersIn([lines[line - 1]]).includes(own));
  const calls = lines.flatMap((line, index) => (targetOf(line) === targetOf(lines[call]) ? index + 1 : []));
  for (const line of changed) lines[line - 1] = lines[line - 1].replaceAll(new RegExp(`\\b${own}\\b`, 'g'), callers);
  return { text: lines.join('\n'), right: [...changed, ...calls], what: `${changed.join(',')}: ${own} => ${callers}` };
}

/** Each is put before an instruction, on its line. */
const ODDITIES = [
  () => 'beqz t0, odd; odd:',
  () => 'csrr zero, mcause;',
  () => 'addi sp, sp, -16; addi sp, sp, 16;',
  () => 'j odd; li a0, 1; odd:',
  (line) => /^\s+(?:li|la) (\w+),/.exec(line)?.[1].replace(/.+/, 'li $&, 1;'),
];

function withOddity(text, random) {
  const lines = text.split('\n');
  const index = random.pick([...lines.keys()].filter((at) => /^\s+[a-z]/.test(lines[at])));
  const oddity = random.pick(ODDITIES)(lines[index]);
  return oddity && lines.with(index, `${oddity} ${lines[index].trim()}`).join('\n');
}

const anyFault = (text, random) =>
  random.below(3) === 0 ? random.pick(requirementsLeftOut(text)) : slip(text, random.pick(KINDS), random);

/** `isSound` tells whether a text passes every check. */
function besideOddity(text, random, isSound) {
  const odd = withOddity(text, random);
  const fault = odd && anyFault(odd, random);
  return fault && isSound(odd) ? { ...fault, routine: undefined } : undefined;
}

function twoFaults(text, random) {
  const first = slip(text, random.pick(KINDS), random);
  const second = first && anyFault(first.text, random);
  return (
    second && { text: second.text, right: [...first.right, ...second.right], what: `${first.what}; ${second.what}` }
  );
}

const MAKERS = {
  ...Object.fromEntries(KINDS.map((kind) => [kind, (text, random) => slip(text, kind, random)])),
  'helper overwrites': helperOverwrites,
  'beside an oddity': besideOddity,
  'two faults': twoFaults,
};

export const FAULT_KINDS = [...Object.keys(MAKERS), 'requirement left out'];

/** Every requirement left out once, and `each` faults of every other kind. */
export function* faultsIn(text, each, random, isSound) {
  for (const [kind, make] of Object.entries(MAKERS)) {
    const seen = new Set();
    for (let tries = 0; tries < 200 && seen.size < each; tries++) {
      const fault = make(text, random, isSound);
      if (fault && seen.size < seen.add(fault.text).size) yield { kind, ...fault };
    }
  }
  for (const fault of requirementsLeftOut(text)) yield { kind: 'requirement left out', ...fault };
}
