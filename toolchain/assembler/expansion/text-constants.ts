import { registerNumber } from '../../../base/isa/registers';
import { applyEdits, spanning } from '../../../base/text/source-text';
import { directiveOf } from '../syntax/directives';
import { formsOf } from '../instructions/forms';
import { warnOfDirective } from '../portability/directives';
import type { Item } from '../unit';

/** RARS's `.eqv` puts any text in place of a name. One that stands for a value or a register is a constant instead. */
export class TextConstants {
  private readonly texts = new Map<string, string>();

  /** Gives whether the `.eqv` is of this kind. */
  define(item: Item): boolean {
    const { syntax, unit } = item;
    const [name, ...rest] = syntax.rest;
    const body = rest.at(0)?.text === ',' ? rest.slice(1) : rest;
    if (body.length === 0 || name.kind !== 'word') return false;
    const [{ kind, text }] = body;
    // A one-letter name is likelier to be a label than `b` or `j`.
    const isStatement =
      text.length > 1 && (formsOf(text, unit.dialect).length > 0 || directiveOf({ text }) !== undefined);
    const isAddress = text === '(' && registerNumber(body.at(1)?.text ?? '') !== undefined;
    if (kind !== 'string' && !isStatement && !isAddress && syntax.operands.length <= 2) return false;
    this.texts.set(name.text, unit.problems.source.slice(spanning(body[0], syntax)));
    warnOfDirective(item);
    return true;
  }

  /** The statement with the texts put in, if it names any. */
  appliedTo({ syntax, unit }: Item): string | undefined {
    const { head, rest, start } = syntax;
    if (this.texts.size === 0 || !head) return undefined;
    const edits = [head, ...rest.slice(directiveOf(head)?.name === '.eqv' ? 1 : 0)].flatMap((token) => {
      const text = this.texts.get(token.text);
      return text === undefined ? [] : [{ span: { start: token.start - start, end: token.end - start }, text }];
    });
    return edits.length > 0 ? applyEdits(unit.problems.source.slice(syntax), edits) : undefined;
  }
}
