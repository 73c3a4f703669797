// Starts the command from V8's bytecode where the build has left some: parsing is a third of a short run.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const filename = join(__dirname, 'cli.js');
const cache = join(__dirname, `cli-${process.platform}-${process.arch}-${process.version}.cache`);
const script = new Script(`(function (require, __dirname) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.RVLAB_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
// Node 20 starts to optimise so early that a short run would wait for that at its exit. Later versions lack the flag.
else if (process.argv[2] === 'run' && process.version.startsWith('v20.'))
  setFlagsFromString('--interrupt-budget=1000000');
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
