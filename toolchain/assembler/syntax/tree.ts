import type { ProblemCode } from '../../../base/text/problems';
import type { Span } from '../../../base/text/source-text';
import type { Comment, Token } from './lexer';

type Comparison = '==' | '!=' | '<>' | '<' | '<=' | '>' | '>=' | '&&' | '||';
export type BinaryOperator = '+' | '-' | '*' | '/' | '%' | '<<' | '>>' | '&' | '|' | '^' | Comparison;
export const RELOCATIONS = ['%hi', '%lo', '%pcrel_hi', '%pcrel_lo'] as const;
export type UnaryOperator = '+' | '-' | '~' | '!' | (typeof RELOCATIONS)[number];

export interface NameExpression extends Span {
  readonly kind: 'name';
  readonly name: string;
}

export type Expression =
  | NameExpression
  | (Span & { readonly kind: 'number'; readonly value: bigint; readonly text: string })
  | (Span & { readonly kind: 'group'; readonly inner: Expression })
  | (Span & { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression })
  | (Span & {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    });

/** Registers and CSRs are names too: only its place in an instruction says what an operand is. */
export interface Operand {
  readonly expression: Expression;
  readonly parenthesized: boolean;
  /** The count of RARS's `value:count`. */
  readonly times?: Expression;
}

export interface Statement extends Span {
  readonly labels: readonly Token[];
  /** The mnemonic or directive. A line that goes on with the list before it has that list's, with an empty span. */
  readonly head?: Token;
  readonly operands: readonly Operand[];
  /** The tokens after the head. */
  readonly rest: readonly Token[];
  /** It is reported only if the statement is assembled as it stands. `operands` holds what could be read before it. */
  readonly error?: SyntaxProblem;
  /** In `.word 10 -3`, the sign that RARS takes for the start of a value, and GNU as for an operator. */
  readonly looseSign?: Span;
}

export interface SyntaxProblem {
  readonly code: ProblemCode;
  readonly span: Span;
  readonly message: string;
}

export interface ParsedFile {
  readonly statements: readonly Statement[];
  readonly comments: readonly Comment[];
  readonly oddSpaces: readonly Span[];
  /** Each `;`. */
  readonly separators: readonly Token[];
}

export function namesIn(expression: Expression): NameExpression[] {
  switch (expression.kind) {
    case 'name':
      return [expression];
    case 'number':
      return [];
    case 'group':
      return namesIn(expression.inner);
    case 'unary':
      return namesIn(expression.operand);
    case 'binary':
      return [...namesIn(expression.left), ...namesIn(expression.right)];
  }
}

/** The text of an operand that is a single name. */
export function nameOf({ expression }: Operand): string | undefined {
  return expression.kind === 'name' ? expression.name : undefined;
}
