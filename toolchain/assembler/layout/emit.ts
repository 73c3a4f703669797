import type { DataChunk } from '../../../base/board/image';
import { limitsOf } from '../../../base/isa/compressed';
import { registerNumber } from '../../../base/isa/registers';
import { quoted } from '../../../base/support/wording';
import { spanning } from '../../../base/text/source-text';
import { finishConstant } from '../symbols/constants';
import { bytesOf } from './data';
import { evaluate, type Scope } from '../symbols/evaluate';
import { expand } from '../instructions/encode-form';
import type { Layout, Placed } from './layout';
import { operandValue } from '../instructions/operand-values';
import type { CodeStatement } from '../program';
import type { SymbolTable } from '../symbols/symbol-table';
import { lineIn } from '../unit';

const [NOP, SHORT_NOP] = [0x13, 1];

function scopeOf({ unit, address, order }: Placed, symbols: SymbolTable): Scope {
  return { symbols, unit, problems: unit.problems, address, order };
}

function statementOf(
  placed: Placed,
  address: number,
  words: readonly number[],
  values?: readonly number[],
): CodeStatement {
  const { syntax, head, unit, isRepeated, order, form } = placed;
  for (let inner = unit.expansion; inner && inner.address === undefined; inner = inner.call.unit.expansion)
    inner.address = address;
  return { syntax, head, unit, isRepeated, order, form, line: lineIn(unit, head.start), address, values, words };
}

/** For `%pcrel_lo`, which names the instruction that has the `%pcrel_hi`. */
function distances(placed: readonly Placed[], symbols: SymbolTable): Scope['distanceFrom'] {
  let byAddress: Map<number, Placed> | undefined;
  return (address) => {
    byAddress ??= new Map(placed.filter(({ form }) => form).map((item) => [item.address, item]));
    const anchor = byAddress.get(address);
    const upper = anchor?.syntax.operands.at(-1)?.expression;
    if (!anchor || upper?.kind !== 'unary' || upper.operator !== '%pcrel_hi') return undefined;
    // What is wrong with the target is reported at the anchor.
    return (evaluate(upper.operand, { ...scopeOf(anchor, symbols), isEarly: true }) ?? 0n) - BigInt(address);
  };
}

function encodeInstruction(placed: Placed, symbols: SymbolTable, distanceFrom: Scope['distanceFrom']): CodeStatement {
  const { syntax, head, unit, address, order, form, size } = placed;
  if (form) {
    const scope = {
      symbols,
      unit,
      problems: unit.problems,
      address,
      order,
      form,
      head,
      statement: syntax,
      distanceFrom,
    };
    const values = form.roles.map((role, index) => operandValue(syntax.operands[index], role, scope));
    if (values.every((value) => value !== undefined)) {
      const words = expand(form, values, address);
      if (words.length > 0) return statementOf(placed, address, words, values);
      const limits = form.compressed ? limitsOf(form.compressed) : 'its address has no offset';
      unit.problems.add(
        'operand-kind',
        spanning(head, syntax),
        `These operands do not fit ${quoted(head.text)}: ${limits}.`,
      );
    }
  }
  // The labels in a statement that makes no sense can still be found and renamed.
  for (const token of form ? [] : syntax.rest) {
    const symbol = registerNumber(token.text) === undefined ? symbols.find(token.text, order) : undefined;
    if (symbol) symbols.refer(symbol, unit, token);
  }
  return statementOf(placed, address, new Array<number>(Math.ceil(size / 4)).fill(0));
}

function pad(bytes: DataView, offset: number, { size, unit }: Placed): void {
  let end = offset + size;
  for (; end - 4 >= offset; end -= 4) bytes.setUint32(end - 4, NOP, true);
  if (end - 2 >= offset && unit.dialect.isa().isStandard) bytes.setUint16(end - 2, SHORT_NOP, true);
}

