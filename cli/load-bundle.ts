import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type * as MoreCommands from './more-commands';

type Bundle = (load: NodeJS.Require, folder: string, module: { exports: unknown }) => void;

/** Starts from V8's bytecode where the build has left some: parsing is a third of a short run. */
export function compileBundle(name: string, encoding: 'latin1' | 'utf8'): () => unknown {
  const filename = join(__dirname, `${name}.js`);
  const cache = join(__dirname, `${name}-${process.platform}-${process.arch}-${process.version}.cache`);
  const script = new Script(`(function (require, __dirname, module) {${readFileSync(filename, encoding)}\n})`, {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  if (process.env.RVLAB_WRITE_CODE_CACHE === name)
    process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  return () => {
    const module = { exports: {} };
    (script.runInThisContext() as Bundle)(require, __dirname, module);
    return module.exports;
  };
}

export const loadBundle = (name: string): unknown => compileBundle(name, 'utf8')();

let moreCommands: unknown;

/** All but `run` is in bundles of its own, so that a short run is not spent loading the rest. */
export const more = (): typeof MoreCommands => (moreCommands ??= loadBundle('more-commands')) as typeof MoreCommands;
