import { join } from 'node:path';
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { Problem, Severity } from '../../base/text/problems';
import { rangeOf } from './ranges';

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** The build puts each code's entry of the manual beside the server, so the link works offline. */
const ENTRIES = URI.file(join(__dirname, 'diagnostics')).toString();

export function diagnosticOf({ source, span, severity, code, message }: Problem): Diagnostic {
  return {
    range: rangeOf(source, span),
    severity: SEVERITIES[severity],
    code,
    codeDescription: { href: `${ENTRIES}/${code}.md` },
    source: 'rvlab',
    message,
    tags: code === 'unreachable-code' || code === 'unused-code' ? [DiagnosticTag.Unnecessary] : undefined,
  };
}
