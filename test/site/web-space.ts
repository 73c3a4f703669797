import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { ROOT } from '../support/files';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/** As `npm run site`, from the build that is there. */
export const writeSite = (folder, ...options) =>
  execFileSync(process.execPath, ['scripts/site.mjs', folder, ...options], {
    cwd: ROOT,
    encoding: 'utf8',
    stdio: 'pipe',
  });

/** The plainest of web servers. `served` has the path of each file that has been asked for. */
export async function serveFolder(root) {
  const served = [];
  const server = createServer(({ url }, response) => {
    const wanted = join(root, decodeURIComponent(new URL(url, 'http://host').pathname));
    const path = statSync(wanted, { throwIfNoEntry: false })?.isDirectory() ? join(wanted, 'index.html') : wanted;
    if (!statSync(path, { throwIfNoEntry: false })) return response.writeHead(404).end();
    served.push(path);
    response.writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream' });
    response.end(readFileSync(path));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { port: server.address().port, served, close: () => server.close().closeAllConnections() };
}
