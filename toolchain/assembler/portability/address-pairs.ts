import type { Fix } from '../../../base/text/problems';
import type { SourceText, TextEdit } from '../../../base/text/source-text';
import type { CodeStatement } from '../program';
import { rewriteInstruction } from '../instructions/rewrite';
import type { Expression } from '../syntax/tree';

/**
 * `lui rd, %hi(x)` can become `la rd, x` only if each `%lo(x)` becomes 0 at the same time, so they share one fix.
 * There is none for an address of which only one part is used.
 */
export function addressPairFixes(code: readonly CodeStatement[], source: SourceText): Map<Expression, Fix> {
  const byAddress = new Map<string, { parts: Expression[]; edits: TextEdit[]; operators: Set<string> }>();
  for (const { syntax, head, form } of code) {
    for (const { expression } of syntax.operands) {
      if (expression.kind !== 'unary' || expression.operand.kind !== 'group' || !/^%(hi|lo)$/.test(expression.operator))
        continue;
      const address = source.slice(expression.operand.inner);
      const pair = byAddress.get(address) ?? { parts: [], edits: [], operators: new Set() };
      byAddress.set(address, pair);
      pair.parts.push(expression);
      pair.operators.add(expression.operator === '%hi' && form?.mnemonic !== 'lui' ? 'other' : expression.operator);
      const load = (): Fix =>
        rewriteInstruction(source, head, syntax, [`la ${source.slice(syntax.operands[0].expression)}, ${address}`]);
      pair.edits.push(...(expression.operator === '%lo' ? [{ span: expression, text: '0' }] : load().edits));
    }
  }
  const fixes = new Map<Expression, Fix>();
  for (const [address, { parts, edits, operators }] of byAddress) {
    const fix = { title: `Load ${address} with 'la'`, edits };
    if (operators.size === 2 && !operators.has('other')) for (const part of parts) fixes.set(part, fix);
  }
  return fixes;
}
