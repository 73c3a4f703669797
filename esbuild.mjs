import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { noticesOf } from './scripts/notices.mjs';

const options = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  outdir: 'dist',
  external: ['vscode'],
  // jsonc-parser's main entry loads its parts in a way that cannot be bundled.
  mainFields: ['module', 'main'],
  loader: { '.s': 'text' },
  minify: true,
  metafile: true,
  sourcemap: 'linked',
  logLevel: 'warning',
};

/** Leaves out start-up work of libraries that a short run would wait for and never use. */
const quickStart = {
  name: 'quick-start',
  setup(bundler) {
    // Tables for jsonc-parser's formatter.
    bundler.onResolve({ filter: /^\.\/string-intern$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, 'string-intern.js'),
      sideEffects: false,
    }));
    // Commander needs this only for subcommands that are executables.
    bundler.onResolve({ filter: /^node:child_process$/, namespace: 'file' }, ({ path }) => ({
      path,
      namespace: 'lazy',
    }));
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: "exports.spawn = (...args) => require('child_process').spawn(...args)",
    }));
  },
};

rmSync('dist', { recursive: true, force: true });
const builds = await Promise.all([
  build({
    ...options,
    platform: 'browser',
    target: 'es2022',
    outdir: 'dist/webviews',
    entryPoints: { timeline: 'webviews/timeline/main.ts', pixels: 'webviews/pixels/main.ts' },
  }),
  build({ ...options, entryPoints: { rvlab: 'cli/launcher.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  build({ ...options, entryPoints: { cli: 'cli/main.ts' }, plugins: [quickStart] }),
  build({
    ...options,
    entryPoints: {
      extension: 'extension/main.ts',
      'more-commands': 'cli/more-commands.ts',
      'grade-worker': 'checker/grading/worker.ts',
      'debug-adapter': 'debug-adapter/main.ts',
      'language-server': 'language-server/main.ts',
    },
  }),
]);
writeFileSync('dist/NOTICES.txt', noticesOf(builds));
chmodSync('dist/rvlab.js', 0o755);
// A short run leaves the bytecode that later ones start from.
execFileSync(
  process.execPath,
  ['dist/rvlab.js', 'run', 'configs/task2-interrupts.json', '--keys', 'warm', '--max-cycles', '10000'],
  { env: { ...process.env, RVLAB_WRITE_CODE_CACHE: '1' }, stdio: 'ignore' },
);

const grammar = await build({ entryPoints: ['syntaxes/grammar.ts'], bundle: true, format: 'esm', write: false });
const { GRAMMAR } = await import(`data:text/javascript,${encodeURIComponent(grammar.outputFiles[0].text)}`);
writeFileSync('syntaxes/riscv.tmLanguage.json', JSON.stringify(GRAMMAR, null, 2) + '\n');

// Each diagnostic links to its own entry of the manual: a row of a table, or a section.
const ENTRY = /^\| `([a-z-]+)` \| (.*) \|$|^### ([a-z-]+)\n\n([^]*?)(?=^##|$(?![^]))/gm;
mkdirSync('dist/diagnostics');
for (const entry of readFileSync('docs/diagnostics.md', 'utf8').replaceAll('\r', '').matchAll(ENTRY)) {
  const [code, text] = entry.slice(1).filter(Boolean);
  writeFileSync(`dist/diagnostics/${code}.md`, `# ${code}\n\n${text.trim()}\n`);
}
