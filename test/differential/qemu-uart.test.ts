import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { machineFor } from '../../emulator/machine/machines';
import { disk } from '../../host/disk';
import { imageOf } from '../../toolchain/project/image';
import { loadProject } from '../../toolchain/project/load-project';
import { SEED } from '../support/seed';
import { lacks } from '../support/tools';
import { buildKernel, GCC, QEMU_SYSTEM, runInQemu } from '../support/virt';

const HEAD = `#include "board.h"
#define PENDING WORD(0x0c001000)
#define THRESHOLD WORD(0x0c200000)
#define AWAIT_KEY while (!(UART(5) & 1))
unsigned seen[999], *next = seen;
static void note(unsigned value) { *next++ = value; }
static void open_plic(void) { WORD(0x0c002000) = 1 << 10; WORD(0x0c000028) = 1; }
static void tell(void) { WRITE(mie, 0); for (unsigned *at = seen; at < next; at++) print_hex(*at); }
`;

function expectAsInQemu(text, keys = '') {
  const elf = buildKernel(HEAD + text, { flags: ['-O1'] });
  const machine = machineFor(imageOf(loadProject(elf, disk)));
  let shown = '';
  machine.board.display.onByte = (byte) => (shown += String.fromCharCode(byte));
  machine.type(keys);
  expect([machine.run(1e6), shown.split(' ')]).toEqual(['exit', runInQemu(elf, keys).display.split(' ')]);
}

/** The handler notes each time that it runs. */
const driver = (body, main) => `volatile int done;
__attribute__((interrupt, aligned(4))) void on_trap(void) {
  unsigned source = CLAIM; note(source); ${body}; note(PENDING); CLAIM = source;
}
int main(void) {
  WRITE(mtvec, on_trap); open_plic(); WRITE(mie, 0x800); ${main}; tell();
}`;

const SEND = 'UART(2) = 7; UART(1) = 3; SET(mstatus, 8); print("ok")';
const RECEIVE = 'AWAIT_KEY; UART(1) = 1; SET(mstatus, 8)';

const ACCESSES = [
  ...[
    'note(CLAIM)',
    'note(CLAIM)',
    'CLAIM = 10',
    'CLAIM = 10',
    'CLAIM = 3',
    'THRESHOLD = 0',
    'THRESHOLD = 0',
    'THRESHOLD = 1',
  ],
  ...['note(UART(2))', 'note(UART(5))', "UART(0) = '.'", 'UART(3) = 3', 'UART(7) = 1'],
  ...[0, 1, 2, 3, 3].map((bits) => `UART(1) = ${bits}`),
];

describe.skipIf(lacks(GCC, QEMU_SYSTEM))('the UART and the PLIC act as in QEMU', () => {
  it.each([
    ['sends, and never reads IIR', driver('', SEND), ''],
    ['sends, and reads IIR', driver('note(UART(2))', SEND), ''],
    ['sends from its handler', driver("if (done++ < 3) UART(0) = 'x'", SEND), ''],
    ['leaves the key unread', driver('', RECEIVE), 'a'],
    [
      'has the next key come while the last is claimed',
      driver('note(UART(0)); if (++done < 3) AWAIT_KEY', `${RECEIVE}; while (done < 3)`),
      'abc',
    ],
  ])('for a driver that %s', (_, text, keys) => expectAsInQemu(text, keys));

  // QEMU gets its keys at no fixed time, so each read of one waits for the next.
  it.each([
    ['with no keys', '', ['note(UART(0))', 'UART(2) = 0', 'UART(2) = 1', 'UART(2) = 7'], ''],
    [
      'with keys waiting',
      'AWAIT_KEY;',
      ['note(UART(0)); AWAIT_KEY', 'UART(2) = 0', 'UART(2) = 4'],
      'abcdefgh'.repeat(20),
    ],
  ])('in random accesses %s', (_, start, more, keys) => {
    const accesses = fc.sample(fc.noBias(fc.constantFrom(...ACCESSES, ...more)), { seed: SEED, numRuns: 400 });
    const body = accesses.map((access) => `${access}; look();`).join('\n');
    const look = '__attribute__((noinline)) void look(void) { note(PENDING | (READ(mip) & 0x800)); }';
    expectAsInQemu(`${look}\nint main(void) { open_plic(); ${start}\n${body}\ntell(); }`, keys);
  });
});
