import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../code-server.mjs';
import { noticesOf } from '../notices.mjs';

const ENTRY_POINTS = {
  main: './main.ts',
  editorWorkerService: '@codingame/monaco-vscode-api/workers/editor.worker',
  extensionHostWorkerMain: '@codingame/monaco-vscode-api/workers/extensionHost.worker',
  OutputLinkDetectionWorker: '@codingame/monaco-vscode-output-service-override/worker',
  TextMateWorker: '@codingame/monaco-vscode-textmate-service-override/worker',
};

/**
 * VS Code gives each webview a host name and a service worker, and both need HTTPS. RV Lab's pages load nothing, and
 * are the only ones, so they can do without.
 */
const ADAPTATIONS = [
  ['webview/browser/webviewElement.js', 'if (this._options.disableServiceWorker)', 'if (true)'],
  ['base/browser/iframe.js', 'if (!crypto.subtle) {', 'if (!crypto.subtle) { return salt;'],
];

/** Installed only for its licence, which VS Code's copy lacks. */
const COPIED_INTO_VS_CODE = ['node_modules/vscode-oniguruma'];

function adapted(path, text) {
  const [, old, replacement] = ADAPTATIONS.find(([file]) => path.replaceAll('\\', '/').endsWith(file)) ?? [];
  if (old === undefined) return text;
  if (!text.includes(old)) throw new Error(`${path} no longer has ${old}`);
  return text.replace(old, replacement);
}

/** Carries along the files that VS Code names by `new URL(…, import.meta.url)`, which esbuild does not follow. */
const collecting = (assets) => ({
  name: 'assets',
  setup(bundler) {
    bundler.onLoad({ filter: /@codingame.*\.js$/ }, ({ path }) => ({
      contents: adapted(path, readFileSync(path, 'utf8')).replace(
        /new URL\(\s*(['"`])([^'"`]+)\1,\s*import\.meta\.url\s*\)/g,
        (whole, _quote, target) => {
          const file = resolve(dirname(path), target);
          if (!existsSync(file) || file.endsWith('.map')) return whole;
          const bytes = readFileSync(file);
          const name = `assets/${createHash('sha256').update(bytes).digest('hex').slice(0, 8)}-${basename(file)}`;
          assets.set(name, bytes);
          return `new URL(${JSON.stringify(name)}, import.meta.url)`;
        },
      ),
    }));
  },
});

/** The page's scripts and all that they load, by name, with the licences of what has gone into them. */
export async function bundleWorkbench() {
  const files = new Map();
  const outdir = join(ROOT, 'workbench', 'out');
  const result = await build({
    absWorkingDir: join(ROOT, 'workbench'),
    entryPoints: ENTRY_POINTS,
    outdir,
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    metafile: true,
    // Reached only under Node, or with ligatures in the terminal.
    external: ['node:*'],
    loader: { '.ttf': 'file', '.svg': 'dataurl', '.png': 'dataurl' },
    plugins: [collecting(files)],
    logLevel: 'error',
  });
  for (const { path, contents } of result.outputFiles) files.set(relative(outdir, path), contents);
  const { imports } = result.metafile.outputs['out/main.js'];
  const firstNeeded = imports
    .filter(({ kind, external }) => kind === 'import-statement' && !external)
    .map(({ path }) => basename(path));
  return { files, firstNeeded, notices: noticesOf([result], join(ROOT, 'workbench'), COPIED_INTO_VS_CODE) };
}
