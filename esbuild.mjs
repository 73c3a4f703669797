import { isAscii } from 'node:buffer';
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { writeDiagnosticPages, writeGrammar } from './scripts/generate.mjs';
import { noticesOf } from './scripts/notices.mjs';
import { textsIn } from './scripts/texts-in.mjs';

const options = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  outdir: 'dist',
  external: ['vscode'],
  // jsonc-parser's main entry loads its parts in a way that cannot be bundled.
  mainFields: ['module', 'main'],
  // Its other build needs `import.meta`, which these bundles lack.
  alias: { tinyglobby: createRequire(import.meta.url).resolve('tinyglobby') },
  loader: { '.s': 'text', '.c': 'text', '.ld': 'text', '.mk': 'text' },
  minify: true,
  metafile: true,
  sourcemap: 'linked',
  logLevel: 'warning',
};

/** For Commander's subcommands that are executables, and for compressed debug sections. */
const RARELY_CALLED = { 'node:child_process': 'spawn', 'node:zlib': 'inflateSync' };

/** Leaves out start-up work of libraries that a short run would wait for and never use. */
const quickStart = {
  name: 'quick-start',
  setup(bundler) {
    // Tables for jsonc-parser's formatter.
    bundler.onResolve({ filter: /^\.\/string-intern$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, 'string-intern.js'),
      sideEffects: false,
    }));
    bundler.onResolve({ filter: /^node:/, namespace: 'file' }, ({ path }) =>
      path in RARELY_CALLED ? { path, namespace: 'lazy' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `exports.${RARELY_CALLED[path]} = (...args) => require('${path}').${RARELY_CALLED[path]}(...args)`,
    }));
  },
};

/** A page cannot read the editions from beside its script. */
const shipped = {
  name: 'shipped',
  setup(bundler) {
    bundler.onResolve({ filter: /^rvlab:shipped$/ }, ({ path }) => ({ path, namespace: 'shipped' }));
    bundler.onLoad({ filter: /./, namespace: 'shipped' }, () => ({
      contents: `export default ${JSON.stringify(textsIn('course/editions', 'editions/'))}`,
    }));
  },
};

const forBrowser = {
  ...options,
  platform: 'browser',
  target: 'es2022',
  outdir: 'dist/browser',
  mainFields: ['browser', 'module', 'main'],
  sourcemap: false,
  plugins: [shipped],
};

rmSync('dist', { recursive: true, force: true });
const builds = await Promise.all([
  build({
    ...forBrowser,
    outdir: 'dist/webviews',
    entryPoints: { timeline: 'extension/webviews/timeline/main.ts', machine: 'extension/webviews/machine/main.tsx' },
  }),
  build({ ...forBrowser, entryPoints: { extension: 'extension/main.ts' }, format: 'cjs' }),
  build({ ...forBrowser, entryPoints: { worker: 'extension/browser/worker.ts' } }),
  build({ ...options, entryPoints: { rvlab: 'cli/launcher.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  build({ ...options, entryPoints: { cli: 'cli/main.ts' }, plugins: [quickStart] }),
  build({
    ...options,
    entryPoints: {
      extension: 'extension/main.ts',
      'more-commands': 'cli/more-commands.ts',
      'debug-adapter': 'debug-adapter/main.ts',
      'language-server': 'language-server/main.ts',
    },
  }),
]);
if (!isAscii(readFileSync('dist/cli.js')))
  throw new Error('dist/cli.js must be ASCII. Write other characters in regular expressions as \\u escapes.');
writeFileSync('dist/NOTICES.txt', noticesOf(builds));
cpSync('course/editions', 'dist/editions', { recursive: true });
chmodSync('dist/rvlab.js', 0o755);
// A short run of each bundle leaves the bytecode that later ones start from.
const framed = (messages) =>
  messages
    .map((message) => JSON.stringify(message))
    .map((text) => `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`)
    .join('');
const config = 'configs/task2-interrupts.json';
const WARM_UPS = {
  cli: { args: ['run', config, '--keys', 'warm', '--max-cycles', '10000', '--engine', 'jit'] },
  'more-commands': { args: ['check', config] },
  'language-server': { args: ['lsp', '--stdio'] },
  'debug-adapter': {
    args: ['dap'],
    input: framed(
      Object.entries({ initialize: {}, launch: { config, stopOnEntry: true }, configurationDone: {} }).map(
        ([command, args], seq) => ({ seq: seq + 1, type: 'request', command, arguments: args }),
      ),
    ),
  },
};
for (const [bundle, { args, input = '' }] of Object.entries(WARM_UPS))
  spawnSync(process.execPath, ['dist/rvlab.js', ...args], {
    env: { ...process.env, RVLAB_WRITE_CODE_CACHE: bundle },
    input,
  });

await writeGrammar();
writeDiagnosticPages();
