import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { atomics } from '../../base/isa/atomics';
import { machineFor } from '../../emulator/machine/machines';
import { disk } from '../../host/disk';
import { imageOf } from '../../toolchain/project/image';
import { loadProject } from '../../toolchain/project/load-project';
import { folderWith } from '../support/files';
import { lacks } from '../support/tools';
import { GCC, QEMU_SYSTEM, runInQemu } from '../support/virt';
import { instruction, line, load, mnemonic, register, word } from './random-instructions';

const BLOCKS = 24;

/** The PMP entries 0 to 3 divide the page around this, and entry 15 allows all else. QEMU would split an access across pages. */
const BASE = 0x80200800;
const LOG = 0x80300000;

const near = fc.integer({ min: -16, max: 15 }).map((words) => BASE + 4 * words);
const pmpAddress = fc.oneof(
  near.map((address) => address >>> 2),
  fc.tuple(near, fc.nat(10)).map(([address, ones]) => ((address >>> (3 + ones)) << (1 + ones)) | ((1 << ones) - 1)),
);
// Write without read is reserved. The first entry is never a range from 0, which would hold the code.
const permissions = fc.constantFrom(0, 1, 3, 4, 5, 7);
const pmpByte = (kinds) => fc.tuple(permissions, fc.constantFrom(...kinds)).map(([bits, kind]) => bits | (kind << 3));

const small = fc.integer({ min: 8, max: 15 }).map((number) => `x${number}`);
const CSRS = ['mscratch', 'mtval', 'pmpaddr9', '0x7c0'];

const ofVirt = fc.oneof(
  line(
    (op, rd, rs, address) => `${load('x30', address)}\n${op} ${rd}, ${op.startsWith('lr') ? '' : `${rs},`} (x30)`,
    fc.constantFrom(...atomics().flatMap(({ mnemonic }) => (mnemonic.startsWith('sc') ? [] : mnemonic))),
    register,
    register,
    near,
  ),
  line((rd, rs) => `mv x30, x31\nlr.w x29, (x30)\nsc.w ${rd}, ${rs}, (x30)\nsc.w x29, ${rs}, (x30)`, small, small),
  line(
    (op, rs, address) => `${load('x30', address)}\n${op} ${rs}, 0(x30)`,
    fc.oneof(mnemonic('load'), mnemonic('store')),
    register,
    fc.oneof(near, fc.constantFrom(0, 0x88000000, 0xfffffff0)),
  ),
  line((op, rd, rs) => `${op} ${rd}, ${rd}, ${rs}`, fc.constantFrom('add', 'sub', 'xor', 'or', 'and'), small, small),
  line(
    (op, rd, n) => `${op} ${rd}, ${rd}, ${n}`,
    fc.constantFrom('addi', 'andi', 'slli', 'srli', 'srai'),
    small,
    fc.nat(31),
  ),
  line(
    (op, rd, csr, rs) => `${op} ${rd}, ${csr}, ${rs}`,
    mnemonic('csr'),
    register,
    fc.constantFrom(...CSRS),
    register,
  ),
  line(
    (address) => `${load('x30', address)}\njalr x1, x30`,
    fc.constantFrom(0, 0x88000000, BASE + 0x900, BASE + 0x902),
  ),
  fc.constantFrom(
    '.half 0',
    '.word 0xffffffff',
    '.word 0x0000707b',
    'ebreak',
    'fence.i',
    'csrw mhartid, x5',
    'csrr x5, cycle\nli x5, 0',
  ),
);

const block = fc.record({
  addresses: fc.array(pmpAddress, { minLength: 4, maxLength: 4 }),
  bytes: fc.tuple(pmpByte([0, 2, 3]), pmpByte([0, 1, 2, 3]), pmpByte([0, 1, 2, 3]), pmpByte([0, 1, 2, 3])),
  status: fc.constantFrom(0, 0, 0x1800, 0x21800),
  lines: fc.array(
    fc.noBias(
      fc.oneof(
        instruction.map((text) => `.option norvc\n${text}\n.option rvc`),
        ofVirt,
      ),
    ),
    { minLength: 25, maxLength: 25 },
  ),
});

