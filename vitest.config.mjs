import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      {
        plugins: [
          {
            name: 'assembly',
            transform: (text, id) => (/\.(s|c|ld|mk)$/.test(id) ? `export default ${JSON.stringify(text)}` : null),
          },
        ],
        test: {
          name: 'product',
          include: ['test/**/*.test.ts'],
          exclude: ['test/vscode/**', 'test/install/**'],
          setupFiles: ['test/support/seed.ts'],
          testTimeout: 60_000,
          hookTimeout: 60_000,
          maxWorkers: '100%',
        },
      },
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
