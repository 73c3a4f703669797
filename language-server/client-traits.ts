import { type ClientCapabilities, MarkupKind } from 'vscode-languageserver';

/** What the client can do, as it said at the start. */
export interface ClientTraits {
  /** The extension has its own commands. */
  readonly isExtension: boolean;
  readonly takesSnippets: boolean;
  readonly takesConstantItems: boolean;
  readonly prefersMarkdown: boolean;
  readonly takesSymbolTrees: boolean;
  readonly takesLabelOffsets: boolean;
  readonly takesActionLiterals: boolean;
  readonly appliesEdits: boolean;
  readonly preparesRenames: boolean;
}

export function traitsOf({ textDocument, workspace }: ClientCapabilities, options: unknown): ClientTraits {
  const { completion, hover, documentSymbol, signatureHelp, codeAction, rename } = textDocument ?? {};
  return {
    isExtension: (options as { isExtension?: unknown } | null | undefined)?.isExtension === true,
    takesSnippets: completion?.completionItem?.snippetSupport === true,
    // A client that lists any kinds promises to cope with those it does not know.
    takesConstantItems: completion?.completionItemKind?.valueSet !== undefined,
    prefersMarkdown: hover?.contentFormat?.[0] === MarkupKind.Markdown,
    takesSymbolTrees: documentSymbol?.hierarchicalDocumentSymbolSupport === true,
    takesLabelOffsets: signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport === true,
    takesActionLiterals: Boolean(codeAction?.codeActionLiteralSupport),
    appliesEdits: workspace?.applyEdit === true,
    preparesRenames: rename?.prepareSupport === true,
  };
}
