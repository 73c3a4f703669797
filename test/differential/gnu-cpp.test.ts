import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SourceText } from '../../base/text/source-text';
import { assemble } from '../../toolchain/assembler/assemble';
import { GNU_DIALECT, VIRT_DIALECT } from '../../toolchain/assembler/dialect';
import { SEED } from '../support/seed';
import { lacks } from '../support/tools';

const GCC = 'riscv64-unknown-elf-gcc';
const RUNS = Number(process.env.RVLAB_RUNS ?? 150);

const gnuCpp = (input, march, ...options) =>
  execFileSync(GCC, [`-march=${march}`, '-mabi=ilp32', '-x', 'assembler-with-cpp', '-E', '-P', '-w', ...options, '-'], {
    input,
    encoding: 'utf8',
  });

function outcome(path, text, dialect = GNU_DIALECT) {
  const { words, problems } = assemble(new SourceText(path, text), { address: 0, predefined: [], dialect });
  return { words: [...words], codes: problems.map(({ code }) => code) };
}

const PRELUDE = `#define ID(x) x
#define CAT(a, b) a ## b
#define LIST(first, ...) first , ## __VA_ARGS__
#define TEXT(x) #x
#define HAS_A defined(CONFIG_A)
.equ SELF, 1
#define SELF (SELF + 1)
#define V1 7
`;

const one = (...values) => fc.constantFrom(...values);
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));

/** Input that GNU cpp accepts. `names` are what its conditions ask about. */
function inputs(names) {
  const hash = one('#', '#', '# ', '#  ', '  #\t', '/* c */ #');
  const name = one(...names);
  const operator = one(...'|| && | ^ & == != < > <= >= << >> + - *'.split(' '));
  const value = one('1', '2', 'V1', 'SELF', 'ID(SELF)', 'ID(ID(V1))', 'CAT(V, 1)', 'CAT(, 3)', '__LINE__');
  const { block } = fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(name, joined('defined ', name), one('0', '1', '-1', '2u', '70', "'a'", '010', 'HAS_A', '__riscv_xlen')),
      joined(tie('condition'), ' ', operator, ' ', tie('condition')),
      joined(one('!', '~', '-'), '(', tie('condition'), ')'),
      joined('(', tie('condition'), ' ? ', tie('condition'), ' : ', tie('condition'), ')'),
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'statement' },
      fc.oneof(
        joined('.word ', value, one('', ' # if so', ' // else'), '\n'),
        joined('.word LIST(', value, one(')', ', V1)'), '\n'),
        joined('.ascii TEXT(', one('a   b', '"a"', 'V1', 'a\\n'), ')\n.balign 4\n'),
        joined(hash, 'undef ', name, '\n'),
        joined(hash, 'define ', name, ' ', one('0', '1', '(1 + 2)'), '\n'),
      ),
      joined(
        hash,
        fc.oneof(joined('if ', tie('condition')), joined(one('ifdef ', 'ifndef '), name)),
        '\n',
        tie('block'),
        fc.oneof(one(''), joined(hash, 'elif ', tie('condition'), '\n', tie('block'))),
        fc.oneof(one(''), joined(hash, 'else\n', tie('block'))),
        hash,
        'endif\n',
      ),
    ),
    block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((lines) => lines.join('')),
  }));
  return fc.sample(joined(PRELUDE, block, block), { seed: SEED, numRuns: RUNS });
}

describe.skipIf(lacks(GCC))('against GNU cpp', () => {
  const asGnu = (text) => outcome('gnu.s', gnuCpp(text, 'rv32im'));

  it('random directives give the same words, and no warning', () => {
    for (const text of inputs(['CONFIG_A', 'SMP', '_B'])) expect(outcome('main.S', text), text).toEqual(asGnu(text));
  });

  it('directives that look like remarks give the same words, or a warning', () => {
    const differing = inputs(['n', 'A', 't0', 'size']).filter(
      (text) => String(outcome('main.S', text).words) !== String(asGnu(text).words),
    );
    expect(differing).not.toEqual([]);
    for (const text of differing) expect(outcome('main.S', text).codes, text).toContain('preprocessor-comment');
  });

  it.each([
    ['rv32im', GNU_DIALECT],
    ['rv32imac_zicsr', VIRT_DIALECT],
  ])('each macro for %s is predefined, or gets a warning', (march, dialect) => {
    for (const [, name, value] of gnuCpp('', march, '-dM').matchAll(/^#define (\w+)\S* ?(.*)/gm)) {
      // The versions depend on the GCC that is installed.
      const isFixed = /^\d+$/.test(value) && Number(value) < 1e6 && !name.startsWith('__GNUC');
      const text = `#if defined(${name})${isFixed ? ` && ${name} == ${value}` : ''}\n.word 1\n#endif`;
      const { words, codes } = outcome('main.S', text, dialect);
      expect([...words, ...codes], name).toEqual([
        words.length > 0 || name.startsWith('__riscv') ? 1 : 'read-differently',
      ]);
    }
  });
});
