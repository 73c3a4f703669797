import { type Line, linesOf } from './lines';
import { isInCapitals, isMnemonic, isOfTheMachine, ownNames } from './names';
import { isValue, recognise, type Recognised } from './recognise';

const DEFINITION = /^([A-Za-z_]\w*)(?:\s+([^]*))?$/;
const WORD = /[\w.$%\\]+|"(?:\\.|[^"\\])*"?|'(?:\\.|[^\\])'|\s+|[^]/g;

/** Venus replaces only whole words, so a macro `data` leaves `.data` alone. */
export const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

const isFree = (name: string, own: ReadonlySet<string>): boolean =>
  !own.has(name) && !isOfTheMachine(name) && !isMnemonic(name);

/** The lines of a file as Venus sees them: a blank after `#` makes a comment, and so does `#include`. */
export const venusLinesOf = (text: string): Line[] =>
  linesOf(text).map((line) =>
    line.keyword === undefined ||
    (line.isTight && /^(define|undef|if(n?def)?|elif|else|endif|error)$/.test(line.keyword))
      ? line
      : { ...line, keyword: 'remark' },
  );

export function recogniseForVenus(lines: readonly Line[]): Recognised {
  const own = ownNames(lines);
  const { directives, doubtful } = recognise(lines, [], 'venus');
  for (const line of directives) {
    const name = DEFINITION.exec(line.rest)?.[1];
    if (line.keyword === 'define' && (name === undefined || !isFree(name, own))) directives.delete(line);
  }
  return { directives, doubtful };
}

/** Whether a line `#define NAME value` gives a name that the code uses and does not define in another way. */
export function hasVenusDefines(text: string): boolean {
  if (!/^[ \t]*#define[ \t]/m.test(text)) return false;
  const lines = venusLinesOf(text);
  const names = { own: ownNames(lines), macros: new Set<string>() };
  const used = new Set(lines.flatMap((line) => (line.keyword === undefined ? wordsOf(line.text) : [])));
  return lines.some(({ keyword, rest }) => {
    const parts: (string | undefined)[] = (keyword === 'define' ? DEFINITION.exec(rest) : undefined) ?? [];
    const [, name, value] = parts;
    if (name === undefined || value === undefined || !isFree(name, names.own)) return false;
    const isWellFormed = isValue(value, names) || (isInCapitals(name) && /^\w+$/.test(value));
    if (isWellFormed) names.macros.add(name);
    return isWellFormed && used.has(name);
  });
}
