import type { Check } from '../checks/check';
import { expectDisplay, expectSomeOfInOrder, showBytes } from '../checks/expectations';
import { Failure } from '../checks/failure';
import type { Observation } from '../checks/observation';
import { typing } from '../checks/programs';
import type { Scenario } from '../checks/scenario';
import { shortfall } from '../checks/shortfalls';

// What the two echo tasks share.

const typedIn = ({ keys = [] }: Scenario): number[] => keys.map(({ byte }) => byte);

/** Each key comes well after the display has finished the one before. */
export function humanPace(
  programs: readonly string[],
  displayDelay: number,
  text = 'Hello, keyboard!\n\x7f\xe4 00',
): Scenario {
  const gap = 1500 + 2 * displayDelay;
  return {
    programs,
    displayDelay,
    keys: typing(text, gap, gap),
    cycles: gap * (text.length + 2),
    patience: { for: 'character', cycles: gap + 700 },
  };
}

export function echoesAll(name: string, title: string, scenarios: readonly Scenario[]): Check {
  return { name, title, scenarios, judge: (run, scenario) => expectDisplay(run, typedIn(scenario)) };
}

/** Keys may be lost in a flood, but at least `least` get through in order, and so does the last, which comes in peace. */
export function expectToSurviveFlood(run: Observation, scenario: Scenario, least: number): void {
  const [typed, shown] = [typedIn(scenario), run.shown.map(({ byte }) => byte)];
  expectSomeOfInOrder(run, typed);
  const texts = { wanted: showBytes(typed), actual: shown.length === 0 ? 'nothing' : showBytes(shown) };
  if (shown.at(-1) !== typed.at(-1)) throw new Failure(shortfall('last-key-lost', texts), run.end);
  if (shown.length < least) throw new Failure(shortfall('too-few-keys', { ...texts, least }), run.end);
}
