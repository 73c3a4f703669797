import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { serveFolder } from '../../scripts/site/serve.mjs';
import { folderWith, ROOT } from '../support/files';
import { chromiumOptions, SMALL_SCREEN, Workbench } from '../support/workbench';

/** Not `localhost`, which a browser trusts as it does HTTPS. The browser is told that this name means it. */
const HOST = 'school.test';

export const [STATUS, TALLY] = ['machine', 'checks'].map((id) => `[id="rvlab.rvlab.${id}"]`);
export const STORAGE = '[id="rvlab.storage"]';
export const CODE = '.editor-instance .view-lines';

/** As `npm run site`, from the build that is there. */
export const writeSite = (folder, ...options) =>
  execFileSync(process.execPath, ['scripts/site.mjs', folder, ...options], {
    cwd: ROOT,
    encoding: 'utf8',
    stdio: 'pipe',
  });

class Tab extends Workbench {
  /** The button for the checks is there once the extension has started. */
  async ready() {
    await this.page.locator('.editor-actions [aria-label^="Check This Task"]').waitFor();
    return this;
  }

  async reload() {
    await this.page.reload();
    await this.ready();
  }

  async typeAtTop(text) {
    await this.page.locator(CODE).first().click();
    await this.press('Control+Home');
    await this.type(text);
  }

  saved() {
    return expect.poll(() => this.page.locator('.tab.dirty').count()).toBe(0);
  }

  /** The texts in the zip that a command hands over. */
  async download(command) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.command(command)]);
    const path = await download.path();
    const texts = Object.entries(unzipSync(readFileSync(path))).map(([name, bytes]) => [name, strFromU8(bytes)]);
    return { name: download.suggestedFilename(), path, files: Object.fromEntries(texts) };
  }

  project() {
    return this.download('Download Project as Zip').then(({ files }) => files);
  }

  async upload(bytes) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.command('Upload Project')]);
    await chooser.setFiles({ name: 'mine.zip', mimeType: 'application/zip', buffer: Buffer.from(bytes) });
  }
}

/** Serves the `sites`, each in its folder and with its options, for the tests of one file. */
export function useWebSpace(sites) {
  const space = { root: '', server: undefined, served: new Set() };
  beforeAll(async () => {
    space.root = mkdtempSync(join(tmpdir(), 'rvlab-web-'));
    for (const [folder, options] of Object.entries(sites)) writeSite(join(space.root, folder), ...options);
    space.server = await serveFolder(space.root, 0, (path) => space.served.add(path));
  });
  afterAll(() => {
    space.server?.close().closeAllConnections();
    rmSync(space.root, { recursive: true, force: true });
  });

  /** A browser with a profile on disk. A test fails if a page in it asks anything of another host. */
  space.startBrowser = async ({ profile = folderWith(), flags = [] } = {}) => {
    const origin = `http://${HOST}:${space.server.address().port}`;
    const options = chromiumOptions(`--host-resolver-rules=MAP ${HOST} 127.0.0.1`, '--no-proxy-server', ...flags);
    const context = await chromium.launchPersistentContext(profile, { ...options, viewport: SMALL_SCREEN });
    const foreign = [];
    context.on('request', (request) => {
      if (/^(https?|wss?):/.test(request.url()) && new URL(request.url()).origin !== origin)
        foreign.push(request.url());
    });
    let last;
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail' && !last?.page.isClosed())
        await last?.screenshot(`failed-${task.name.replace(/\W+/g, '-').slice(0, 30)}`);
      await context.close();
      expect(foreign).toEqual([]);
    });
    const goTo = async (path) => {
      last = new Tab(await context.newPage());
      await last.page.goto(`${origin}/${path}`);
      return last;
    };
    return { context, profile, origin, goTo, open: async (path) => (await goTo(path)).ready() };
  };
  return space;
}
