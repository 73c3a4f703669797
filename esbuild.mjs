import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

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
  sourcemap: 'linked',
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...options,
    platform: 'browser',
    target: 'es2022',
    outdir: 'dist/webviews',
    entryPoints: { timeline: 'webviews/timeline/main.ts', pixels: 'webviews/pixels/main.ts' },
  }),
  build({ ...options, entryPoints: { rvlab: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  build({
    ...options,
    entryPoints: {
      extension: 'extension/main.ts',
      'grade-worker': 'checker/grading/worker.ts',
      'debug-adapter': 'debug-adapter/main.ts',
      'language-server': 'language-server/main.ts',
    },
  }),
]);
chmodSync('dist/rvlab.js', 0o755);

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
