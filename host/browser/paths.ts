import * as pathe from 'pathe';

/** The library takes its types from Node's, which code for a browser is checked without. */
interface Paths {
  readonly sep: string;
  readonly basename: (path: string, suffix?: string) => string;
  readonly dirname: (path: string) => string;
  readonly extname: (path: string) => string;
  readonly isAbsolute: (path: string) => boolean;
  readonly join: (...paths: string[]) => string;
  readonly relative: (from: string, to: string) => string;
  readonly resolve: (...paths: string[]) => string;
}

export const { sep, basename, dirname, extname, isAbsolute, join, relative, resolve } = pathe as Paths;
