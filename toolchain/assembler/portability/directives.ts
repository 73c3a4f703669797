import { quoted } from '../../../base/support/wording';
import { type Fix, replaceWith } from '../../../base/text/problems';
import { directiveOf } from '../directives';
import type { Item } from '../unit';

/** For a directive that matters, or the call of a macro. */
export function warnOfDirective({ syntax: { head, labels }, unit: { problems }, isRepeated }: Item, fix?: Fix): void {
  if (!head || isRepeated) return;
  const kind = directiveOf(head)?.kind;
  if (kind === undefined)
    return problems.add('nonportable-instruction', head, "The course's assembler has no macros.", fix);
  if (labels.length > 0 && (kind === 'harmless' || kind === 'section' || kind === 'align')) {
    const move = replaceWith(
      { start: head.start, end: head.start },
      problems.source.newline,
      'Move it to its own line',
    );
    return problems.add(
      'nonportable-instruction',
      head,
      "The course's assembler refuses a directive after a label.",
      move,
    );
  }
  const isData = kind === 'numbers' || kind === 'strings' || kind === 'space';
  const advice = isData ? " It has no data sections: put data in the config's initial_memory." : '';
  problems.add(
    'dropped-line',
    head,
    `The course's assembler ${labels.length > 0 ? 'refuses' : 'drops'} a line with ${quoted(head.text)}.${advice}`,
    fix,
  );
}
