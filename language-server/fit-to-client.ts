import {
  type CodeAction,
  type Command,
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type DocumentSymbol,
  type Hover,
  type MarkupContent,
  MarkupKind,
  type SignatureHelp,
  type SymbolInformation,
} from 'vscode-languageserver';
import type { ClientTraits } from './client-traits';

// The features answer in the protocol's richest forms. These give a client the older form where it lacks the newer.

/** The server's own command, for a client that takes code actions only as commands. Its argument is the edit. */
export const APPLY_EDIT = 'rvlab.applyEdit';

/** For the little Markdown that hovers use. What stands in code is the user's text, and is left as it is. */
function withoutMarkup(markdown: string): string {
  return markdown.replace(
    /^```\w*\n([^]*?)\n```$|`([^`]*)`|\*\*|^\|(?:---\|)+\n|^\| | \|$/gm,
    (_, block?: string, code?: string) => block ?? code ?? '',
  );
}

export function fitHover(hover: Hover | undefined, client: ClientTraits): Hover | undefined {
  if (!hover || client.prefersMarkdown) return hover;
  const value = withoutMarkup((hover.contents as MarkupContent).value);
  return { ...hover, contents: { kind: MarkupKind.PlainText, value } };
}

export function fitCompletions(items: CompletionItem[], client: ClientTraits): CompletionItem[] | CompletionList {
  // VS Code then asks again at each key, and so closes the list once the line is complete.
  if (client.isExtension) return { items, isIncomplete: true };
  if (client.takesConstantItems) return items;
  return items.map((item) =>
    item.kind === CompletionItemKind.Constant ? { ...item, kind: CompletionItemKind.Value } : item,
  );
}

export function fitSignatures(help: SignatureHelp | undefined, client: ClientTraits): SignatureHelp | undefined {
  if (!help || client.takesLabelOffsets) return help;
  const signatures = help.signatures.map((signature) => ({
    ...signature,
    parameters: signature.parameters?.map(({ label, documentation }) => ({
      label: typeof label === 'string' ? label : signature.label.slice(...label),
      documentation,
    })),
  }));
  return { ...help, signatures };
}

export function fitSymbols(
  symbols: DocumentSymbol[],
  uri: string,
  client: ClientTraits,
): DocumentSymbol[] | SymbolInformation[] {
  return client.takesSymbolTrees
    ? symbols
    : symbols.map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }));
}

export function fitActions(actions: CodeAction[], client: ClientTraits): (CodeAction | Command)[] {
  if (client.takesActionLiterals) return actions;
  return actions.flatMap(({ title, edit }) =>
    edit && client.appliesEdits ? [{ title, command: APPLY_EDIT, arguments: [edit] }] : [],
  );
}
