import { csrNamed } from '../../../base/isa/csrs';
import { registerNumber } from '../../../base/isa/registers';
import { GNU_DIALECT } from '../dialect';
import { formsOf } from '../instructions/forms';
import { isCondition } from './condition';
import type { Line } from './lines';

// In assembly `#` also starts a comment, and `# if t0 is zero` has to stay one.

interface Opener {
  readonly line: Line;
  /** A `likely` one counts if an `#endif` closes it. */
  readonly standing: 'sure' | 'likely' | 'remark';
  readonly branches: Line[];
}

const NAME = /^[A-Za-z_]\w*$/;
const namesIn = (text: string): string[] => text.match(/\b[A-Za-z_]\w*/g) ?? [];
const isOfTheMachine = (name: string): boolean => registerNumber(name) !== undefined || csrNamed(name) !== undefined;
const isInCapitals = (name: string): boolean => name.startsWith('_') || name === name.toUpperCase();

function standingOf({ keyword, rest, isTight }: Line, defined: ReadonlySet<string>): Opener['standing'] {
  if (keyword !== 'if') return NAME.test(rest) ? (isTight ? 'sure' : 'likely') : isTight ? 'likely' : 'remark';
  const names = namesIn(rest).filter((name) => name !== 'defined');
  if (names.some(isOfTheMachine)) return 'remark';
  const isTypical = isCondition(rest) && (/\bdefined\b/.test(rest) || names.every(isInCapitals));
  if (isTight) return isTypical ? 'sure' : 'likely';
  const isAboutMacros = /\bdefined\b/.test(rest) || names.every((name) => defined.has(name) || name.startsWith('_'));
  return isTypical && isAboutMacros ? 'likely' : 'remark';
}

function isDefinition({ rest, isTight }: Line): boolean {
  const parts: (string | undefined)[] = /^([A-Za-z_]\w*)(?:(\([\w\s,.]*\))|\s|$)\s*([^]*)$/.exec(rest) ?? [];
  const [, name, parameters, body] = parts;
  if (name === undefined || registerNumber(name) !== undefined) return false;
  const [, first] = /^([a-z]+) +[a-z]+\b/.exec(body ?? '') ?? [];
  const isProse = first !== undefined && formsOf(first, GNU_DIALECT).length === 0;
  return isInCapitals(name) ? isTight || !isProse : parameters !== undefined || (isTight && !isProse);
}

function isSingle(line: Line, isInConditional: boolean): boolean {
  const { keyword, rest, isTight } = line;
  if (keyword === 'define') return isDefinition(line);
  if (keyword === 'undef') return NAME.test(rest) && (isTight || isInCapitals(rest));
  if (keyword === 'include') return /^("[^"]+"|<[^>]+>)$/.test(rest);
  if (keyword === 'pragma') return isTight || rest === 'once';
  return rest.startsWith('"') || (isTight && isInConditional);
}

/** The lines that are directives. `known` are the macros that other files have defined. */
export function directivesAmong(lines: readonly Line[], known: Iterable<string>): Set<Line> {
  const candidates = lines.filter(({ keyword }) => keyword !== undefined);
  const defined = new Set(known);
  for (const line of candidates)
    if (line.keyword === 'define' && isDefinition(line)) defined.add(namesIn(line.rest)[0]);
  const lastTightEnd = candidates.findLast(({ keyword, isTight }) => keyword === 'endif' && isTight)?.start ?? -1;
  const found = new Set<Line>();
  // People write `# else` and `# endif` as remarks too, so each goes with an opener that is written like it.
  const [sure, tight, loose]: Opener[][] = [[], [], []];
  const ownerOf = (line: Line): Opener | undefined => {
    const [inner, alike] = [sure.at(-1), (line.isTight ? tight : loose).at(-1)];
    const isInside = alike !== undefined && alike.line.start > (inner?.line.start ?? -1);
    if (line.isTight) return isInside && (alike.standing === 'likely' || !inner) ? alike : (inner ?? loose.at(-1));
    return isInside ? alike : line.keyword === 'endif' && line.start > lastTightEnd ? inner : undefined;
  };
  for (const line of candidates) {
    const { keyword = '', rest, isTight } = line;
    if (keyword.startsWith('if')) {
      const opener: Opener = { line, standing: standingOf(line, defined), branches: [] };
      const isOnlyProse =
        opener.standing !== 'sure' && keyword === 'if' && /^\w+ +\w+/.test(rest) && !isCondition(rest);
      if (!(isOnlyProse && sure.length > 0)) (opener.standing === 'sure' ? sure : isTight ? tight : loose).push(opener);
    } else if (keyword === 'else' || keyword === 'elif') {
      if (keyword === 'else' ? rest === '' : !namesIn(rest).some(isOfTheMachine)) ownerOf(line)?.branches.push(line);
    } else if (keyword === 'endif') {
      const owner = ownerOf(line);
      for (const open of owner ? [sure, tight, loose] : [])
        while (open.length > 0 && open[open.length - 1].line.start >= (owner?.line.start ?? 0)) open.pop();
      if (owner && owner.standing !== 'remark')
        for (const part of [owner.line, ...owner.branches, line]) found.add(part);
    } else if (isSingle(line, sure.length > 0)) {
      found.add(line);
    }
  }
  for (const { line } of sure) if (line.keyword !== 'if') found.add(line);
  return found;
}
