// Starts the command from V8's bytecode where the build has left some: parsing is a third of a short run.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const SHORT_RUN_MS = 60;
const [LATE_BUDGET, USUAL_BUDGET] = [1_000_000, 67_584];

/** Node 20 starts to optimise so early that a short run would wait for that at its exit. Later versions lack the flag. */
function optimiseOnlyLongRuns(): void {
  setFlagsFromString(`--interrupt-budget=${LATE_BUDGET}`);
  setTimeout(() => setFlagsFromString(`--interrupt-budget=${USUAL_BUDGET}`), SHORT_RUN_MS).unref();
}

const filename = join(__dirname, 'cli.js');
const cache = join(__dirname, `cli-${process.platform}-${process.arch}-${process.version}.cache`);
// The build sees to it that the bundle is ASCII, which is quicker to read as this.
const script = new Script(`(function (require, __dirname) {${readFileSync(filename, 'latin1')}\n})`, {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.RVLAB_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
else if (process.argv[2] === 'run' && process.version.startsWith('v20.')) optimiseOnlyLongRuns();
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
