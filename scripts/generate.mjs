// Files that the build makes from the instruction tables and from the manual.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

export async function writeGrammar() {
  const grammar = await build({ entryPoints: ['syntaxes/grammar.ts'], bundle: true, format: 'esm', write: false });
  const { GRAMMAR } = await import(`data:text/javascript,${encodeURIComponent(grammar.outputFiles[0].text)}`);
  writeFileSync('syntaxes/riscv.tmLanguage.json', JSON.stringify(GRAMMAR, null, 2) + '\n');
}

/** Each diagnostic links to its own entry of the manual: a row of a table, or a section. */
export function writeDiagnosticPages() {
  const ENTRY = /^\| `([a-z-]+)` \| (.*) \|$|^### ([a-z-]+)\n\n([^]*?)(?=^##|$(?![^]))/gm;
  mkdirSync('dist/diagnostics');
  for (const entry of readFileSync('docs/diagnostics.md', 'utf8').replaceAll('\r', '').matchAll(ENTRY)) {
    const [code, text] = entry.slice(1).filter(Boolean);
    writeFileSync(`dist/diagnostics/${code}.md`, `# ${code}\n\n${text.trim()}\n`);
  }
}
