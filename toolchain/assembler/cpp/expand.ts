import { UserError } from '../../../base/support/user-error';
import { count, quoted } from '../../../base/support/wording';

export interface Define {
  /** Absent for one that takes no parentheses. With `isVariadic`, the last takes all further arguments. */
  readonly parameters?: readonly string[];
  readonly isVariadic: boolean;
  readonly body: readonly string[];
  /** A `#` comment has been cut from the body. */
  readonly endsInComment?: boolean;
}

/** `within` are the macros that it has come out of, which it cannot call again. */
interface Piece {
  readonly text: string;
  readonly within?: Trail;
  /** It was met within its own macro, and so is never expanded, wherever it is passed. */
  readonly isFinal?: boolean;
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
export function readDefine(text: string, split = tokensOf): { name: string; define: Define } {
  const parts: (string | undefined)[] = /^(\w+)(?:\(([^)]*)\))?([^]*)$/.exec(text) ?? [];
  const [, name = '', list, body = ''] = parts;
  const written = list?.split(',').map((parameter) => parameter.trim());
  const parameters = written?.filter(Boolean).map((parameter) => parameter.replace(/\s*\.\.\.$/, '') || '__VA_ARGS__');
  const tokens = split(body.trim());
  // A `#` that makes no string starts a comment.
  const comment = tokens.findIndex(
    (token, index) => token === '#' && !parameters?.includes(tokens[index + (isBlank(tokens[index + 1]) ? 2 : 1)]),
  );
  const kept = (comment < 0 ? tokens : tokens.slice(0, comment)).filter(
    (token, index, all) => !isBlank(token) || !(all[index - 1]?.startsWith('#') || all[index + 1] === '##'),
  );
  const isVariadic = written?.at(-1)?.endsWith('...') === true;
  return { name, define: { parameters, isVariadic, body: kept, endsInComment: comment >= 0 } };
}

function isWithin(name: string, trail: Trail | undefined): boolean {
  for (let link = trail; link; link = link.outer) if (link.name === name) return true;
  return false;
}

function trimmed(pieces: readonly Piece[]): Piece[] {
  const isText = ({ text }: Piece): boolean => !isBlank(text);
  return pieces.slice(Math.max(0, pieces.findIndex(isText)), pieces.findLastIndex(isText) + 1);
}

/** What `#` makes of an argument. */
function stringOf(pieces: readonly Piece[]): string {
  const parts = pieces.map(({ text }, index) => {
    if (isBlank(text)) return text === '' || isBlank(pieces[index - 1]?.text) ? '' : ' ';
    return /^["']/.test(text) ? text.replace(/["\\]/g, '\\$&') : text;
  });
  return `"${parts.join('')}"`;
}

/** Expands the macros in one line. Its methods throw a `UserError` that says what is wrong with the line. */
export class Expander {
  private isInCondition = false;

  constructor(
    private readonly defineOf: (name: string) => Define | undefined,
    /** Told of the characters that each call makes. */
    private readonly spend: (characters: number) => void,
    /** Gives the next line, for a call whose arguments go on there. */
    private readonly nextLine: () => string | undefined,
  ) {}

  /** In a condition, `defined NAME` becomes 1 or 0. */
  expand(tokens: readonly string[], isInCondition = false): string {
    this.isInCondition = isInCondition;
    return this.rescan(
      tokens.map((text) => ({ text })),
      0,
    )
      .map((piece) => piece.text)
      .join('');
  }

  private rescan(input: readonly Piece[], depth: number): Piece[] {
    const [pending, done]: Piece[][] = [input.toReversed(), []];
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      const { text: name, within: outer } = piece;
      if (name === 'defined' && this.isInCondition) {
        done.push({ text: this.takeDefined(pending) ? ' 1 ' : ' 0 ' });
        continue;
      }
      const define = piece.isFinal ? undefined : this.defineOf(name);
      const isFinal = define !== undefined && isWithin(name, outer);
      const isCall = define && (!define.parameters || pending.findLast(({ text }) => !isBlank(text))?.text === '(');
      if (!isCall || isFinal) {
        done.push(isFinal ? { ...piece, isFinal } : piece);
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

  private takeDefined(pending: Piece[]): boolean {
    const next = (): string => {
      while (isBlank(pending.at(-1)?.text)) pending.pop();
      return pending.pop()?.text ?? '';
    };
    const first = next();
    const name = first === '(' ? next() : first;
    if (!/^[A-Za-z_]/.test(name) || (first === '(' && next() !== ')'))
      throw new UserError("Write one name after 'defined'.");
    return this.defineOf(name) !== undefined;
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

  private substitute({ parameters = [], isVariadic, body }: Define, given: readonly Piece[][], within: Trail): Piece[] {
    const result: Piece[] = [];
    const expanded: (Piece[] | undefined)[] = [];
    body.forEach((token, index) => {
      if (token === '#' || token === '##') return;
      const place = parameters.indexOf(token);
      const [before, isPasted] = [body[index - 1], body[index - 1] === '##' || body[index + 1] === '##'];
      let pieces: readonly Piece[] = [{ text: token }];
      if (place >= 0 && before === '#') pieces = [{ text: stringOf(given[place]) }];
      else if (place >= 0)
        pieces = isPasted ? given[place] : (expanded[place] ??= this.rescan(given[place], within.depth));
      // An empty argument must not make `##` reach what stands before it.
      if (pieces.length === 0 && isPasted) pieces = [{ text: '' }];
      const left = before === '##' ? result.pop() : undefined;
      const isLoneComma = left?.text === ',' && isVariadic && place === parameters.length - 1 && pieces[0].text === '';
      if (left && !isLoneComma) {
        // Two tokens that do not make one stay two, as the comma and the name in `, ## __VA_ARGS__`.
        const joined = left.text + pieces[0].text;
        const isOne = left.text !== '' && pieces[0].text !== '' && tokensOf(joined).length === 1;
        if (isOne) pieces = [{ text: joined }, ...pieces.slice(1)];
        else if (left.text !== '') pieces = [left, ...pieces.filter(({ text }) => text !== '')];
      }
      for (const { text, isFinal } of pieces) {
        this.spend(1 + text.length);
        result.push({ text, within, isFinal });
      }
    });
    return result;
  }
}
