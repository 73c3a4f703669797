// Sources whose shape invites work by the square of their size. Each takes a number of lines or statements.
export const repeated = (count, part, gap = '\n') => Array.from({ length: count }, (_, index) => part(index)).join(gap);

const HANDLER = 'la t0, h\ncsrw mtvec, t0\nla t0, u\ncsrw mepc, t0\nmret\nu: ecall\nj u\nh:\n';

export const AWKWARD_SOURCES = {
  'one long line': (n) => repeated(n, () => 'nop', '; '),
  'labels on one line': (n) => repeated(n, (i) => `l${i}:`, ' '),
  'comments on one line': (n) => repeated(n, () => '/* a */', ' '),
  'unclosed comments': (n) => repeated(n, () => '/* * a'),
  'unclosed repetitions': (n) => repeated(n, () => '.rept 1'),
  'nested conditionals': (n) => `${repeated(n / 2, () => '.if 1')}\n${repeated(n / 2, () => '.else; .endif')}`,
  'nested #ifdef': (n) => `${repeated(n / 2, () => '#ifndef A')}\n${repeated(n / 2, () => '#endif')}`,
  'remarks like #if': (n) => repeated(n, (i) => (i % 2 ? '# if it is so' : '#else')),
  'uses of #define': (n) => repeated(n / 2, (i) => `#define N${i} ${i}\nli a0, N${i}`),
  'one long list': (n) => `.data\n.word ${repeated(n, (i) => `(${i}) -1`, ' ')}`,
  'loose signs': (n) => `.data\n${repeated(n, () => '.word 1 -1')}`,
  'many sections': (n) => repeated(n / 2, (i) => `.section .text.f${i % 3000}\nnop`),
  'far branches': (n) => `${repeated(n, () => 'beqz a0, far')}\nfar: nop`,
  'included files': (n) => repeated(n / 2, () => '.include "part.s"'),
  'labels in a macro': (n) => `.macro m\n${repeated(n / 2, (i) => `l${i}: j l${i}`)}\n.end_macro\nm`,
  'text among code': (n) => `.ascii ${repeated(n, () => '"a"', ' ')}`,
  'nested calls': (n) => `${repeated(n / 2, (i) => `f${i}: jal ra, f${i + 1}\nret`)}\nf${n / 2}: ret`,
  'stores between branches': (n) =>
    HANDLER + repeated(n / 4, (i) => `li t1, ${4 * i}\nsw t1, 0(t1)\nbnez a0, l${i}\nl${i}:`),
  'comparisons of mcause': (n) =>
    `${HANDLER}csrr t0, mcause\n${repeated(n / 3, (i) => `li t1, ${i}\nbeq t0, t1, l${i}\nl${i}:`)}`,
  'ways round the advance': (n) =>
    `${HANDLER}${repeated(n / 3, (i) => `li t1, ${i}\nbeq a7, t1, l${i}`)}
    csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0\n${repeated(n / 3, (i) => `l${i}: nop`)}\nmret`,
  'many returns': (n) => HANDLER + repeated(n / 4, (i) => `li t1, ${i}\nbne a7, t1, l${i}\nmret\nl${i}:`),
  'returns behind the advance': (n) =>
    `${HANDLER}${repeated(n / 4, (i) => `li t1, ${i}\nbeq a7, t1, l${i}`)}
    csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0\n${repeated(n / 4, (i) => `l${i}: bnez a0, l${i + 1}\nmret`)}\nl${n / 4}: mret`,
  'many overwrites': (n) => `${HANDLER}${repeated(n / 3, (i) => `beqz a7, l${i}\nli t1, 1\nmret\nl${i}:`)}`,
  'saves and restores': (n) =>
    `${HANDLER}${repeated(n / 2, (i) => `sw x${1 + (i % 31)}, ${4 * (i % 500)}(zero)`)}
    ${repeated(n / 2, (i) => `lw x${1 + (i % 29)}, ${4 * (i % 499)}(zero)`)}\nmret`,
  'polls of the display': (n) =>
    `${HANDLER}la t0, display_ready\n${repeated(n / 4, (i) => `l${i}: lw t1, 0(t0)\nandi t1, t1, 2\nbeqz t1, l${i}\nsw a0, 4(t0)`)}\nmret`,
  'writes of CSRs': (n) => `${repeated(n / 3, (i) => `li t0, ${i}\ncsrs mie, t0\ncsrw mstatus, t0`)}\n${HANDLER}mret`,
  'calls of services': (n) => repeated(n / 3, (i) => `f${i}: li a7, ${i % 50}\necall\njal f${i}`),
};
