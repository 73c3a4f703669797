import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Debuggee } from './debuggee';
import { knownNames } from './expressions/names';

/** Names for the word that ends at `column`, which counts from 0. */
export function completions(debuggee: Debuggee, text: string, column: number): DebugProtocol.CompletionItem[] {
  const before = text.slice(0, column);
  if (/^\s*type /.test(before)) return [];
  const word = /[\w.$@]*$/.exec(before)?.[0] ?? '';
  const names = [...knownNames(debuggee), 'byte', 'half', 'string', ...(before.trim() === word ? ['type'] : [])];
  // A CSR's fields appear once its name and the dot are there.
  return names
    .filter(
      (name) => name.toLowerCase().startsWith(word.toLowerCase()) && (word.includes('.') || !/^m\w+\.[A-Z]/.test(name)),
    )
    .map((label) => ({ label, type: 'variable', length: word.length }));
}
