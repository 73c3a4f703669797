import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

function fileFor(root, url) {
  // Joined to the top first, so that no path leads out of the root.
  const path = join(root, join('/', decodeURIComponent(new URL(url, 'http://host').pathname)));
  return statSync(path).isDirectory() ? join(path, 'index.html') : path;
}

/** The plainest of web servers, for this computer only. `onServed` hears the path of each file. */
export async function serveFolder(root, port, onServed) {
  const server = createServer(({ url }, response) => {
    try {
      const path = fileFor(root, url);
      const bytes = readFileSync(path);
      response.writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream' }).end(bytes);
      onServed?.(path);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return server;
}
