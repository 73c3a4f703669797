import type { SourceText, Span, TextEdit } from './source-text';

export type Severity = 'error' | 'warning' | 'info';

/** A portability warning is about the course's tools, so it is given only where a config asks for it. */
export type ProblemKind = 'error' | 'warning' | 'info' | 'portability' | 'portability-info';

/** Scripts and settings rely on these codes: add to them, and never rename one. */
export const PROBLEM_KINDS = {
  syntax: 'error',
  'typographic-character': 'error',
  'invalid-number': 'error',
  'invalid-expression': 'error',
  'unknown-mnemonic': 'error',
  'unsupported-instruction': 'error',
  'invalid-directive': 'error',
  'unsupported-directive': 'error',
  'error-directive': 'error',
  preprocessor: 'error',
  'duplicate-global': 'error',
  'include-not-found': 'error',
  'expansion-limit': 'error',
  'elf-invalid': 'error',
  'operand-count': 'error',
  'operand-kind': 'error',
  'unknown-register': 'error',
  'unknown-csr': 'error',
  'undefined-label': 'error',
  'csr-operand-order': 'error',
  'csr-immediate-range': 'error',
  'target-out-of-range': 'error',
  'target-misaligned': 'error',

  'immediate-truncated': 'warning',
  'duplicate-label': 'warning',
  'predefined-label': 'warning',
  'ignored-operands': 'warning',
  'ignored-directive': 'warning',
  'warning-directive': 'warning',
  'read-differently': 'warning',
  'unknown-escape': 'warning',
  'preprocessor-comment': 'warning',
  'entry-not-first': 'warning',
  'unclosed-comment': 'warning',
  'elf-debug-info': 'warning',
  'path-case': 'warning',

  'label-on-li': 'portability',
  'dropped-line': 'portability',
  'block-comment': 'portability',
  'capital-label': 'portability',
  'local-label': 'portability',
  'several-labels': 'portability',
  'empty-comment': 'portability',
  'byte-order-mark': 'portability',
  'non-breaking-space': 'portability',
  'statement-separator': 'portability',
  'nonportable-instruction': 'portability',
  'nonportable-operand': 'portability',
  'several-files': 'portability',

  'unsaved-register': 'warning',
  'unrestored-register': 'warning',
  'wrong-slot': 'warning',
  'mepc-not-advanced': 'warning',
  'mepc-advanced': 'warning',
  'mip-not-cleared': 'warning',
  'timer-not-moved': 'warning',
  'mepc-unset': 'warning',
  'mtvec-unset': 'warning',
  'interrupts-without-handler': 'warning',
  'impossible-mcause': 'warning',
  'falls-into-handler': 'warning',
  'runs-off-end': 'warning',
  'privileged-instruction': 'warning',
  'ra-overwritten': 'warning',
  'runs-into-function': 'warning',
  'main-returns': 'warning',
  'unknown-service': 'warning',
  'unreachable-code': 'warning',
  'unused-code': 'info',
  'write-to-zero': 'warning',
  'display-not-ready': 'warning',
  'unmasked-ready': 'info',
  'pointless-branch': 'warning',
  'empty-label': 'warning',
  'wrong-mask': 'warning',
  'interrupt-not-enabled': 'warning',
  'timer-not-set': 'info',
  'interrupts-in-boot': 'warning',
  'inverted-mcause': 'warning',
  'handler-without-mret': 'warning',
  'mepc-from-register': 'warning',
  'user-stack': 'warning',

  'defect-srai': 'portability',
  'defect-division': 'portability',
  'defect-rem': 'portability',
  'defect-fence': 'portability',
  'defect-csrrc': 'portability-info',
  'defect-vectored': 'portability',
  'defect-timer-equality': 'portability',
  'defect-repeated-store': 'portability',
  'defect-stale-timer': 'portability',

  'config-syntax': 'error',
  'config-missing-key': 'error',
  'config-invalid-value': 'error',
  'config-file-not-found': 'error',
  'program-overlap': 'error',
  'course-invalid': 'error',
  'config-unknown-key': 'warning',
  'config-ignored-key': 'warning',
  'config-decimal-string': 'warning',
  'config-backslash': 'warning',
} as const satisfies Record<string, ProblemKind>;

export type ProblemCode = keyof typeof PROBLEM_KINDS;

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
  /** It writes an address as a number, so it has to come after every fix that moves code. */
  readonly freezesAddress?: boolean;
}

export interface Problem {
  readonly code: ProblemCode;
  readonly severity: Severity;
  readonly message: string;
  readonly source: SourceText;
  readonly span: Span;
  readonly fix?: Fix;
}

/** A file with more is hardly assembly, and nobody reads on. */
const MAX_ERRORS = 1000;
/** Fixing all portability warnings needs many more of those. */
const MAX_PROBLEMS = 100_000;

/** Collects the problems of one file. */
export class ProblemList {
  private readonly found: Problem[] = [];
  private errors = 0;

  constructor(
    readonly source: SourceText,
    readonly wantsPortability = false,
  ) {}

  /** A warning that is not sure is only information. */
  add(code: ProblemCode, { start, end }: Span, message: string, fix?: Fix, isSure = true): void {
    const kind = PROBLEM_KINDS[code];
    if (kind.startsWith('portability') && !this.wantsPortability) return;
    if (kind === 'error' && ++this.errors > MAX_ERRORS && code !== 'expansion-limit') return;
    if (kind !== 'error' && this.found.length >= MAX_PROBLEMS) return;
    const severity = kind === 'error' ? 'error' : kind.endsWith('info') || !isSure ? 'info' : 'warning';
    this.found.push({ code, severity, message, source: this.source, span: { start, end }, fix });
  }

  sorted(): Problem[] {
    return inTextOrder(this.found);
  }
}

export function inTextOrder(problems: readonly Problem[]): Problem[] {
  return problems.toSorted((a, b) => a.span.start - b.span.start);
}

export function replaceWith({ start, end }: Span, text: string, title = `Change to '${text}'`): Fix {
  return { title, edits: [{ span: { start, end }, text }] };
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
}

/** A problem as the command line and the Debug Console report it, counted from 1. */
export interface ProblemReport {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly severity: Severity;
  readonly code: ProblemCode;
  readonly message: string;
}

export function reportOf({ source, span, severity, code, message }: Problem, file = source.path): ProblemReport {
  const { line, character } = source.positionAt(span.start);
  return { file, line: line + 1, column: character + 1, severity, code, message };
}

export function formatReport({ file, line, column, severity, code, message }: ProblemReport): string {
  return `${file}:${line}:${column}: ${severity}: ${message} [${code}]`;
}

/** A file that several configs load has most of its problems under each of them. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const keyOf = ({ source, span, message }: Problem): string => `${source.path}\n${span.start}\n${message}`;
  return [...new Map(problems.map((problem) => [keyOf(problem), problem])).values()];
}

/** Errors cannot be switched off. */
export function withoutCodes(problems: readonly Problem[], codes: readonly string[]): Problem[] {
  return problems.filter((problem) => isError(problem) || !codes.includes(problem.code));
}
