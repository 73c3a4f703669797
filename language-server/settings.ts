export interface Settings {
  /** Codes of warnings that are switched off. */
  readonly disabled: readonly string[];
  readonly showsAddresses: boolean;
}

interface Section {
  readonly lint?: { readonly disabled?: unknown };
  readonly inlayHints?: { readonly addresses?: unknown };
}

export const DEFAULT_SETTINGS: Settings = { disabled: [], showsAddresses: false };

/** From the `rvlab` section of a client's settings, which can hold anything. What it does not set stays as in `base`. */
export function readSettings(section: unknown, base: Settings): Settings {
  const { lint, inlayHints } = (section ?? {}) as Section;
  return {
    disabled: Array.isArray(lint?.disabled) ? lint.disabled.map(String) : base.disabled,
    showsAddresses: typeof inlayHints?.addresses === 'boolean' ? inlayHints.addresses : base.showsAddresses,
  };
}
