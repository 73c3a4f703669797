import { type SavedWord, savedWords } from '../../analysis/causes/recording/saved-words';
import { isTooLargeToReplay, Replay } from '../../emulator/history/replay';
import type { Machine } from '../../emulator/machine/machine';
import type { Debuggee } from '../run/debuggee';
import { SMALL_NUMBERS } from '../variables/format-values';

/** While the machine runs faster than the eye can follow, labels take at most this share of the host's time. Layouts seldom change. */
const SHARE_OF_TIME = 0.02;
const LEAST_PAUSE_MS = 500;

/** Says what words of memory hold, with no help from the program's author. */
export class WordLabels {
  private saved = new Map<number, SavedWord>();
  private twin?: Machine;
  private learntAt?: number;
  private nextLook = 0;

  constructor(private readonly debuggee: Debuggee) {}

  labelsFrom(address: number, words: readonly number[], isHurried: boolean): string[] {
    const { machine, map, project } = this.debuggee;
    this.learn(isHurried);
    const data = project.programs.flatMap(({ symbols }) => symbols.labels).filter(({ isData }) => isData);
    return words.map((value, index) => {
      const at = (address + 4 * index) >>> 0;
      const [saved, port] = [this.saved.get(at), machine.board.registerAt(at)?.label];
      if (port) return port;
      if (saved && (isHurried || (saved.value ?? value) === value)) return saved.label;
      const target = value >>> 0 >= SMALL_NUMBERS ? map.symbolic(value) : undefined;
      return data.find((label) => label.address >>> 0 === at)?.name ?? (target === undefined ? '' : `→ ${target}`);
    });
  }

  private learn(isHurried: boolean): void {
    const { machine, history, tracker, map } = this.debuggee;
    const { cycle, traps } = machine.hart;
    const start = performance.now();
    if (cycle === this.learntAt || (isHurried && start < this.nextLook)) return;
    this.learntAt = cycle;
    if (traps === 0 || isTooLargeToReplay(machine)) return this.saved.clear();
    this.saved = savedWords(
      tracker.processes,
      cycle,
      new Replay((this.twin ??= machine.twin()), history.checkpoints),
      map,
    );
    this.nextLook = start + Math.max(LEAST_PAUSE_MS, (performance.now() - start) / SHARE_OF_TIME);
  }
}
