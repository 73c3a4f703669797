import type { IExtensionManifest } from '@codingame/monaco-vscode-api/extensions';

/** What `scripts/site.mjs` writes beside the page's script. */
export interface Content {
  readonly title: string;
  readonly startFile: string;
  /** The project that a student starts with: texts, by their paths in it. */
  readonly files: Readonly<Record<string, string>>;
  readonly manifest: IExtensionManifest;
  /** Those of the `.vsix` that a browser uses. */
  readonly extensionFiles: readonly string[];
}

export const besideScript = (name: string): string => new URL(name, import.meta.url).href;

export async function loadContent(): Promise<Content> {
  const response = await fetch(besideScript('content.json'));
  if (!response.ok) throw new Error(`the server answers ${response.status} for ${response.url}`);
  return (await response.json()) as Content;
}
