import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import type { Problem, Severity } from '../../emulator/text/problems';
import { rangeOf } from './ranges';

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export function diagnosticOf({ source, span, severity, code, message }: Problem): Diagnostic {
  return { range: rangeOf(source, span), severity: SEVERITIES[severity], code, source: 'rvlab', message };
}
