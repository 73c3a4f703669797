import { isAbsolute } from 'node:path';
import { URI } from 'vscode-uri';

/** A document that is no file, such as an untitled one, goes by its URI. */
export function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : uri;
}

export function uriOf(path: string): string {
  return isAbsolute(path) ? URI.file(path).toString() : path;
}
