import { hex } from '../../../base/isa/numbers';
import type { DirectiveSpec } from '../syntax/directives';
import { knownNumber, type Scope } from '../symbols/evaluate';
import { warnOfDirective } from '../portability/directives';
import type { Sections } from './sections';
import type { Item } from '../unit';

/** After `.data`, GNU as takes a small number for a part of the section, and RARS a large one for its address. */
const LOWEST_ADDRESS = 256;

/** `.text.startup`, `"my data"` */
function nameAndFlags({ syntax: { rest } }: Item): [name: string, flags?: string] {
  const comma = rest.findIndex(({ text }) => text === ',');
  const name = (comma < 0 ? rest : rest.slice(0, comma)).map(({ text }) => text).join('');
  return [name.replaceAll('"', ''), rest.slice(comma + 1 || rest.length).find(({ kind }) => kind === 'string')?.text];
}

/** Carries out `.text`, `.section` and their kin. */
export function switchSection(item: Item, { name }: DirectiveSpec, sections: Sections, scope: Scope): void {
  const { syntax } = item;
  const { problems } = scope;
  if (name === '.previous') return sections.goBack();
  if (name === '.popsection') {
    if (!sections.pop()) problems.add('invalid-directive', syntax, 'No .pushsection comes before this.');
    return;
  }
  if (name === '.pushsection') sections.push();
  if (name.endsWith('section')) return sections.enter(...nameAndFlags(item));
  const operand = syntax.operands.at(0)?.expression;
  const number = (operand && knownNumber(operand, item, scope, 2 ** 32 - 1)) ?? 0;
  if (name !== '.text' && number >= LOWEST_ADDRESS) {
    warnOfDirective(item);
    return sections.enterDataAt(number, item);
  }
  sections.enter(name === '.text' || number === 0 ? name : `${name} ${number}`);
  if (name === '.text' && operand && number !== 0 && number !== sections.address) {
    const message =
      number < LOWEST_ADDRESS
        ? "RV Lab's assembler lacks numbered parts of .text. Use a '.section' with a name of its own."
        : `RV Lab's assembler cannot put code at ${hex(number)}: a program's code is in one piece. Leave the address out, or skip ahead with '.org'.`;
    problems.add('unsupported-directive', operand, message);
  }
}
