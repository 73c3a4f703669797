import type { FileUse } from '../../analysis/lints/file-analysis';
import { type Fix, PROBLEM_KINDS } from '../../base/text/problems';
import { applyEdits, SourceText, type TextEdit } from '../../base/text/source-text';
import { assemble } from '../../toolchain/assembler/assemble';
import type { Program } from '../../toolchain/assembler/program';
import { lineBreakAt } from '../../toolchain/assembler/instructions/rewrite';
import { namesIn } from '../../toolchain/assembler/syntax/tree';
import { includerOf } from '../../toolchain/project/loaded-program';

/** Fixes uncover each other: `Loop: li t0, 'a'; j Loop` takes a few rounds. */
const MAX_ROUNDS = 40;

function portabilityFixes({ problems, source: own }: Program): Fix[] {
  const fixes = problems.flatMap(({ code, fix, source }) =>
    PROBLEM_KINDS[code] === 'portability' && source === own && fix ? [fix] : [],
  );
  const lasting = fixes.filter(({ freezesAddress }) => !freezesAddress);
  return [...new Set(lasting.length > 0 ? lasting : fixes)];
}

/** As many whole fixes as do not touch each other's text. */
function compatibleEdits(fixes: readonly Fix[], length: number): TextEdit[] {
  const taken = new Uint8Array(length + 1);
  return fixes.flatMap(({ edits }) => {
    if (edits.some(({ span }) => taken.subarray(span.start, span.end + 1).includes(1))) return [];
    for (const { span } of edits) taken.fill(1, span.start, span.end + 1);
    return edits;
  });
}

/** Fixes can change the size of code, so a target that is given as a distance gets a label first. */
function labelTargets({ code: all, files, source, symbols }: Program): TextEdit[] {
  const code = all.filter(({ unit, isRepeated }) => unit === files[0] && !isRepeated);
  const byAddress = new Map(code.map((statement) => [statement.address, statement]));
  const labelled = new Set<number>();
  return code.flatMap(({ form, values, syntax }) => {
    const index = form?.roles.indexOf('target') ?? -1;
    const expression = index < 0 ? undefined : syntax.operands[index].expression;
    const target = values && byAddress.get(values[index]);
    if (!expression || !target || (expression.kind === 'name' && namesIn(expression)[0].name !== '.')) return [];
    const name = `target_${target.line + 1}_${target.address.toString(16)}`;
    if (symbols.find(name)) return [];
    const { start } = target.head;
    const definition = labelled.has(start)
      ? []
      : [{ span: { start, end: start }, text: `${name}:${lineBreakAt(source, start)}` }];
    labelled.add(start);
    return [...definition, { span: expression, text: name }];
  });
}

/** The one edit that turns a text into another, leaving their common start and end alone. */
function difference(before: string, after: string): TextEdit {
  let [start, tail] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && before[start] === after[start]) start++;
  // Whole lines, so that neither a line ending nor a character is cut in two.
  start = start === 0 ? 0 : before.lastIndexOf('\n', start - 1) + 1;
  while (tail < shorter - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  while (tail > 0 && before[before.length - tail - 1] !== '\n') tail--;
  return { span: { start, end: before.length - tail }, text: after.slice(start, after.length - tail) };
}

/** Rewrites a file into the course's dialect. Gives nothing if there is nothing to fix. */
export function fixAllPortability({
  project: { config, files },
  program,
}: Omit<FileUse, 'file'>): TextEdit | undefined {
  const { source, address } = program;
  const options = {
    address,
    predefined: config.predefined,
    portableTo: config.edition.year,
    include: includerOf(files),
  };
  const edited = (current: Program, edits: readonly TextEdit[]): Program =>
    assemble(new SourceText(source.path, applyEdits(current.source.text, edits)), options);
  const settle = (start: Program): Program => {
    let current = start;
    for (
      let round = 0, fixes = portabilityFixes(current);
      round < MAX_ROUNDS && fixes.length > 0;
      round++, fixes = portabilityFixes(current)
    ) {
      current = edited(current, compatibleEdits(fixes, current.source.text.length));
    }
    return current;
  };
  if (portabilityFixes(program).length === 0) return undefined;
  const resizes =
    program.code.some(({ form }) => form?.pseudo?.courseSpelling && form.steps.length > 1) ||
    settle(program).words.length !== program.words.length;
  return difference(source.text, settle(resizes ? edited(program, labelTargets(program)) : program).source.text);
}
