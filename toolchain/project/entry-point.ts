import { howToChoose } from '../../base/board/boards';
import { decode, isCall, isJump } from '../../base/isa/encoding';
import { type Problem, ProblemList } from '../../base/text/problems';
import type { CodeStatement, Program } from '../assembler/program';
import { type Definition, isDefinition } from '../assembler/symbols/symbol-table';

const ENTRY_NAMES = ['_start', '__start', 'main'];

export function entryLabelOf({ symbols }: Program): Definition | undefined {
  return ENTRY_NAMES.flatMap((name) => symbols.find(name) ?? []).find(
    (symbol): symbol is Definition =>
      isDefinition(symbol) && symbol.kind === 'label' && !symbol.isData && ENTRY_NAMES.includes(symbol.name),
  );
}

function neverGoesOn({ words }: CodeStatement): boolean {
  const last = decode(words[words.length - 1]);
  return isJump(last) && !isCall(last);
}

/** Where the plain board starts. Code at the top that leads into `main`, by a jump, a call or running on, has prepared something for it. */
export function entryOf(program: Program): number {
  const { code, address, symbols } = program;
  const label = entryLabelOf(program);
  const first = code.find(({ head }) => head.text.toLowerCase() !== '.org')?.address ?? address;
  if (!label) return first;
  const before = code.filter((statement) => statement.address >= first && statement.address < label.address);
  const opening = before.slice(0, before.findIndex(neverGoesOn) + 1 || before.length);
  const jumpsThere = opening.some(
    ({ form, values }) =>
      form?.steps.at(-1)?.spec.format !== 'branch' && values?.[form?.roles.indexOf('target') ?? -1] === label.address,
  );
  const isFunction = symbols.globals.get(label.name) === label && symbols.labels.at(0)?.address === address;
  // A function that ends the program has no return either, but it has a label and an ecall.
  const mayExit = symbols.labels.at(0)?.address === first && before.at(-1)?.head.text.toLowerCase() === 'ecall';
  const runsOn = before.every((statement) => statement.form && !neverGoesOn(statement)) && !mayExit;
  return (jumpsThere || runsOn) && !isFunction ? first : label.address;
}

/** The course board starts at the first instruction, whatever the labels say. */
export function checkEntry(program: Program): Problem[] {
  const label = entryLabelOf(program);
  const isUsed = program.symbols.references.some(({ symbol }) => symbol === label);
  if (
    !label ||
    isUsed ||
    !program.code.some((statement) => statement.address < label.address && neverGoesOn(statement))
  )
    return [];
  const problems = new ProblemList(label.source);
  problems.add(
    'entry-not-first',
    label.span,
    `The course board starts at the first instruction, on line ${program.code[0].line + 1}, and not at ${label.name}. The plain board starts here: ${howToChoose('plain')}.`,
  );
  return problems.sorted();
}
