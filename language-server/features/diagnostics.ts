import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import { shippedAddress } from '#host/addresses';
import type { FileAnalysis } from '../../analysis/lints/file-analysis';
import type { Problem, Severity } from '../../base/text/problems';
import { rangeOf } from './ranges';

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export function diagnosticOf({ source, span, severity, code, message }: Problem): Diagnostic {
  return {
    range: rangeOf(source, span),
    severity: SEVERITIES[severity],
    code,
    // The build puts each code's entry of the manual beside the server, so the link works offline.
    codeDescription: { href: `${shippedAddress()}/diagnostics/${code}.md` },
    source: 'rvlab',
    message,
    tags: code === 'unreachable-code' || code === 'unused-code' ? [DiagnosticTag.Unnecessary] : undefined,
  };
}

const MAX_DIMMINGS = 1000;

/** Editors dim what has this tag, and leave a hint out of their list of problems. */
export function dimmings(analysis: FileAnalysis | undefined): Diagnostic[] {
  return (analysis?.inactive ?? []).slice(0, MAX_DIMMINGS).flatMap((span) =>
    analysis && span.end > span.start
      ? {
          range: rangeOf(analysis.source, span),
          severity: DiagnosticSeverity.Hint,
          source: 'rvlab',
          message: 'This is left out, and not assembled.',
          tags: [DiagnosticTag.Unnecessary],
        }
      : [],
  );
}
