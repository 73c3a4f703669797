import { expect, it } from 'vitest';
import { runExercise } from '../../course/checks/run-exercise';
import { loadProgram } from '../support/programs';

const NOTHING = {
  keys: '',
  args: [],
  files: new Map(),
  filesAfter: new Map(),
  memory: [],
  contents: [],
  cycles: 1000,
  returns: new Map(),
  argumentsAfter: [],
};
const check = (text, exercise) => runExercise(loadProgram(text), { ...NOTHING, contentsAfter: [], ...exercise });

it.each([[{ display: Buffer.from('18') }], [{ call: { label: 'twice', arguments: [9] } }]])(
  'a check names the function that has not returned',
  (exercise) => {
    const text = 'main: li a0, 9\njal twice\nli a7, 1\necall\nli a7, 10\necall\ntwice: add a0, a0, a0';
    expect(check(text, exercise)).toMatchObject({
      passed: false,
      basis: 'path',
      line: 7,
      message: expect.stringContaining('the caller of twice'),
    });
  },
);

it('a buffer that is too small is no breach of the convention', () => {
  const text = '.data\nb: .space 4\nn: .word 1\n.text\nla a0, b\nli a1, 16\nli a7, 8\necall';
  expect(check(text, { keys: 'a\n', keepsConvention: true }).passed).toBe(true);
});
