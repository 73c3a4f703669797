import { RvLabSession } from './session';

const session = new RvLabSession();
process.stdin.on('end', () => session.shutdown());
process.on('SIGTERM', () => session.shutdown());
session.start(process.stdin, process.stdout);
