import { commands, type Disposable, EventEmitter, ThemeIcon, TreeItem, window } from 'vscode';
import { formatStep, placeOfStep } from '../../analysis/findings/explanation';
import type { TrailStep } from '../../analysis/findings/trail-step';
import type { Trail } from '../../debug-adapter/protocol/custom-protocol';
import { type MachineSession, selectedFrameId } from '../running/machine-session';

const VIEW = 'rvlab.trail';

/** The empty view stays for this long, so that the side bar does not jump when the next run brings a trail too. */
const LINGER_MS = 1500;

/** What VS Code passes from a variable's context menu. */
interface VariableContext {
  readonly variable?: { readonly evaluateName?: string };
}

function itemOf(step: TrailStep, index: number, steps: readonly TrailStep[]): TreeItem {
  return Object.assign(new TreeItem(placeOfStep(step)), {
    description: step.message,
    tooltip: formatStep(step),
    iconPath: new ThemeIcon(index === 0 ? 'circle-filled' : index === steps.length - 1 ? 'target' : 'arrow-small-down'),
    command: { command: 'rvlab.travel', title: 'Go to This Moment', arguments: [step.cycle] },
  });
}

/** The steps from a cause to its symptom, or from where a value was made to where it is. A click travels to one. */
export function registerTrailView(session: MachineSession): Disposable[] {
  let items: TreeItem[] = [];
  let hiding: ReturnType<typeof setTimeout> | undefined;
  const changes = new EventEmitter<void>();
  const view = window.createTreeView<TreeItem>(VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: changes.event,
      getChildren: (parent) => (parent ? [] : items),
      getTreeItem: (item) => item,
    },
  });
  const show = async (trail?: Trail): Promise<void> => {
    items = trail?.steps.map(itemOf) ?? [];
    view.description = trail?.title;
    changes.fire();
    clearTimeout(hiding);
    if (!trail)
      hiding = setTimeout(() => void commands.executeCommand('setContext', 'rvlab.hasTrail', false), LINGER_MS);
    else if (!view.visible) {
      await commands.executeCommand('setContext', 'rvlab.hasTrail', true);
      await commands.executeCommand(`${VIEW}.open`, { preserveFocus: true });
    }
  };
  const why = async ({ variable }: VariableContext = {}): Promise<void> => {
    const expression = variable
      ? variable.evaluateName
      : await window.showInputBox({
          title: 'Where did this value come from?',
          prompt: 'A register, a CSR or a word of memory, such as t0, mepc or [0x100]',
        });
    if (!expression) return void (variable && window.showInformationMessage('This is nothing that a program writes.'));
    await session.request('rvlab/why', { expression, frameId: selectedFrameId() });
  };
  return [
    view,
    changes,
    session.on('rvlab/trail')(show),
    session.on('left')(() => show()),
    commands.registerCommand('rvlab.travel', (cycle: number) => session.request('rvlab/travel', { cycle })),
    commands.registerCommand('rvlab.why', why),
  ];
}