/** Data among the code is code as well, as in `.word 0` for an illegal instruction. Padding is `nop`. */
function codeOfData(run: readonly Placed[], bytesOfItem: ReadonlyMap<Placed, Uint8Array>): CodeStatement {
  const start = run[0].address;
  const last = run[run.length - 1];
  const words = new Uint32Array(Math.ceil((last.address + last.size - start) / 4));
  for (const item of run) {
    const [offset, bytes] = [item.address - start, bytesOfItem.get(item)];
    if (bytes) new Uint8Array(words.buffer).set(bytes, offset);
    else if (item.directive?.kind === 'align') pad(new DataView(words.buffer), offset, item);
  }
  return statementOf(run[0], start, Array.from(words), []);
}

/** The statements of code in the order of their addresses, with no gap between them. */
function joinCode(
  pieces: readonly (Placed | CodeStatement)[],
  bytes: ReadonlyMap<Placed, Uint8Array>,
): CodeStatement[] {
  const code: CodeStatement[] = [];
  let run: Placed[] = [];
  const add = (statement: CodeStatement): void => {
    const last = code.at(-1);
    const gap = last ? Math.floor((statement.address - last.address) / 4) - last.words.length : 0;
    if (last && gap > 0)
      code.push({
        ...last,
        address: statement.address - 4 * gap,
        form: undefined,
        values: [],
        words: new Array<number>(gap).fill(NOP),
      });
    code.push(statement);
  };
  const endRun = (): void => {
    if (run.length > 0) add(codeOfData(run, bytes));
    run = [];
  };
  for (const piece of pieces.toSorted((a, b) => a.address - b.address)) {
    if ('words' in piece) {
      if (run.length > 0) endRun();
      add(piece);
    } else run.push(piece);
  }
  endRun();
  return code;
}

/** The code from `start` on. Where instructions can take two bytes, a statement may lie across two of these words. */
export function wordsOf(code: readonly CodeStatement[], start: number): number[] {
  const halves: number[] = [];
  for (const { address, words, form } of code) {
    while (halves.length < (address - start) / 2) halves.push(SHORT_NOP);
    let at = (address - start) >> 1;
    for (const word of words) {
      halves[at++] = word & 0xffff;
      if (!form?.compressed) halves[at++] = word >>> 16;
    }
  }
  return Array.from(
    { length: Math.ceil(halves.length / 2) },
    (_, index) => (halves[2 * index] | (halves[2 * index + 1] << 16)) >>> 0,
  );
}

const HAS_BYTES = new Set(['numbers', 'leb', 'strings', 'space', 'fill', 'align', 'origin']);

/** Works out the words and bytes, now that every address is known. */
export function emit({ placed }: Layout, symbols: SymbolTable): { code: CodeStatement[]; data: DataChunk[] } {
  const pieces: (Placed | CodeStatement)[] = [];
  const bytesOfItem = new Map<Placed, Uint8Array>();
  const distanceFrom = distances(placed, symbols);
  const chain = { length: 0 };
  for (const item of placed) if (item.constant) finishConstant(item.constant, item, scopeOf(item, symbols), chain);
  for (const item of placed) {
    const { directive, constant, size, isCode, syntax } = item;
    if (!directive) {
      pieces.push(encodeInstruction(item, symbols, distanceFrom));
    } else if (directive.kind === 'repeat' || directive.kind === 'if') {
      for (const { expression } of syntax.operands) evaluate(expression, scopeOf(item, symbols));
    } else if (directive.kind === 'constant') {
      constant?.value?.();
    } else if (HAS_BYTES.has(directive.kind)) {
      const bytes = bytesOf(item, directive, size, scopeOf(item, symbols));
      if (bytes) bytesOfItem.set(item, bytes);
      if (isCode && size > 0) pieces.push(item);
    }
  }
  const data = [...bytesOfItem].map(([{ address }, bytes]) => ({ address, bytes }));
  return { code: joinCode(pieces, bytesOfItem), data };
}
