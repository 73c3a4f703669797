import type { Check, CheckSet } from '../checks/check';
import { expectDisplay, expectUserMode, memoryCheck } from '../checks/expectations';
import { Failure, Untested } from '../checks/failure';
import { expectRegistersKept, expectResumed } from '../checks/kept-registers';
import type { Observation } from '../checks/observation';
import { bytesOf, fillRegisters, FINISH, program, stringAt, systemCall } from '../checks/programs';
import type { Scenario } from '../checks/scenario';
import { SystemCall } from './system-call';
import { shortfall } from '../checks/shortfalls';

const TEXT = 0xf00;
const MEMORY_BOUND = 0xff;

/** Generous for any way of printing: the display's own time, and a handler that saves every register. */
const budget = (characters: number, displayDelay: number): number => 3000 + characters * (600 + 2 * displayDelay);

/** A call has to work whatever the temporaries hold. The checks with one display leave this to those with several. */
const dirtyIf = (delays: readonly number[]): string[] =>
  delays.length > 1 ? fillRegisters(8).filter((line) => line.startsWith('li t') && !line.startsWith('li tp')) : [];

const patienceWith = (displayDelay: number): Scenario['patience'] => ({
  for: 'character',
  cycles: 1000 + displayDelay,
});

function printsCharacters(name: string, title: string, text: string, delays = [3]): Check {
  const programs = [
    program(
      'Prints each character with a system call of its own.',
      dirtyIf(delays),
      bytesOf(text).flatMap((byte) => systemCall(SystemCall.PrintCharacter, byte)),
      FINISH,
    ),
  ];
  const scenarios = delays.map((displayDelay) => ({
    programs,
    // A call that goes on into the code for strings would print this too.
    memory: bytesOf(text).flatMap((byte) => (byte > 0x7f ? stringAt(byte, '?') : [])),
    displayDelay,
    cycles: budget(text.length, displayDelay),
    patience: patienceWith(displayDelay),
  }));
  return printing(name, title, scenarios, text);
}

/** The strings lie at odd addresses, and the first crosses a page. */
function printsStrings(name: string, title: string, texts: readonly string[], delays = [3]): Check {
  const addresses = texts.map((_, index) => 0x20ffd + 0x10002 * index);
  const programs = [
    program(
      'Prints strings that lie in initial memory.',
      dirtyIf(delays),
      addresses.flatMap((address) => systemCall(SystemCall.PrintString, address)),
      FINISH,
    ),
  ];
  const memory = texts.flatMap((text, index) => stringAt(addresses[index], text));
  const scenarios = delays.map((displayDelay) => ({
    programs,
    memory,
    displayDelay,
    cycles: budget(texts.join('.').length, displayDelay),
    patience: patienceWith(displayDelay),
  }));
  return printing(name, title, scenarios, texts.join(''));
}

function printing(name: string, title: string, scenarios: readonly Scenario[], text: string): Check {
  const judge = (run: Observation): void => {
    expectUserMode(run);
    expectDisplay(run, bytesOf(text));
  };
  return { name, title, scenarios, judge };
}

function scenarioOf(comment: string, ...parts: (string | string[])[]): Scenario {
  return {
    programs: [program(comment, ...parts)],
    memory: stringAt(TEXT, 'ok'),
    displayDelay: 3,
    cycles: 20_000,
    patience: { for: 'return', cycles: 1500 },
  };
}

const BOTH_CALLS = [...systemCall(SystemCall.PrintCharacter, 0x41), ...systemCall(SystemCall.PrintString, TEXT)];

const WITH_ANY_STACK = [0, 0x10, 0x7ffffff0, 0xffff0020].map((sp, index) =>
  scenarioOf(
    'Makes both calls with every register in use. sp need not point at a stack.',
    fillRegisters(index + 1),
    `li sp, ${sp}`,
    BOTH_CALLS,
    FINISH,
  ),
);

const UNKNOWN_CALLS = scenarioOf(
  'Makes system calls that do not exist.',
  fillRegisters(5),
  [0, 3, 5, 10, 12, 0x104, 0x10b, -1].flatMap((number) => systemCall(number, TEXT)),
  FINISH,
);

/** a7 and a0 look like a call, to catch a handler that does not read mcause. There is no `done`: see `judgeException`. */
const EXCEPTIONS = [
  scenarioOf(
    'Causes an exception that is no system call.',
    fillRegisters(6),
    'li a7, 11',
    'li a0, 0x41',
    'ebreak',
    'end:',
    'j end',
  ),
  scenarioOf(
    'Causes an exception that is no system call.',
    fillRegisters(7),
    'li a7, 4',
    `li a0, ${TEXT}`,
    'mret',
    'end:',
    'j end',
  ),
].map((scenario) => ({ ...scenario, cycles: 1500 }));

/** The handout says only to return, so the instruction may be skipped or tried again. */
function judgeException(run: Observation): string | void {
  expectUserMode(run);
  expectDisplay(run, []);
  const [first, second] = run.stays;
  if (run.stays.length < 2)
    throw new (first.cause === undefined ? Untested : Failure)(
      shortfall(first.cause === undefined ? 'exception-not-reached' : 'no-return'),
      run.end,
    );
  const isRetried = second.start.pc === first.end.pc;
  expectResumed(first, second.start, 0, isRetried ? first.end.pc : undefined);
  return isRetried
    ? 'After an exception other than ecall, the same instruction runs again, for ever. The handout allows that; adding 4 to mepc would skip it.'
    : undefined;
}

export const SYSTEMCALLS: CheckSet = {
  id: 'systemcalls',
  userPrograms: 1,
  memoryBound: MEMORY_BOUND,
  numbers: [SystemCall.PrintString, SystemCall.PrintCharacter, -4, -8, -11],
  checks: [
    printsCharacters('character', 'Call 11 prints a character', 'RV 32i\n'),
    printsCharacters('character-displays', 'Call 11 works with a fast and a slow display', 'abc\x9d', [0, 900]),
    printsStrings('string', 'Call 4 prints a string', ['Hello, ', 'world!\n']),
    printsStrings('empty-string', 'Call 4 prints nothing for an empty string', ['', 'x', '']),
    printsStrings('long-string', 'Call 4 prints a long string', [
      Array.from({ length: 150 }, (_, index) => `${index} `).join(''),
    ]),
    printsStrings('high-bytes', 'Call 4 prints bytes over 127', ['gr\xc3\xbc\xc3\x9f \x80\xff!']),
    printsStrings('string-displays', 'Call 4 works with a fast and a slow display', ['abc', 'def'], [0, 900]),
    {
      name: 'unknown-calls',
      title: 'Other system calls change nothing',
      scenarios: [UNKNOWN_CALLS],
      judge(run) {
        expectDisplay(run, []);
        expectRegistersKept(run, { calls: [], inCalls: 0 });
      },
    },
    {
      name: 'other-exceptions',
      title: 'Other exceptions change nothing',
      scenarios: EXCEPTIONS,
      judge: judgeException,
    },
    {
      name: 'registers',
      title: 'Every register is kept, whatever sp holds',
      scenarios: WITH_ANY_STACK,
      judge: (run) => expectRegistersKept(run, { calls: [], inCalls: 0 }),
    },
    memoryCheck(MEMORY_BOUND, WITH_ANY_STACK),
  ],
};