/** It logs the trap, and skips the instruction. After a failed fetch it goes back to `ra`, and after an ecall to machine mode. */
const HANDLER = `.balign 4
handler: li x31, ${LOG}
sw x5, 4(x31)
sw x6, 8(x31)
lw x6, 0(x31)
${['mcause', 'mtval', 'mstatus', 'mepc'].map((csr, index) => `csrr x5, ${csr}\nsw x5, ${4 * index}(x6)`).join('\n')}
addi x6, x6, 16
sw x6, 0(x31)
csrr x6, mcause
addi x6, x6, -1
bnez x6, 1f
mv x5, x1
j 2f
1: lbu x6, 0(x5)
andi x6, x6, 0x7f
addi x6, x6, -0x2f
bnez x6, 4f
# QEMU 7 takes the fault of an atomic access for that of a load, against the specification.
csrr x6, mcause
ori x6, x6, 2
lw x5, 0(x31)
sw x6, -16(x5)
csrr x5, mepc
4: lhu x6, 0(x5)
not x6, x6
andi x6, x6, 3
addi x5, x5, 2
bnez x6, 2f
addi x5, x5, 2
2: csrw mepc, x5
csrr x6, mcause
andi x6, x6, 8
beqz x6, 3f
li x6, 0x1800
csrw mstatus, x6
3: lw x5, 4(x31)
lw x6, 8(x31)
li x31, ${BASE}
mret`;

const send = (from, to) => `li x5, ${from}\n${to}\n1: lbu x7, 0(x5)\nsb x7, 0(x8)\naddi x5, x5, 1\nbne x5, x6, 1b`;

function programOf(seed) {
  const blocks = fc
    .sample(fc.noBias(block), { seed, numRuns: BLOCKS })
    .map(({ addresses, bytes, status, lines }) => [
      ...addresses.map((address, index) => `li x31, ${address}\ncsrw pmpaddr${index}, x31`),
      `li x31, ${bytes.reduce((all, byte, index) => all + byte * 256 ** index)}\ncsrw pmpcfg0, x31`,
      `la x31, 9f\ncsrw mepc, x31\nli x31, ${status}\ncsrw mstatus, x31\nli x31, ${BASE}\nmret\n9:`,
      ...lines,
      `ecall\nli x31, ${LOG}\nlw x31, 0(x31)`,
      ...Array.from({ length: 31 }, (_, n) => `sw x${n}, ${4 * n}(x31)`),
      `addi x30, x31, 124\nli x31, ${LOG}\nsw x30, 0(x31)`,
    ]);
  return [
    '.globl _start\n_start: la x5, handler\ncsrw mtvec, x5\nli x5, -1\ncsrw pmpaddr15, x5\nli x5, 0x1f000000\ncsrw pmpcfg3, x5',
    `li x5, ${LOG}\naddi x6, x5, 16\nsw x6, 0(x5)`,
    ...fc.sample(word, { seed, numRuns: 31 }).map((value, number) => load(`x${number}`, value)),
    ...blocks.flatMap((lines) => [`li x31, ${BASE + 0x900}\nli x30, 0x80828082\nsw x30, 0(x31)`, ...lines]),
    'li x8, 0x10000000',
    send(LOG + 16, `li x6, ${LOG}\nlw x6, 0(x6)`),
    send(BASE - 2048, `li x6, ${BASE + 2052}`),
    'li x5, 0x100000\nli x6, 0x5555\nsw x6, 0(x5)\nj .',
    `${HANDLER}\n`,
  ].join('\n');
}

const wordsIn = (text) => text.match(/[^]{4}/g).map((four) => Buffer.from(four, 'latin1').readUInt32LE().toString(16));

describe.skipIf(lacks(GCC, QEMU_SYSTEM))("QEMU's virt board ends in the same state", () => {
  it.each(Array.from({ length: 8 }, (_, seed) => seed))('after random traps and PMP entries (seed %i)', (seed) => {
    const folder = folderWith({ 'random.s': programOf(seed) });
    const flags = ['-march=rv32imac_zicsr_zifencei', '-mabi=ilp32', '-nostdlib', '-Wl,-n,-Ttext=0x80000000'];
    execFileSync(GCC, [...flags, 'random.s', '-o', 'random.elf'], { cwd: folder });
    const theirs = wordsIn(runInQemu(join(folder, 'random.elf')).display);
    expect(theirs.length).toBeGreaterThan(1024 + 40 * BLOCKS);
    for (const engine of ['interpreter', 'jit']) {
      const machine = machineFor(imageOf(loadProject(join(folder, 'random.elf'), disk)), { engine });
      let shown = '';
      machine.board.display.onByte = (byte) => (shown += String.fromCharCode(byte));
      expect(machine.run(10_000_000)).toBe('exit');
      expect(wordsIn(shown)).toEqual(theirs);
    }
  });
});
