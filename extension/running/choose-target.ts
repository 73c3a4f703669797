import { basename } from '#host/paths';
import { type TextDocument, window, workspace } from 'vscode';
import type { BoardName } from '../../base/board/boards';
import type { DialectName } from '../../base/board/plain/dialect-names';
import type { SourceText } from '../../base/text/source-text';
import { disk } from '../../host/disk';
import { configsBelow, configsLoading } from '../../host/find-configs';
import { launchesLoading } from '../../host/find-targets';
import { isAssemblyDocument, isConfigDocument, pathOf, uriOf, workspaceRoots } from '../documents';

export type Target =
  { config: string; check?: string } | { program: string | string[]; board?: BoardName; dialect?: DialectName };

async function chooseConfig(configs: readonly SourceText[], placeHolder: string): Promise<Target | undefined> {
  const items = configs.map(({ path }) => ({
    label: basename(path),
    description: workspace.asRelativePath(uriOf(path)),
    path,
  }));
  const chosen = items.length === 1 ? items[0] : await window.showQuickPick(items, { placeHolder });
  return chosen && { config: chosen.path };
}

/** With the other files and the board that `launch.json` gives it. */
function programWith(path: string): Target {
  const launch = launchesLoading(path, disk).at(0);
  return launch
    ? { program: launch.sources.map((source) => source.path), board: launch.board, dialect: launch.dialect }
    : { program: path };
}

let lastCheck: Target | undefined;

/** A check's programs are in no file. In the editor, they stand for the check. */
export function noteCheck(target: Target): void {
  lastCheck = target;
}

/** What to run for the file in the editor. Gives nothing if the user declines or there is nothing to run. */
export async function chooseTarget(document: TextDocument | undefined): Promise<Target | undefined> {
  if (document?.uri.scheme === 'debug') return lastCheck ?? chooseTarget(undefined);
  if (document && isConfigDocument(document)) return { config: pathOf(document.uri) };
  if (document && isAssemblyDocument(document)) {
    const uri = document.isUntitled ? await workspace.save(document.uri) : document.uri;
    if (!uri) return undefined;
    const configs = configsLoading(pathOf(uri), disk, workspaceRoots());
    return configs.length === 0
      ? programWith(pathOf(uri))
      : chooseConfig(configs, `Several configs load ${basename(pathOf(uri))}. Which one should run?`);
  }
  const configs = configsBelow(workspaceRoots(), disk);
  if (configs.length > 0) return chooseConfig(configs, 'Which config should run?');
  void window.showInformationMessage('Open a config or a RISC-V assembly file to run it.');
  return undefined;
}
