import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const DIST = join(import.meta.dirname, 'dist');
const WITH_OTHER_TOOLS = ['test/differential/*.test.ts', 'test/virt/*.test.ts'];

/** The tests that import the source, which embeds some files as their text. */
const inProcess = (name, include, exclude) => ({
  plugins: [
    {
      name: 'embedded',
      transform: (text, id) => (/\.(s|c|ld|mk)$/.test(id) ? `export default ${JSON.stringify(text)}` : null),
    },
    {
      name: 'as-bundled',
      transform: (text, id) => (id.includes('/host/node/') ? text.replaceAll('__dirname', JSON.stringify(DIST)) : null),
    },
  ],
  test: {
    name,
    include,
    exclude,
    tags: [{ name: 'long', description: 'Fuzzing, long runs, other editors, and whole courses and classes' }],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
    // Loading the source anew for each file would take a fifth of the time.
    isolate: false,
    // Node reads these certificates at each of its many starts, and no test needs them.
    env: { NODE_EXTRA_CA_CERTS: '' },
  },
});

const inVsCode = (name, include) => ({
  test: {
    name,
    include,
    fileParallelism: false,
    // VS Code moves the focus at times of its own, which can take a key or a click from a test.
    retry: 1,
    testTimeout: 120_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 30_000, interval: 100 } },
  },
});

/** Removing an installed tree takes long on a slow disk, and so does Wine's first start. */
const patient = (name) => ({
  test: { name, include: [`test/${name}/*.test.ts`], testTimeout: 300_000, hookTimeout: 300_000 },
});

export default defineConfig({
  test: {
    projects: [
      inProcess('product', ['test/**/*.test.ts'], ['test/{vscode,site,install,windows}/**', ...WITH_OTHER_TOOLS]),
      inProcess('tools', WITH_OTHER_TOOLS, []),
      patient('install'),
      patient('windows'),
      inVsCode('vscode', ['test/vscode/*.test.ts']),
      inVsCode('site', ['test/site/*.test.ts']),
      inVsCode('bench', ['test/bench/{loop,site}.ts']),
    ],
  },
});
