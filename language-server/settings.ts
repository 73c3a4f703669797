export interface Settings {
  /** Codes of warnings that are switched off. */
  readonly disabled: readonly string[];
  readonly showsAddresses: boolean;
}

interface Section {
  readonly lint?: { readonly disabled?: unknown };
  readonly inlayHints?: { readonly addresses?: unknown };
}

/** From the `rvlab` section of a client's settings, which can hold anything. */
export function readSettings(section: unknown): Settings {
  const { lint, inlayHints } = (section ?? {}) as Section;
  return {
    disabled: Array.isArray(lint?.disabled) ? lint.disabled.map(String) : [],
    showsAddresses: inlayHints?.addresses === true,
  };
}
