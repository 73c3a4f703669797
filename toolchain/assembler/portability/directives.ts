import { quoted } from '../../../base/support/wording';
import { type Fix, replaceWith } from '../../../base/text/problems';
import { type DirectiveKind, directiveOf } from '../syntax/directives';
import type { Item } from '../unit';

const NO_DATA = ". It has no data sections: put data in the config's initial_memory";

/** What comes of the course's dropping the line. */
const CONSEQUENCES: Partial<Record<DirectiveKind, string>> = {
  numbers: NO_DATA,
  leb: NO_DATA,
  strings: NO_DATA,
  space: NO_DATA,
  fill: NO_DATA,
  common: NO_DATA,
  section: NO_DATA,
  if: ', and so assembles every branch up to .endif',
  iterate: ', and so assembles the lines up to .endr once, as they stand',
  origin: ', so what follows comes straight after what is before it',
  end: ', and so assembles what follows',
  import: ", and so knows none of that file's labels",
};

/** For a directive that matters, or the call of a macro. */
export function warnOfDirective({ syntax: { head, labels }, unit: { problems }, isRepeated }: Item, fix?: Fix): void {
  if (!head || isRepeated) return;
  const kind = directiveOf(head)?.kind;
  const refuse = (message: string, remedy = fix): void =>
    problems.add('nonportable-instruction', head, message, remedy);
  if (kind === undefined) return refuse("The course's assembler has no macros.");
  if (head.text === '=') return refuse("The course's assembler refuses 'name = value'.");
  if (head.start === head.end) return refuse(`The course's assembler refuses a line that holds only values${NO_DATA}.`);
  if (labels.length > 0 && (kind === 'harmless' || kind === 'export' || kind === 'section' || kind === 'align'))
    return refuse(
      "The course's assembler refuses a directive after a label.",
      replaceWith({ start: head.start, end: head.start }, problems.source.newline, 'Move it to its own line'),
    );
  const consequence = labels.length === 0 || CONSEQUENCES[kind] === NO_DATA ? (CONSEQUENCES[kind] ?? '') : '';
  problems.add(
    'dropped-line',
    head,
    `The course's assembler ${labels.length > 0 ? 'refuses' : 'drops'} a line with ${quoted(head.text)}${consequence}.`,
    fix,
  );
}
