import { UserError } from '../../../base/support/user-error';
import { count, quoted } from '../../../base/support/wording';

export interface Define {
  /** Absent for one that takes no parentheses. With `isVariadic`, the last takes all further arguments. */
  readonly parameters?: readonly string[];
  readonly isVariadic: boolean;
  readonly body: readonly string[];
}

/** `within` are the macros that it has come out of, which it cannot call again. */
interface Piece {
  readonly text: string;
  readonly within?: Trail;
}

interface Trail {
  readonly name: string;
  readonly depth: number;
  readonly outer?: Trail;
}

const TOKEN = /[A-Za-z_]\w*|\d[\w.]*|"(?:\\.|[^"\\])*"?|'(?:\\.|[^\\])'|##|\s+|[^]/g;
const MAX_NESTING = 200;

export const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];
const isBlank = (text: string | undefined): boolean => text?.trim() === '';

/** What follows `#define`. */
export function readDefine(text: string): { name: string; define: Define } {
  const parts: (string | undefined)[] = /^(\w+)(?:\(([^)]*)\))?([^]*)$/.exec(text) ?? [];
  const [, name = '', list, body = ''] = parts;
  const written = list?.split(',').map((parameter) => parameter.trim());
  const parameters = written?.filter(Boolean).map((parameter) => parameter.replace(/\s*\.\.\.$/, '') || '__VA_ARGS__');
  const tokens = tokensOf(body.trim());
  // A `#` that makes no string starts a comment.
  const comment = tokens.findIndex(
    (token, index) => token === '#' && !parameters?.includes(tokens[index + (isBlank(tokens[index + 1]) ? 2 : 1)]),
  );
  const kept = (comment < 0 ? tokens : tokens.slice(0, comment)).filter(
    (token, index, all) => !isBlank(token) || !(all[index - 1]?.startsWith('#') || all[index + 1] === '##'),
  );
  return { name, define: { parameters, isVariadic: written?.at(-1)?.endsWith('...') === true, body: kept } };
}

function isWithin(name: string, trail: Trail | undefined): boolean {
  for (let link = trail; link; link = link.outer) if (link.name === name) return true;
  return false;
}

function trimmed(pieces: readonly Piece[]): Piece[] {
  const isText = ({ text }: Piece): boolean => !isBlank(text);
  return pieces.slice(Math.max(0, pieces.findIndex(isText)), pieces.findLastIndex(isText) + 1);
}

/** Expands the macros in one line. Its methods throw a `UserError` that says what is wrong with the line. */
export class Expander {
  constructor(
    private readonly defines: ReadonlyMap<string, Define>,
    /** Told of the characters that each call makes. */
    private readonly spend: (characters: number) => void,
    /** Gives the next line, for a call whose arguments go on there. */
    private readonly nextLine: () => string | undefined,
  ) {}

  expand(text: string): string {
    return this.rescan(
      tokensOf(text).map((token) => ({ text: token })),
      0,
    )
      .map((piece) => piece.text)
      .join('');
  }

  private rescan(input: readonly Piece[], depth: number): Piece[] {
    const [pending, done]: Piece[][] = [input.toReversed(), []];
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      const { text: name, within: outer } = piece;
      const define = this.defines.get(name);
      const isCall = define && (!define.parameters || pending.findLast(({ text }) => !isBlank(text))?.text === '(');
      if (!isCall || isWithin(name, outer)) {
        done.push(piece);
        continue;
      }
      const within = { name, outer, depth: Math.max(depth, outer?.depth ?? 0) + 1 };
      if (within.depth > MAX_NESTING) throw new UserError(`This nests macros more than ${MAX_NESTING} deep.`);
      const given = define.parameters ? this.takeArguments(name, define, pending, depth === 0) : [];
      const result = this.substitute(define, given, within);
      for (let index = result.length - 1; index >= 0; index--) pending.push(result[index]);
    }
    return done;
  }

  private takeArguments(
    name: string,
    { parameters = [], isVariadic }: Define,
    pending: Piece[],
    mayGoOn: boolean,
  ): Piece[][] {
    while (pending.pop()?.text !== '(');
    const given: Piece[][] = [[]];
    for (let nesting = 0; ;) {
      const line = pending.length === 0 && mayGoOn ? this.nextLine() : undefined;
      if (line !== undefined) for (const text of tokensOf(` ${line}`).reverse()) pending.push({ text });
      const piece = pending.pop();
      if (!piece) throw new UserError(`No ')' ends the arguments of ${quoted(name)}.`);
      this.spend(1);
      if (piece.text === ')' && nesting === 0) break;
      nesting += Number(piece.text === '(') - Number(piece.text === ')');
      if (piece.text === ',' && nesting === 0 && !(isVariadic && given.length === parameters.length)) given.push([]);
      else given[given.length - 1].push(piece);
    }
    const values = given.map(trimmed);
    if (parameters.length === 0 && values.length === 1 && values[0].length === 0) return [];
    if (isVariadic && values.length === parameters.length - 1) values.push([]);
    if (values.length === parameters.length) return values;
    throw new UserError(
      `The macro ${quoted(name)} takes ${count(parameters.length, 'argument')}, not ${values.length}.`,
    );
  }

  private substitute({ parameters = [], body }: Define, given: readonly Piece[][], within: Trail): Piece[] {
    const result: Piece[] = [];
    const expanded: (Piece[] | undefined)[] = [];
    body.forEach((token, index) => {
      if (token === '#' || token === '##') return;
      const place = parameters.indexOf(token);
      const [before, isPasted] = [body[index - 1], body[index - 1] === '##' || body[index + 1] === '##'];
      let pieces: readonly Piece[] = [{ text: token }];
      if (place >= 0 && before === '#')
        pieces = [{ text: JSON.stringify(given[place].map(({ text }) => text).join('')) }];
      else if (place >= 0)
        pieces = isPasted ? given[place] : (expanded[place] ??= this.rescan(given[place], within.depth));
      // An empty argument must not make `##` reach what stands before it.
      if (pieces.length === 0 && isPasted) pieces = [{ text: '' }];
      const left = before === '##' ? result.pop()?.text : undefined;
      const isLoneComma = left === ',' && token === '__VA_ARGS__' && pieces[0].text === '';
      pieces.forEach(({ text }, position) => {
        const whole = position === 0 && !isLoneComma ? (left ?? '') + text : text;
        this.spend(1 + whole.length);
        result.push({ text: whole, within });
      });
    });
    return result;
  }
}
