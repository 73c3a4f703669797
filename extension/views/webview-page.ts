import { randomUUID } from 'node:crypto';
import { Uri, type Webview } from 'vscode';

/**
 * Fills a webview with the script and style sheet of that name, which are all that it may load. The script builds the
 * page through the DOM, so no text of the user's is ever parsed as markup.
 */
export function loadPage(webview: Webview, extension: Uri, name: string): void {
  const folder = Uri.joinPath(extension, 'dist', 'webviews');
  const url = (suffix: string): string => webview.asWebviewUri(Uri.joinPath(folder, name + suffix)).toString();
  const nonce = randomUUID();
  webview.options = { enableScripts: true, localResourceRoots: [folder] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
    <link rel="stylesheet" nonce="${nonce}" href="${url('.css')}">
  </head>
  <body><script nonce="${nonce}" src="${url('.js')}"></script></body>
</html>`;
}
