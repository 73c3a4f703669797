import type { DataChunk } from '../../base/board/image';
import { registerNumber } from '../../base/isa/registers';
import { finishConstant } from './constants';
import { bytesOf } from './data';
import { evaluate, type Scope } from './evaluate';
import { expand } from './expand';
import type { Layout, Placed } from './layout';
import { operandValue } from './operand-values';
import type { CodeStatement } from './program';
import type { SymbolTable } from './symbols';
import { lineIn } from './unit';

const NOP = 0x13;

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

function encodeInstruction(placed: Placed, symbols: SymbolTable): CodeStatement {
  const { syntax, head, unit, address, order, form, size } = placed;
  if (form) {
    const scope = { symbols, unit, problems: unit.problems, address, order, form, head, statement: syntax };
    const values = form.roles.map((role, index) => operandValue(syntax.operands[index], role, scope));
    if (values.every((value) => value !== undefined))
      return statementOf(placed, address, expand(form, values, address), values);
  }
  // The labels in a statement that makes no sense can still be found and renamed.
  for (const token of form ? [] : syntax.rest) {
    const symbol = registerNumber(token.text) === undefined ? symbols.find(token.text, order) : undefined;
    if (symbol) symbols.refer(symbol, unit, token);
  }
  return statementOf(placed, address, new Array<number>(size / 4).fill(0));
}

/** Data among the code is code as well, as in `.word 0` for an illegal instruction. Padding is `nop`. */
function codeOfData(run: readonly Placed[], chunks: readonly DataChunk[]): CodeStatement {
  const start = run[0].address;
  const last = run[run.length - 1];
  const words = new Uint32Array(Math.ceil((last.address + last.size - start) / 4));
  for (const { address, size, directive } of run) {
    if (directive?.kind === 'align') words.fill(NOP, Math.ceil((address - start) / 4), (address + size - start) / 4);
  }
  for (const { address, bytes } of chunks) new Uint8Array(words.buffer).set(bytes, address - start);
  return statementOf(run[0], start, Array.from(words), []);
}

/** Works out the words and bytes, now that every address is known. */
export function emit({ placed }: Layout, symbols: SymbolTable): { code: CodeStatement[]; data: DataChunk[] } {
  const [code, data]: [CodeStatement[], DataChunk[]] = [[], []];
  let [run, runChunks]: [Placed[], DataChunk[]] = [[], []];
  const endRun = (): void => {
    if (run.length > 0) code.push(codeOfData(run, runChunks));
    [run, runChunks] = [[], []];
  };
  const chain = { length: 0 };
  for (const item of placed) if (item.constant) finishConstant(item.constant, item, scopeOf(item, symbols), chain);
  for (const item of placed) {
    const { directive, constant, address, size, isCode, syntax } = item;
    if (!directive) {
      if (run.length > 0) endRun();
      code.push(encodeInstruction(item, symbols));
    } else if (directive.kind === 'repeat') {
      for (const { expression } of syntax.operands) evaluate(expression, scopeOf(item, symbols));
    } else if (directive.kind === 'constant') {
      constant?.value?.();
    } else if (directive.kind !== 'harmless' && directive.kind !== 'section') {
      const bytes = bytesOf(item, directive, size, scopeOf(item, symbols));
      if (bytes) data.push({ address, bytes });
      if (isCode && size > 0) run.push(item);
      if (isCode && size > 0 && bytes) runChunks.push({ address, bytes });
    }
  }
  endRun();
  return { code, data };
}
