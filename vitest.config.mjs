import { defineConfig } from 'vitest/config';

const WITH_OTHER_TOOLS = ['test/differential/*.test.ts', 'test/virt/*.test.ts'];

/** The tests that import the source, which embeds some files as their text. */
const inProcess = (name, include, exclude) => ({
  plugins: [
    {
      name: 'embedded',
      transform: (text, id) => (/\.(s|c|ld|mk)$/.test(id) ? `export default ${JSON.stringify(text)}` : null),
    },
  ],
  test: {
    name,
    include,
    exclude,
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
  },
});

export default defineConfig({
  test: {
    projects: [
      inProcess('product', ['test/**/*.test.ts'], ['test/vscode/**', 'test/install/**', ...WITH_OTHER_TOOLS]),
      inProcess('tools', WITH_OTHER_TOOLS, []),
      // Removing an installed tree takes long on a slow disk.
      { test: { name: 'install', include: ['test/install/*.test.ts'], testTimeout: 300_000, hookTimeout: 300_000 } },
      {
        test: {
          name: 'vscode',
          include: ['test/vscode/*.test.ts'],
          fileParallelism: false,
          testTimeout: 120_000,
          hookTimeout: 300_000,
          expect: { poll: { timeout: 30_000, interval: 100 } },
        },
      },
    ],
  },
});
