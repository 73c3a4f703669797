// Measures the time from an edit to its diagnostics, over the language server's real protocol.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-jsonrpc/node.js';
import { ROOT, RVLAB, summary } from './measure.mjs';

const FILE = join(ROOT, 'programs/public/os/cloning.s');

/** The cloning kernel with helpers that every trap calls, each with a loop, a branch and memory accesses. */
function kernelOf(lines) {
  const kernel = readFileSync(FILE, 'utf8');
  const helper = (n) =>
    `helper_${n}:\n    li t0, ${n}\nloop_${n}:\n    lw t1, ${0x600 + 4 * (n % 64)}(zero)\n    beqz t1, done_${n}\n    addi t0, t0, -1\n    sw t0, 0x700(zero)\n    bnez t0, loop_${n}\ndone_${n}:\n    ret\n`;
  const numbers = Array.from({ length: Math.ceil((lines - kernel.split('\n').length) / 11) }, (_, n) => n);
  return (
    kernel.replace('    sw ra, 8(zero)\n', `$&${numbers.map((n) => `    jal ra, helper_${n}\n`).join('')}`) +
    numbers.map(helper).join('')
  );
}

const rows = {};
for (const lines of [1000, 10_000]) {
  const server = spawn(process.execPath, [RVLAB, 'lsp']);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const published = () =>
    new Promise((resolve) => connection.onNotification('textDocument/publishDiagnostics', resolve));
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  const uri = pathToFileURL(FILE).href;
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, version: 0, languageId: 'riscv', text: kernelOf(lines) },
  });
  const { diagnostics } = await published();
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  const times = [];
  for (let version = 1; version <= 41; version++) {
    const [start, at] = [performance.now(), { line: 0, character: 1 }];
    await connection.sendNotification('textDocument/didChange', {
      textDocument: { uri, version },
      contentChanges: [{ range: { start: at, end: at }, text: 'x' }],
    });
    await published();
    times.push(performance.now() - start);
  }
  rows[`${lines} lines`] = summary(times);
  connection.dispose();
  server.kill();
}
console.table(rows);
