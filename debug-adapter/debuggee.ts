import { Machine } from '../emulator/machine/machine';
import { ProcessTracker } from '../emulator/observers/process-tracker';
import type { Project } from '../emulator/project/load-project';
import { SourceMap } from '../emulator/project/source-map';

/** One run of a project, with all that the debugger knows about it. A restart makes a new one. */
export class Debuggee {
  readonly machine: Machine;
  readonly map: SourceMap;
  readonly tracker: ProcessTracker;

  constructor(readonly project: Project) {
    this.machine = new Machine(project);
    this.machine.devices.keyboard.isOpen = true;
    this.map = new SourceMap(project);
    this.tracker = new ProcessTracker(this.machine.hart);
  }

  type(keys: string): void {
    this.machine.type(keys);
  }

  /** Every change from outside the program goes through here. */
  edit(change: () => void): void {
    change();
  }
}
