// Sources whose shape invites work by the square of their size. Each takes a number of lines or statements.
export const repeated = (count, part, gap = '\n') => Array.from({ length: count }, (_, index) => part(index)).join(gap);

const HANDLER = 'la t0, h\ncsrw mtvec, t0\nla t0, u\ncsrw mepc, t0\nmret\nu: ecall\nj u\nh:\n';

export const AWKWARD_SOURCES = {
  'one long line': (n) => repeated(n, () => 'nop', '; '),
  'labels on one line': (n) => repeated(n, (i) => `l${i}:`, ' '),
  'comments on one line': (n) => repeated(n, () => '/* a */', ' '),
  'unclosed comments': (n) => repeated(n, () => '/* * a'),
  'unclosed repetitions': (n) => repeated(n, () => '.rept 1'),
  'included files': (n) => repeated(n / 2, () => '.include "part.s"'),
  'labels in a macro': (n) => `.macro m\n${repeated(n / 2, (i) => `l${i}: j l${i}`)}\n.end_macro\nm`,
  'text among code': (n) => `.ascii ${repeated(n, () => '"a"', ' ')}`,
  'nested calls': (n) => `${repeated(n / 2, (i) => `f${i}: jal ra, f${i + 1}\nret`)}\nf${n / 2}: ret`,
  'stores between branches': (n) =>
    HANDLER + repeated(n / 4, (i) => `li t1, ${4 * i}\nsw t1, 0(t1)\nbnez a0, l${i}\nl${i}:`),
  'comparisons of mcause': (n) =>
    `${HANDLER}csrr t0, mcause\n${repeated(n / 3, (i) => `li t1, ${i}\nbeq t0, t1, l${i}\nl${i}:`)}`,
};
