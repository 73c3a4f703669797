// Writes RV Lab as a static web site. docs/teaching.md says how to publish it.
import './site/install.mjs';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Command } from 'commander';
import { freePort, ROOT } from './code-server.mjs';
import { bundleWorkbench } from './site/bundle.mjs';
import { extensionFiles, projectFor } from './site/content.mjs';
import { serveFolder } from './site/serve.mjs';

const OWN_PAGE = /<meta name="generator" content="RV Lab"[^]*"rvlab-[0-9a-f]{12}\/main\.js"/;
const APP_FOLDER = /^rvlab-[0-9a-f]{12}$/;

/** A browser keeps files by the address, so that should be the same each time. */
const PORT = 8032;

const read = (name) => readFileSync(join(ROOT, name));

async function appFiles(project) {
  const [{ files, firstNeeded, notices }, names] = await Promise.all([bundleWorkbench(), extensionFiles()]);
  for (const name of names) files.set(`extension/${name}`, read(name));
  const manifest = JSON.parse(read('package.json'));
  files.set('content.json', JSON.stringify({ ...project, manifest, extensionFiles: names }));
  files.set(
    'NOTICES.txt',
    [read('workbench/NOTICES.txt'), read('LICENSE'), read('dist/NOTICES.txt'), notices].join('\n\n'),
  );
  const preloads = firstNeeded.map((name) => `    <link rel="modulepreload" href="APP/${name}" />\n`).join('');
  return { files, html: String(read('workbench/index.html')).replace('  </head>', `${preloads}  </head>`) };
}

/** A new name for each version, so that no browser mixes two from its cache. */
function folderNameOf(files) {
  const hash = createHash('sha256');
  for (const name of [...files.keys()].sort()) hash.update(name).update(files.get(name));
  return `rvlab-${hash.digest('hex').slice(0, 12)}`;
}

/** Replaces an earlier site, and leaves every other file in the folder as it is. */
async function writeSite(folder, { course, serve }) {
  const page = join(folder, 'index.html');
  if (existsSync(page) && !OWN_PAGE.test(readFileSync(page, 'utf8')))
    throw new Error(`That would overwrite ${page}, which is no site of RV Lab. Name another folder.`);
  const { files, html } = await appFiles(projectFor(course));
  const app = folderNameOf(files);
  for (const [name, content] of files) {
    mkdirSync(dirname(join(folder, app, name)), { recursive: true });
    writeFileSync(join(folder, app, name), content);
  }
  writeFileSync(page, html.replaceAll('APP/', `${app}/`));
  for (const name of readdirSync(folder))
    if (name !== app && APP_FOLDER.test(name)) rmSync(join(folder, name), { recursive: true });
  console.log(`Wrote the site to ${resolve(folder)}. Put that folder on any web space.`);
  if (!serve) return;
  const server = await serveFolder(folder, await freePort(PORT));
  console.log(`Open http://127.0.0.1:${server.address().port}/ to try it. Ctrl+C ends this.`);
}

// npm runs a script in the project's root, and paths are meant from where it was called.
process.chdir(process.env.INIT_CWD ?? '.');
await new Command('npm run site --')
  .argument('<folder>', 'where the site is written')
  .option('--course <course>', "an edition's year, or a course file or its folder; without it, the samples")
  .option('--serve', 'also show the site on this computer')
  .showHelpAfterError()
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .action(writeSite)
  .parseAsync()
  .catch(({ message }) => {
    console.error(`rvlab: ${message}`);
    process.exitCode = 2;
  });
