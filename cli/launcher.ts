import { setFlagsFromString } from 'node:v8';
import { compileBundle } from './load-bundle';

const SHORT_RUN_MS = 60;
const [LATE_BUDGET, USUAL_BUDGET] = [1_000_000, 67_584];

/** Node 20 starts to optimise so early that a short run would wait for that at its exit. Later versions lack the flag. */
function optimiseOnlyLongRuns(): void {
  setFlagsFromString(`--interrupt-budget=${LATE_BUDGET}`);
  setTimeout(() => setFlagsFromString(`--interrupt-budget=${USUAL_BUDGET}`), SHORT_RUN_MS).unref();
}

// The build sees to it that this bundle is ASCII, which is quicker to read as Latin-1.
const start = compileBundle('cli', 'latin1');
// V8 takes no bytecode that was made under other flags, so they change only now.
if (!process.env.RVLAB_WRITE_CODE_CACHE && process.argv[2] === 'run' && process.version.startsWith('v20.'))
  optimiseOnlyLongRuns();
start();
