import { URI } from 'vscode-uri';

/** Gives nothing for a document that is no file, such as an untitled one. */
export function pathOfAddress(address: string): string | undefined {
  return /^file:/i.test(address) ? URI.parse(address).fsPath : undefined;
}

export const addressOfPath = (path: string): string => URI.file(path).toString();

const SHIPPED = addressOfPath(__dirname);

/** The address of the folder that holds the bundles. */
export const shippedAddress = (): string => SHIPPED;

/** Whether an editor finds a file by its path alone. */
export const knowsPaths = true;
