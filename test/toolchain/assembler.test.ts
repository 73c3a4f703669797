import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { disassemble } from '../../base/isa/disassemble';
import { decode, encode } from '../../base/isa/encoding';
import { applyEdits } from '../../base/text/source-text';
import { mnemonicsOf } from '../../toolchain/assembler/instructions/forms';
import { afterFirstFix, assembleOs, marks } from '../support/assembly';
import { loadVirtual } from '../support/machines';

const listing = (program) => program.words.map((word) => disassemble(word)).join('; ');

describe("the course's dialect", () => {
  it.each([
    ['li t0, 0', 'lui t0, 0x0; addi t0, t0, 0'],
    ['li t0, 0x800', 'lui t0, 0x1; addi t0, t0, -2048'],
    ['li t0, -1', 'lui t0, 0x0; addi t0, t0, -1'],
    ['li t0, 0xffffffff', 'lui t0, 0x0; addi t0, t0, -1'],
    ['la t0, user', 'lui t0, 0x4000; addi t0, t0, 0'],
    ['la t0, MTIMECMP', 'lui t0, 0xffff0; addi t0, t0, 8'],
    ['CSRR T0, MEPC', 'csrrs t0, mepc, zero'],
    ['job_a:\nla a0, job_A', 'lui a0, 0x0; addi a0, a0, 0'],
    ['nop\nmy-loop: j my-loop', 'addi zero, zero, 0; jal zero, 0'],
    ['li t0 5', 'lui t0, 0x0; addi t0, t0, 5'],
    ['addi t0 t0 -1', 'addi t0, t0, -1'],
    ['csrwi mscratch +5', 'csrrwi zero, mscratch, 5'],
    ['lw t0, 4, t1', 'lw t0, 4(t1)'],
    ['sw t0, -4, t1', 'sw t0, -4(t1)'],
    ['lw (t0, 4, t1)', 'lw t0, 4(t1)'],
    ['lw t0,, 4(t1', 'lw t0, 4(t1)'],
    ['add (t0) (t1) (t2),', 'add t0, t1, t2'],
    ['addi t0, fp, +10 // ten', 'addi t0, s0, 10'],
    ['addi t0, x0, +5 # five', 'addi t0, zero, 5'],
    ['nop\nbeq t0 t1 -8\nj 0x10', 'addi zero, zero, 0; beq t0, t1, -8; jal zero, 16'],
    ['jalr ra, t0, 8', 'jalr ra, t0, 8'],
    ['beqz t0, zero\nzero: nop', 'beq t0, zero, 4; addi zero, zero, 0'],
    ['2nd: j 2nd', 'jal zero, 0'],
    ['.text\n.globl main\n.align 2\n/* a note */\nMain: nop', 'addi zero, zero, 0'],
    ['addi t0, t0, 0xfffffff0', 'addi t0, t0, -16'],
    ['fence\nfence.i\nwfi', 'fence iorw, iorw; fence.i; wfi'],
    ['nop\r\nnop\rnop', 'addi zero, zero, 0; addi zero, zero, 0; addi zero, zero, 0'],
  ])('takes %j without a word', (source, expected) => {
    const program = assembleOs(source);
    expect([marks(program), listing(program)]).toEqual([[], expected]);
  });

  it('tries the exact spelling of a label first', () => {
    expect(listing(assembleOs('Next: nop\nnext: j Next\nj next'))).toBe(
      'addi zero, zero, 0; jal zero, -4; jal zero, -4',
    );
  });

  it('keeps labels within their file', () => {
    const files = {
      'config.json': '{"os_program_file": "a.s", "user_programs": [{"name": "b", "file": "b.s", "address": 64}]}',
      'a.s': 'here: j b',
      'b.s': 'j here',
    };
    expect(loadVirtual(files).programs.map(marks)).toEqual([[], ['undefined-label: here']]);
  });
});

