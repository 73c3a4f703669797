import { addressOfPath, pathOfAddress } from '#host/addresses';
import { isAbsolute } from '#host/paths';

/** A document that is no file, such as an untitled one, goes by its URI. */
export const pathOf = (uri: string): string => pathOfAddress(uri) ?? uri;

export const uriOf = (path: string): string => (isAbsolute(path) ? addressOfPath(path) : path);
