import { Mode, modeName } from '../../../base/isa/causes';
import { hex } from '../../../base/isa/numbers';
import { registerName } from '../../../base/isa/registers';
import type { MachineState } from '../../../debug-adapter/machine-view/state';

export const wordAt = (address: number): string => `[${hex(address)}]`;

/** Every value that is shown, by the expression for it. */
export function valuesOf({ registers, csrs, memory, pc, mode }: MachineState): Map<string, number> {
  return new Map([
    ['pc', pc],
    ['mode', mode === modeName(Mode.User) ? Mode.User : Mode.Machine],
    ...registers.map((value, number) => [registerName(number), value] as const),
    ...csrs.map(({ name, value }) => [name, value] as const),
    ...memory.words.map((value, index) => [wordAt(memory.address + 4 * index), value] as const),
  ]);
}

/** What the last step has changed: all since the last picture, unless a long run lies between the two. */
export function changesBetween(before: MachineState | undefined, now: MachineState): ReadonlySet<string> {
  const isComparable =
    before?.isWaiting === false &&
    !now.isWaiting &&
    (now.motion === 'running' || (now.motion === 'step' && before.motion !== 'running'));
  if (!isComparable) return new Set(now.written);
  const old = valuesOf(before);
  return new Set(
    [...valuesOf(now)].flatMap(([name, value]) => (name === 'pc' || (old.get(name) ?? value) === value ? [] : name)),
  );
}
