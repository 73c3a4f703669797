import { Uri, type Webview, workspace } from 'vscode';
import { toBase64 } from '../../base/support/bytes';

const pages = new Map<string, Thenable<string>>();

function textOf(uri: Uri): Thenable<string> {
  const text = pages.get(uri.path) ?? workspace.fs.readFile(uri).then((bytes) => new TextDecoder().decode(bytes));
  pages.set(uri.path, text);
  return text;
}

/**
 * Fills a webview with the script and style sheet of that name. They stand in the page, which may load nothing, and so
 * needs no service worker. The script builds the page through the DOM, so no text of the user's is parsed as markup.
 */
export async function loadPage(webview: Webview, extension: Uri, name: string): Promise<void> {
  webview.options = { enableScripts: true, localResourceRoots: [] };
  const [style, script] = await Promise.all(
    ['css', 'js'].map((suffix) => textOf(Uri.joinPath(extension, 'dist', 'webviews', `${name}.${suffix}`))),
  );
  const nonce = toBase64(crypto.getRandomValues(new Uint8Array(18)));
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
    <style nonce="${nonce}">${style}</style>
  </head>
  <body><script nonce="${nonce}">${script}</script></body>
</html>`;
}
