import { spawn, spawnSync } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { ROOT, RVLAB } from './files';

export function rvlab(args, { cwd = ROOT, input = '', env } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [RVLAB, ...args], {
    cwd,
    input,
    env,
    encoding: 'utf8',
    timeout: 50_000,
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

/** Starts the command with open pipes. `output` grows as it prints. */
export function startRvlab(args, options = {}) {
  const child = spawn(process.execPath, [RVLAB, ...args], { cwd: ROOT, ...options });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (data) => (output.stdout += data));
  child.stderr.on('data', (data) => (output.stderr += data));
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, status: new Promise((resolve) => child.on('close', resolve)) };
}
