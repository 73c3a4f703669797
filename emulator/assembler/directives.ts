import { type ProblemList, replaceWith } from '../text/problems';
import { quoted } from '../text/wording';
import type { Token } from './lexer';
import type { Statement } from './syntax';

/** These mean nothing on a machine with one code section and no linker. */
const HARMLESS = /^\.(text|globa?l|local|weak|extern|type|size|file|loc|ident|option|attribute|cfi_\w+)$/;

function changesNothing(name: string, [first]: readonly (Token | undefined)[]): boolean {
  if (name === '.section') return first?.text.startsWith('.text') ?? false;
  // Code is always aligned to 4 bytes.
  if (name === '.align' || name === '.p2align') return /^[012]$/.test(first?.text ?? '');
  return name === '.balign' ? /^[124]$/.test(first?.text ?? '') : HARMLESS.test(name);
}

/** The course drops every line that starts with a dot, so such a line is never an error. */
export function checkDirective(head: Token, statement: Statement, problems: ProblemList): void {
  const harmless = changesNothing(head.text.toLowerCase(), statement.rest);
  const labelled = statement.labels.length > 0;
  const advice = "Put data in the config's initial_memory, and write constants as numbers.";
  if (harmless && labelled) {
    const fix = replaceWith({ start: head.start, end: head.start }, problems.source.newline, 'Move it to its own line');
    problems.add('nonportable-instruction', head, "The course's assembler refuses a directive after a label.", fix);
  } else if (labelled) {
    problems.add('unsupported-directive', head, `The directive ${quoted(head.text)} is not supported. ${advice}`);
  } else if (!harmless) {
    const message = `${quoted(head.text)} is not supported, and this line is dropped, as the course's assembler drops it. ${advice}`;
    problems.add('ignored-directive', head, message);
  }
}
