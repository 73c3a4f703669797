import type { DebugProtocol } from '@vscode/debugprotocol';
import { SourceText } from '../../base/text/source-text';
import { frameOf } from '../c/frame';
import { scopeAt } from '../c/scope';
import type { Client } from '../protocol/client';
import type { Debuggee } from '../run/debuggee';
import { knownNames } from '../expressions/names';
import { viewpointOf } from '../stack/stack';

/** Names for the word that ends at the cursor. */
export function completions(
  debuggee: Debuggee,
  { text, line, column, frameId }: DebugProtocol.CompletionsArguments,
  client: Client,
): DebugProtocol.CompletionItem[] {
  const cursor = { line: line === undefined ? 0 : client.lineFrom(line), character: client.columnFrom(column) };
  const before = text.slice(0, new SourceText('', text).offsetAt(cursor));
  if (/^\s*type /.test(before)) return [];
  const word = /[\w.$@]*$/.exec(before)?.[0] ?? '';
  const scope = scopeAt(frameOf(viewpointOf(debuggee, frameId), debuggee), debuggee);
  const names = [
    ...(scope?.locals.map(({ name = '' }) => name) ?? []),
    ...knownNames(debuggee),
    'byte',
    'half',
    'string',
    ...(before.trim() === word ? ['type', 'why', 'travel', 'help'] : []),
  ];
  const start = client.completionStart(before.length - word.length);
  // A CSR's fields appear once its name and the dot are there.
  return names
    .filter(
      (name) => name.toLowerCase().startsWith(word.toLowerCase()) && (word.includes('.') || !/^m\w+\.[A-Z]/.test(name)),
    )
    .map((label) => ({ label, type: 'variable', start, length: word.length }));
}