describe('what the course takes silently', () => {
  it.each([
    ['andi t0, t0, 0xfff', 'andi t0, t0, -1', 'immediate-truncated: 0xfff', 'becomes -1.'],
    ['sw t0, 0xf00(x0)', 'sw t0, -256(zero)', 'immediate-truncated: 0xf00', 'becomes -256.'],
    ['addi t0, x0, 0x800', 'addi t0, zero, -2048', 'immediate-truncated: 0x800', 'becomes -2048.'],
    ['slli t0, t0, 33', 'slli t0, t0, 1', 'immediate-truncated: 33', 'becomes 1.'],
    ['li t0, 0x100000001', 'lui t0, 0x0; addi t0, t0, 1', 'immediate-truncated: 0x100000001', 'becomes 1.'],
    ['lui t0, 0x123456', 'lui t0, 0x23456', 'immediate-truncated: 0x123456', 'becomes 0x23456.'],
    ['a: j a\na: nop', 'jal zero, 4; addi zero, zero, 0', 'duplicate-label: a', 'line 1'],
    ['user:\nla t0, user', 'lui t0, 0x4000; addi t0, t0, 0', 'predefined-label: user', '0x4000000'],
    ['ecall 11', 'ecall', 'ignored-operands: 11', 'a7'],
    ['mret t0, t1', 'mret', 'ignored-operands: t0, t1', 'ignored'],
    ['.mystery 5\nnop', 'addi zero, zero, 0', 'ignored-directive: .mystery', 'dropped'],
    ['/* open\nnop', 'addi zero, zero, 0', 'unclosed-comment: /*', 'its line'],
  ])('%j gives the same words, with a warning that stays when portability is off', (source, expected, mark, phrase) => {
    const program = assembleOs(source, { portability_warnings: false });
    expect([listing(program), marks(program)]).toEqual([expected, [mark]]);
    expect(program.problems[0]).toMatchObject({ severity: 'warning', message: expect.stringContaining(phrase) });
  });

  it('lets a user program label itself with its own name', () => {
    const files = {
      'config.json': '{"os_program_file": "a.s", "user_programs": [{"name": "b", "file": "b.s", "address": 64}]}',
      'a.s': 'nop',
      'b.s': 'b: j b',
    };
    expect(loadVirtual(files).problems).toEqual([]);
  });
});

