import { causeName } from '../../base/isa/causes';
import type { CheckSet } from '../checks/check';
import { expectNoDrop, expectSomeShown } from '../checks/expectations';
import { Failure } from '../checks/failure';
import { typing } from '../checks/programs';
import type { Scenario } from '../checks/scenario';
import { echoesAll, expectToSurviveFlood, humanPace } from './echo';
import { shortfall } from '../checks/shortfalls';

const USUAL = humanPace([], 10);
const FLOOD: Scenario = {
  programs: [],
  displayDelay: 700,
  keys: [...typing('abcdefghijklmnopqrst', 1000, 130), ...typing('!', 20_000, 0)],
  cycles: 23_000,
};

export const POLLING: CheckSet = {
  id: 'polling',
  userPrograms: 0,
  numbers: [],
  checks: [
    echoesAll('echo', 'Keys typed at a human pace appear in order', [USUAL]),
    echoesAll('displays', 'It works with a fast and a slow display', [
      humanPace([], 0, 'fast'),
      humanPace([], 1500, 'slow'),
    ]),
    {
      name: 'fast-typing',
      title: 'Keys that come too fast may be lost, but keep their order',
      scenarios: [FLOOD],
      judge: (run, scenario) => expectToSurviveFlood(run, scenario, 2),
    },
    {
      name: 'display-ready',
      title: 'The display is written only while it is ready',
      scenarios: [FLOOD],
      judge: expectNoDrop,
    },
    {
      name: 'no-interrupts',
      title: 'No interrupt is used',
      scenarios: [USUAL],
      judge(run) {
        const { firstInterrupt } = run;
        if (firstInterrupt)
          throw new Failure(shortfall('not-polling', { trap: causeName(firstInterrupt.cause) }), firstInterrupt, {
            kind: 'storm',
          });
        expectSomeShown(run);
      },
    },
  ],
};
