import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { messageOf, UserError } from '../../base/support/user-error';
import { isError } from '../../base/text/problems';
import { withCourseCalls } from '../../course/file/locate';
import { machineFor } from '../../emulator/machine/machines';
import { disk } from '../../host/disk';
import type { Choices } from '../../toolchain/config/on-board';
import { imageOf } from '../../toolchain/project/image';
import { loadProject } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import { ExitStatus } from '../exit-status';
import { formatProblems } from '../report-problems';
import { PACKET_BYTES, Packets } from './packets';
import { inHex, Stub } from './stub';
import { Target } from './target';

export interface GdbOptions extends Choices {
  readonly port?: number;
  readonly keys?: string;
}

const LOOPBACK = '127.0.0.1';
/** With so many of the display's bytes waiting, they are sent, and the machine stops until they have been taken. */
const FULL_BYTES = 1 << 14;

/** Waits for one GDB, and then listens no more. */
async function accept(port: number): Promise<Socket> {
  const server = createServer({ noDelay: true }).listen(port, LOOPBACK);
  try {
    await once(server, 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new UserError(`Cannot listen on port ${port}: ${isTaken ? 'another program uses it' : messageOf(error)}.`);
  }
  process.stderr.write(`rvlab: Waiting for GDB: target remote ${LOOPBACK}:${(server.address() as AddressInfo).port}\n`);
  const [socket] = (await once(server, 'connection')) as [Socket];
  server.close();
  return socket;
}

/** Over a port, the display and the keyboard are stdout and stdin. Otherwise the display goes to GDB's console. */
export async function serveGdb(targets: readonly string[], options: GdbOptions): Promise<ExitStatus> {
  const project = withCourseCalls(
    loadProject(
      targets.map((target) => resolve(target)),
      disk,
      options,
    ),
  );
  process.stderr.write(formatProblems(project.problems));
  if (project.problems.some(isError)) return ExitStatus.BadInput;
  const socket = options.port === undefined ? undefined : await accept(options.port);
  const [input, output]: [Readable, Writable] = socket ? [socket, socket] : [process.stdin, process.stdout];

  let shown: number[] = [];
  const tell = (bytes: Uint8Array): void => {
    for (let at = 0; at < bytes.length; at += PACKET_BYTES / 4)
      packets.send(`O${inHex(bytes.subarray(at, at + PACKET_BYTES / 4))}`);
  };
  const flush = (): void => {
    if (socket && shown.length > 0) process.stdout.write(Uint8Array.from(shown));
    else tell(Uint8Array.from(shown));
    shown = [];
  };
  const machine = machineFor(imageOf(project));
  const target = new Target(machine, new SourceMap(project), {
    show(byte) {
      if (shown.push(byte) < FULL_BYTES) return;
      flush();
      machine.requestStop();
    },
    async drain() {
      flush();
      if (process.stdout.writableLength > 0) await new Promise((done) => process.stdout.write('', done));
    },
    say(message) {
      flush();
      tell(Buffer.from(`rvlab: ${message}\n`));
    },
  });
  target.type(options.keys ?? '');
  const stub = new Stub(
    target,
    project.programs.some(({ elf }) => elf?.extensions.includes('floating-point')),
  );

  let answered = Promise.resolve();
  const answer = async (packet: string): Promise<void> => {
    const reply = await stub.answer(packet).catch((error: unknown) => {
      process.stderr.write(`rvlab: ${messageOf(error)}\n`);
      return 'E02';
    });
    flush();
    if (packet !== 'k') packets.send(reply);
    if (packet === 'QStartNoAckMode') packets.acknowledges = false;
    if (/^(k$|D|vKill)/.test(packet)) output.end(() => input.destroy());
  };
  const packets = new Packets(
    (text) => void (output.writable && output.write(text, 'latin1')),
    (packet) => void (answered = answered.then(() => answer(packet))),
    // The move that it is meant for may be yet to begin.
    () => void setImmediate(() => (target.isInterrupted = true)),
  );
  input.on('data', (bytes: Buffer) => packets.receive(bytes.toString('latin1')));
  if (socket) process.stdin.on('data', (bytes: Buffer) => target.queue(bytes));
  await new Promise((done) => input.on('close', done).on('end', done).on('error', done));
  target.isInterrupted = true;
  process.stdin.destroy();
  return ExitStatus.Success;
}
