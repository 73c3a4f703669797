import { URI } from 'vscode-uri';

/** Where things are for the editor. A file's path is that of its address, without the scheme and the authority. */
export interface Places {
  /** The addresses of the folders and single files that are open. */
  readonly roots: readonly string[];
  readonly shipped: string;
}

let roots: readonly URI[] = [];
let shipped = '';

export function setPlaces(places: Places): void {
  roots = places.roots.map((root) => URI.parse(root));
  shipped = places.shipped;
}

export function pathOfAddress(address: string): string | undefined {
  const uri = /^[a-z][\w+.-]+:/i.test(address) ? URI.parse(address) : undefined;
  return roots.some(({ scheme, authority }) => scheme === uri?.scheme && authority === uri.authority)
    ? uri?.path
    : undefined;
}

export function addressOfPath(path: string): string {
  const root = roots.find((root) => `${path}/`.startsWith(root.path.replace(/\/?$/, '/'))) ?? roots.at(0);
  return (root?.with({ path, query: '', fragment: '' }) ?? URI.file(path)).toString();
}

export const shippedAddress = (): string => shipped;

export const knowsPaths = false;