describe('what the course refuses or mis-assembles', () => {
  const CASES = [
    ['loop: li t0, 5\nj loop', 'label-on-li', 'loop:\n    li t0, 5\nj loop'],
    ['/* why */ nop', 'dropped-line', 'nop # why'],
    ['nop /* why */', 'block-comment', 'nop # why'],
    ['/* one\n *\n * two */\nnop', 'block-comment', '# one\n# two\nnop'],
    ['Loop: j Loop', 'capital-label', 'loop: j loop'],
    ['  #\nnop', 'empty-comment', '\nnop'],
    ['\ufeffnop', 'byte-order-mark', 'nop'],
    ['li\u00a0t0, 1', 'non-breaking-space', 'li t0, 1'],
    ['a: b: nop', 'several-labels', 'a:\nb: nop'],
    ['.L1: j .L1', 'local-label', 'local_l1: j local_l1'],
    ['j 1f\n1: j 1b', 'local-label', 'j local_1\nlocal_1: j local_1'],
    ['  nop; nop', 'statement-separator', '  nop\n  nop'],
    ['lw t0, (t1)', 'nonportable-instruction', 'lw t0, 0(t1)'],
    ['sb t0, (t1)', 'nonportable-instruction', 'sb t0, 0(t1)'],
    ['lw t0, mtime', 'nonportable-instruction', 'la t0, mtime\n    lw t0, 0(t0)'],
    ['sw t0, mtime, t1', 'nonportable-instruction', 'la t1, mtime\n    sw t0, 0(t1)'],
    ['f: jal f', 'nonportable-instruction', 'f: jal ra, f'],
    ['jalr t0', 'nonportable-instruction', 'jalr ra, t0, 0'],
    ['jalr ra, 4(t0)', 'nonportable-instruction', 'jalr ra, t0, 4'],
    ['f: call f', 'nonportable-instruction', 'f: jal ra, f'],
    ['call user', 'nonportable-instruction', 'la ra, user\n    jalr ra, ra, 0'],
    ['f: tail f', 'nonportable-instruction', 'f: j f'],
    ['rdcycle t0', 'nonportable-instruction', 'csrr t0, cycle'],
    ['csrw mie, 8', 'nonportable-instruction', 'csrwi mie, 8'],
    ['csrr t0, 0x341', 'nonportable-operand', 'csrr t0, mepc'],
    ["li t0, 'a'", 'nonportable-operand', 'li t0, 97'],
    ["addi t0, t0, '\\n' # a newline", 'nonportable-operand', 'addi t0, t0, 10 # a newline'],
    ["addi t0, t0, '#'", 'nonportable-operand', 'addi t0, t0, 35'],
    ['ori t0, t0, 0b101', 'nonportable-operand', 'ori t0, t0, 5'],
    ['addi sp, sp, -0x10', 'nonportable-operand', 'addi sp, sp, -16'],
    ['li t0, user', 'nonportable-operand', 'la t0, user'],
    ['la t0, 0x100', 'nonportable-operand', 'li t0, 0x100'],
    ['lui t0, %hi(mtime)', 'nonportable-operand', 'lui t0, 0xffff0'],
    ['lw t0, %lo(mtimecmp)(t0)', 'nonportable-operand', 'lw t0, 8(t0)'],
    ['la t0, mtimecmp+4', 'nonportable-operand', 'la t0, mtimecmph'],
    ['la t0, mtimecmp-4', 'nonportable-operand', 'la t0, mtimeh'],
    ['a:\nla t0, a + 8', 'nonportable-operand', 'a:\nla t0, a\n    addi t0, t0, 8'],
    ['lw t0, (1 << 3) + 4(sp)', 'nonportable-operand', 'lw t0, 12(sp)'],
    ['j .', 'nonportable-operand', 'j 0'],
  ];

  it.each(CASES)('%j gets %s, and a fix that the course takes', (source, code, fixed) => {
    const program = assembleOs(source);
    expect(program.problems).toMatchObject([{ code, severity: 'warning' }]);
    expect(afterFirstFix(program)).toBe(fixed);
    expect(marks(assembleOs(fixed))).toEqual([]);
  });

  it.each(CASES)('%j gets no warning without a config or with portability off', (source) => {
    expect(marks(assembleOs(source, { portability_warnings: false }))).toEqual([]);
    expect(marks(loadVirtual({ 'alone.s': `${source}\nuser: nop` }, 'alone.s').programs[0])).toEqual([]);
  });

  it('puts a label on the first instruction of li', () => {
    expect(listing(assembleOs('loop: li t0, 5\nj loop'))).toContain('jal zero, -8');
  });

  it('subtracts labels unless one has a hyphen in its name', () => {
    expect(listing(assembleOs('a: nop\nb: addi t0, t0, b-a'))).toContain('addi t0, t0, 4');
    expect(listing(assembleOs('a: nop\nb: nop\nb-a: addi t0, t0, b-a'))).toContain('addi t0, t0, 8');
  });

  it("lets 2026 have a line with only '#'", () => {
    expect(marks(assembleOs('#\nnop', { edition: 2026 }))).toEqual([]);
  });
});

