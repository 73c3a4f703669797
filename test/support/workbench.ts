import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const chromiumOptions = (...args) => ({ executablePath: findChromium(), args: [...QUIET, ...args] });

export const launchChromium = (...args) => chromium.launch(chromiumOptions(...args));

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.RVLAB_CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('These tests need chromium on PATH, or its path in RVLAB_CHROMIUM.');
  return found;
}

export const SMALL_SCREEN = { width: 1366, height: 768 };

/** One VS Code window, driven as a user would. */
export class Workbench {
  constructor(page, folder, profile) {
    this.page = page;
    this.folder = folder;
    this.profile = profile;
  }

  /** Polls the processes that run one of the extension's bundles. */
  processes(bundle) {
    const isOurs = (line) => line.includes(this.profile) && line.includes(`${bundle}.js`);
    return expect.poll(() =>
      execFileSync('ps', ['-eo', 'args', '-ww'], { encoding: 'utf8' }).split('\n').filter(isOurs),
    );
  }

  press(keys) {
    return this.page.keyboard.press(keys);
  }

  type(text) {
    return this.page.keyboard.type(text, { delay: 15 });
  }

  /** Polls the text of everything that matches. */
  text(selector, timeout = 30_000) {
    const withoutStyles = (elements) =>
      elements.map((element) =>
        [...element.querySelectorAll('style')].reduce(
          (text, style) => text.replace(style.textContent, ''),
          element.textContent,
        ),
      );
    return expect.poll(
      async () => (await this.page.locator(selector).evaluateAll(withoutStyles)).join('\n').replaceAll('\u00a0', ' '),
      { timeout },
    );
  }

  async pick(label, timeout = 30_000) {
    // A mouse that rests on a row brings up a tooltip, which covers the next row.
    await this.page.mouse.move(300, 10);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click({ timeout });
  }

  /** A view that takes the focus late closes the picker, so it is opened again if need be. */
  async #quickOpen(text, label, attempts = 8) {
    try {
      await this.press('F1');
      await this.page.locator('.quick-input-box input').fill(text, { timeout: 2000 });
      await this.pick(label, 4000);
    } catch (error) {
      if (attempts === 1) throw error;
      // An open palette does not learn of the commands of an extension that is found later.
      if (await this.page.locator('.quick-input-widget').isVisible()) await this.press('Escape');
      await this.#quickOpen(text, label, attempts - 1);
    }
  }

  command(title, searchedAs = title) {
    return this.#quickOpen(`>${searchedAs}`, title);
  }

  /** For a command that asks a question, whose picker a view may close too. */
  async commandAndPick(title, label, attempts = 4) {
    await this.command(title);
    try {
      await this.pick(label, 8000);
    } catch (error) {
      if (attempts === 1) throw error;
      await this.commandAndPick(title, label, attempts - 1);
    }
  }

  /** VS Code shows the line of a stop twice, the second time when the whole stack has come, which may undo this. */
  async open(file, line = 1, folder = '', attempts = 3) {
    const name = basename(file);
    await this.#quickOpen(`${file}:${line}`, new RegExp(`^\\W*${name}.*${folder}`));
    try {
      await this.text('.tab.active', 10_000).toContain(name);
      await this.text('#status\\.editor\\.selection', 10_000).toContain(`Ln ${line},`);
    } catch (error) {
      if (attempts === 1) throw error;
      await this.open(file, line, folder, attempts - 1);
    }
  }

  /** Enters a line in the Debug Console. */
  async enter(line) {
    await this.page.locator('.repl-input-wrapper .monaco-editor').click();
    await this.type(line);
    await this.press('Enter');
  }

  /** Folds or unfolds a row of the Variables pane. VS Code may unfold the first scope itself, a moment later. */
  async unfold(label, wanted = true) {
    const row = this.page.locator('.debug-variables .monaco-list-rows .monaco-list-row', { hasText: label }).first();
    await row.waitFor();
    await this.page.waitForTimeout(600);
    if ((await row.getAttribute('aria-expanded')) !== String(wanted)) await row.locator('.monaco-tl-twistie').click();
  }

  /** Chooses a path in VS Code's own file dialog. */
  async choosePath(path) {
    await this.text('.quick-input-list').toContain('..');
    await this.page.locator('.quick-input-box input').fill(path);
    await this.page.waitForTimeout(500);
    await this.page.locator('.quick-input-action .monaco-button').first().click();
  }

  /** The page of the Machine view. */
  get machine() {
    return this.page
      .frameLocator('iframe.webview[src*="rvlab.rvlab"]:not([src*="webviewView"]):visible')
      .frameLocator('#active-frame');
  }

  /** Types over the code of a line. */
  async replaceLine(file, line, text) {
    await this.open(file, line);
    await this.press('End');
    await this.press('Shift+Home');
    await this.type(text);
  }

  async widenSideBar() {
    const { x, width } = await this.page.locator('.part.sidebar').boundingBox();
    const { mouse } = this.page;
    await mouse.move(x + width + 2, 450);
    await mouse.down();
    await mouse.move(480, 450, { steps: 4 });
    await mouse.up();
  }

  /** Kept only if RVLAB_SCREENSHOTS names a folder. */
  async screenshot(name) {
    if (!process.env.RVLAB_SCREENSHOTS) return;
    mkdirSync(process.env.RVLAB_SCREENSHOTS, { recursive: true });
    await this.page.mouse.move(1100, 400);
    await this.page.waitForTimeout(700);
    await this.page.screenshot({ path: join(process.env.RVLAB_SCREENSHOTS, `${name}.png`) });
  }
}
