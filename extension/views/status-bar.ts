import { commands, type Disposable, Range, StatusBarAlignment, ThemeColor, window } from 'vscode';
import { factsOf } from '../../base/board/boards';
import { VIRT_CYCLES_PER_SECOND } from '../../base/board/virt-board';
import { count, grouped } from '../../base/support/wording';
import { type Speed, type Status, WATCHABLE_SPEED } from '../../debug-adapter/protocol/custom-protocol';
import { disk } from '../../host/disk';
import { pathOf, revealLine, uriOf } from '../documents';
import type { MachineSession } from '../running/machine-session';

const SPEEDS: readonly Speed[] = ['max', 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 30, 10, 3];

function speedLabel(speed: Speed): string {
  if (speed === VIRT_CYCLES_PER_SECOND) return 'Real time';
  return speed === 'max' ? 'As fast as possible' : `${count(speed, 'cycle')} a second`;
}

async function chooseSpeed(session: MachineSession): Promise<void> {
  const realTime = session.status && factsOf(session.status).cyclesPerSecond;
  const speeds = realTime === undefined ? SPEEDS : SPEEDS.toSpliced(1, 0, realTime);
  const items = speeds.map((speed) => ({
    label: speedLabel(speed),
    description: speed === session.status?.speed ? 'now' : '',
    speed,
  }));
  const chosen = await window.showQuickPick(items, {
    placeHolder: 'How fast should the machine run? The guest cannot tell the difference.',
  });
  if (chosen) await session.request('rvlab/setSpeed', { speed: chosen.speed });
}

/** Shows the cycle and the mode, sets the speed, and marks the running line while that is slow enough to follow. */
export function registerStatusBar(session: MachineSession): Disposable[] {
  const item = window.createStatusBarItem('machine', StatusBarAlignment.Left);
  Object.assign(item, { name: 'RV Lab Machine', command: 'rvlab.setSpeed' });
  const oldCode = Object.assign(window.createStatusBarItem('old-code', StatusBarAlignment.Left), {
    name: 'RV Lab Old Code',
    text: '$(warning) Old version: F5 runs the new one',
    tooltip:
      'The code has changed since the run began. To go on with the old version, press Continue in the debug toolbar.',
    command: 'rvlab.continueOrRun',
    backgroundColor: new ThemeColor('statusBarItem.warningBackground'),
  });
  const runningLine = window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new ThemeColor('editor.focusedStackFrameHighlightBackground'),
  });

  const show = (status: Status | undefined): void => {
    const place =
      status?.running && status.speed !== 'max' && status.speed <= WATCHABLE_SPEED ? status.place : undefined;
    for (const editor of window.visibleTextEditors) {
      const isHere = place && pathOf(uriOf(place.file)) === pathOf(editor.document.uri);
      editor.setDecorations(runningLine, isHere ? [new Range(place.line - 1, 0, place.line - 1, 0)] : []);
    }
    if (place && disk.isFile(place.file)) void revealLine(place.file, place.line);
    oldCode[status?.hasEdits ? 'show' : 'hide']();
    if (!status) return item.hide();
    const past = status.cycle < status.end ? ` of ${grouped(status.end)}` : '';
    item.text = `$(dashboard) cycle ${grouped(status.cycle)}${past} · ${factsOf(status).hasKernel ? `${status.mode} mode · ` : ''}${status.board} board`;
    item.tooltip = `${speedLabel(status.speed)}. Click to change the speed.`;
    item.show();
  };
  return [
    item,
    oldCode,
    runningLine,
    session.on('rvlab/status')(show),
    session.on('left')(show),
    commands.registerCommand('rvlab.setSpeed', () => chooseSpeed(session)),
  ];
}