describe('errors', () => {
  it.each([
    ['adid t0, t0, 1', 'unknown-mnemonic: adid', 'addi t0, t0, 1'],
    ['syscall', 'unknown-mnemonic: syscall', 'ecall'],
    ['handler', 'unknown-mnemonic: handler', 'handler:'],
    ['add t0, t0, 1', 'operand-kind: 1', 'addi t0, t0, 1'],
    ['addi t0, t0, t1', 'operand-kind: t1', 'add t0, t0, t1'],
    ['sub sp, sp, 16', 'operand-kind: 16', 'addi sp, sp, -16'],
    ['li t0, t1', 'operand-kind: t1', 'mv t0, t1'],
    ['j ra', 'operand-kind: ra', 'jr ra'],
    ['beq t0, 0, 8', 'operand-kind: 0', 'beq t0, zero, 8'],
    ['mv r5, t0', 'unknown-register: r5', 'mv x5, t0'],
    ['csrw mie, zeor', 'unknown-register: zeor', 'csrw mie, zero'],
    ['csrr t0, mcuase', 'unknown-csr: mcuase', 'csrr t0, mcause'],
    ['csrr t0, mtime', 'unknown-csr: mtime', 'la t0, mtime\n    lw t0, 0(t0)'],
    ['loop: j lop', 'undefined-label: lop', 'loop: j loop'],
    ['csrw t0, mepc', 'csr-operand-order: t0, mepc', 'csrw mepc, t0'],
    ['csrr mepc, t0', 'csr-operand-order: mepc, t0', 'csrr t0, mepc'],
    ['csrsi mstatus, 0x80', 'csr-immediate-range: 0x80', 'li t0, 0x80\n    csrs mstatus, t0'],
    ['csrrci a0, mip, 0x80', 'csr-immediate-range: 0x80', 'li a0, 0x80\n    csrrc a0, mip, a0'],
  ])('%j is %s, with a fix', (source, mark, fixed) => {
    const program = assembleOs(source);
    expect(marks(program)).toEqual([mark]);
    expect(program.problems[0].severity).toBe('error');
    expect(afterFirstFix(program)).toBe(fixed);
    expect(marks(assembleOs(fixed))).toEqual([]);
  });

  it.each([
    ['beq t0, t1, 4096', 'target-out-of-range: 4096', '4 KiB'],
    ['j user', 'target-out-of-range: user', '1 MiB'],
    ['j 3', 'target-misaligned: 3', 'odd'],
    ['clz t0, t1', 'unsupported-instruction: clz', '2025 and 2026'],
    ['padd.b t0, t1, t2', 'unsupported-instruction: padd.b', 'packed'],
    ['ld t0, 0(sp)', 'unsupported-instruction: ld', '64-bit'],
    ['add t0, t1', 'operand-count: add', 'add rd, rs1, rs2'],
    ['nop t0', 'operand-count: t0', '0 operands'],
    ['sw t0, mtime', 'operand-kind: mtime', 'base register'],
    ['li t0, 0xfg', 'invalid-number: 0xfg', 'not a number'],
    ['li t0, 1/0', 'invalid-expression: 1/0', 'zero'],
    ['li t0, 5 +', 'syntax: +', 'missing'],
    ['lw t0, [t1]', 'syntax: [', 'Unexpected'],
    ['j 1b', 'undefined-label: 1b', 'before'],
    ['csrw satp, zero', 'unknown-csr: satp', 'no memory protection'],
  ])('%j is %s', (source, mark, phrase) => {
    const program = assembleOs(source);
    expect(marks(program)).toEqual([mark]);
    expect(program.problems[0]).toMatchObject({ severity: 'error', message: expect.stringContaining(phrase) });
  });

  it('takes targets at the very edge of their range', () => {
    expect(marks(assembleOs('beq t0, t1, 4094\nbeq t0, t1, -4096\nj 1048574\nj -1048576'))).toEqual([]);
  });

  it('reports every error in a file, and keeps the addresses after them', () => {
    const program = assembleOs('frob t0\nadd t0, t9, q1\nli t0, nowhere + elsewhere\nend: nop');
    expect(marks(program)).toEqual([
      'unknown-mnemonic: frob',
      'unknown-register: t9',
      'unknown-register: q1',
      'undefined-label: nowhere',
      'undefined-label: elsewhere',
    ]);
    expect(program.symbols.find('end').address).toBe(16);
  });
});

describe('properties', () => {
  it('never throws, and keeps every range and fix inside the text', { tags: 'long' }, () => {
    const pieces = fc.constantFrom(
      ...mnemonicsOf(),
      ...'t0 mepc a a: 1: 1b .L1 Ab a-b 5 0x -0x1 %hi %lo constructor __proto__'.split(' '),
      ...`(),;:#'"+-*/.\\\n\n\r   \u00a0`,
      '/*',
      '*/',
      '😀',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 25 }), fc.constantFrom('', ' '), (parts, gap) => {
        const text = parts.join(gap);
        for (const { span, fix } of assembleOs(text).problems) {
          for (const { start, end } of [span, ...(fix?.edits.map((edit) => edit.span) ?? [])]) {
            expect(0 <= start && start <= end && end <= text.length).toBe(true);
          }
          if (fix) expect(applyEdits(text, fix.edits)).not.toBe(text);
        }
      }),
      { numRuns: 3000 },
    );
  });

  it('assembles the disassembly of any instruction to the same word', () => {
    const opcodes = fc.constantFrom(0x03, 0x13, 0x17, 0x23, 0x33, 0x37, 0x63, 0x67, 0x6f, 0x73);
    fc.assert(
      fc.property(fc.noBias(fc.integer()), opcodes, (bits, opcode) => {
        const word = ((bits & ~0x7f) | opcode) >>> 0;
        fc.pre(decode(word) !== undefined);
        expect(encode(decode(word))).toBe(word);
        expect(assembleOs(disassemble(word)).words).toEqual([word]);
      }),
      { numRuns: 1000 },
    );
  });
});
