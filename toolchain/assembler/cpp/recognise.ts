import { registerNumber } from '../../../base/isa/registers';
import { isCondition } from './condition';
import { type Conditional, pairUp, type Standing } from './conditionals';
import type { Line } from './lines';
import { isInCapitals, isMnemonic, isOfTheMachine, markedNames, namesIn, ownNames } from './names';

// In assembly `#` also starts a comment, and `# if t0 is zero` has to stay one.

export interface Recognised {
  readonly directives: Set<Line>;
  /** Comments that are a whole conditional, or a branch of one, for GNU cpp. Each has the lines that belong to it. */
  readonly doubtful: Map<Line, readonly Line[]>;
}

/** What the names of a file stand for. */
export interface Names {
  readonly macros: ReadonlySet<string>;
  readonly own: ReadonlySet<string>;
}

const NAME = /^[A-Za-z_]\w*$/;

function standingOf({ keyword, rest, isTight }: Line, { macros, own }: Names, usesCpp: boolean): Standing {
  if (keyword !== 'if') return NAME.test(rest) ? (isTight ? 'sure' : 'likely') : isTight ? 'likely' : 'remark';
  const names = namesIn(rest).filter((name) => name !== 'defined');
  if (names.some(isOfTheMachine)) return 'remark';
  const [isValid, asksIfDefined] = [isCondition(rest), /\bdefined\b/.test(rest)];
  if (isTight) return isValid && (asksIfDefined || names.every(isInCapitals)) ? 'sure' : 'likely';
  // `# if A > B` is pseudo-code, and so is `# if READY` in a file that shows no other sign of the preprocessor.
  const isLikeMacro = (name: string): boolean =>
    macros.has(name) || (isInCapitals(name) && !own.has(name) && (name.includes('_') || (usesCpp && name.length > 1)));
  return isValid && (asksIfDefined || names.every(isLikeMacro)) ? 'likely' : 'remark';
}

/** Whether a text is made of things that the program knows, as a value is and a sentence is not. */
export const isValue = (body: string, { macros, own }: Names): boolean =>
  body !== '' &&
  namesIn(body.replace(/#.*|[.%]\w+/g, '')).every(
    (name) => isInCapitals(name) || isOfTheMachine(name) || isMnemonic(name) || macros.has(name) || own.has(name),
  );

function isDefinition(
  { rest, isTight }: Line,
  names: Names & Record<'tested' | 'marked', ReadonlySet<string>>,
): boolean {
  const parts: (string | undefined)[] = /^([A-Za-z_]\w*)(\([\w\s,.]*\))?(\s*)([^]*)$/.exec(rest) ?? [];
  const [, name, parameters, gap, body = ''] = parts;
  if (name === undefined || registerNumber(name) !== undefined) return false;
  if (parameters === undefined && gap === '' && !/^$|^[-+~"]/.test(body)) return false;
  const [, first] = /^([a-z]+) +[a-z]+\b/.exec(body) ?? [];
  const isProse = first !== undefined && !isMnemonic(first);
  if (isInCapitals(name)) return isTight || !isProse;
  if (parameters !== undefined || (isTight && !isProse)) return true;
  const isTaken = names.own.has(name) || names.marked.has(name) || isOfTheMachine(name) || isMnemonic(name);
  return !isTaken && (body === '' ? names.tested.has(name) : isValue(body, names));
}

function isSingle({ keyword, rest, isTight }: Line, { macros }: Names, isInConditional: boolean): boolean {
  if (keyword === 'undef') return NAME.test(rest) || (isTight && macros.has(namesIn(rest)[0]));
  if (keyword === 'include') return isTight ? /^("[^"]+"|<[^>]+>)\W*$/.test(rest) : /^("[^"]+"|<[^>]+>)$/.test(rest);
  if (keyword === 'pragma') return isTight || rest === 'once';
  return (keyword === 'error' || keyword === 'warning') && (rest.startsWith('"') || (isTight && isInConditional));
}

const isBranch = ({ keyword, rest }: Line): boolean =>
  keyword === 'else' ? namesIn(rest).every(isInCapitals) : !namesIn(rest).some(isOfTheMachine);

/** Tells the directives from the comments. `known` are the macros that other files have defined. */
export function recognise(
  lines: readonly Line[],
  known: Iterable<string>,
  kind: 'file' | 'header' | 'venus' = 'file',
): Recognised {
  const candidates = lines.filter(({ keyword }) => keyword !== undefined);
  const tested = new Set(candidates.flatMap(({ keyword = '', rest }) => (/if/.test(keyword) ? namesIn(rest) : [])));
  const names = { macros: new Set(known), own: ownNames(lines), marked: markedNames(lines), tested };
  const directives = new Set<Line>();
  const doubtful = new Map<Line, readonly Line[]>();
  for (const line of candidates) {
    if (line.keyword !== 'define' || !isDefinition(line, names)) continue;
    directives.add(line);
    names.macros.add(namesIn(line.rest)[0]);
  }
  const usesCpp =
    kind === 'header' ||
    directives.size > 0 ||
    candidates.some((line) => (line.keyword === 'endif' ? line.isTight : isSingle(line, names, false)));
  const { conditionals, enclosed, strays } = pairUp(candidates, (line) =>
    kind === 'venus' && line.keyword === 'if' && !isCondition(line.rest) ? 'remark' : standingOf(line, names, usesCpp),
  );
  for (const line of candidates) if (isSingle(line, names, enclosed.has(line))) directives.add(line);
  for (const line of strays) doubtful.set(line, []);
  const take = ({ opener, standing, branches, end }: Conditional): void => {
    if (!end) return void (standing === 'sure' && opener.keyword !== 'if' && directives.add(opener));
    const parts = [opener, ...branches.filter(isBranch), end];
    const isForOthers =
      kind === 'venus' ||
      opener.keyword !== 'if' ||
      isCondition(opener.rest) ||
      names.macros.has(namesIn(opener.rest)[0]);
    if (standing !== 'remark') for (const part of parts) directives.add(part);
    else if (isForOthers) doubtful.set(opener, parts);
    else return;
    for (const branch of branches) if (!isBranch(branch)) doubtful.set(branch, []);
  };
  conditionals.forEach(take);
  return { directives, doubtful };
}
