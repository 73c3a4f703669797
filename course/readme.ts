import { factsOf, followsConfig } from '../base/board/boards';
import { type Port, portName } from '../base/board/course-board';
import { RARS } from '../base/board/plain/dialects';
import { CAUSE_NAMES, Interrupt } from '../base/isa/causes';
import { TRAP_CSRS } from '../base/isa/csrs';
import { hex } from '../base/isa/numbers';
import { listed } from '../base/support/wording';
import { ProblemList } from '../base/text/problems';
import { parseConfig } from '../toolchain/config/parse-config';
import type { ProjectConfig } from '../toolchain/config/project-config';
import type { Course, Task } from './course';
import { maxPoints } from './grading/points';

const cell = (text: string): string => text.replaceAll('|', '\\|');
const link = (path: string): string => `[${path}](${encodeURI(path)})`;

function taskSection(task: Task): string {
  const checks = task.checks.map(({ name, title, isAdvice }) => {
    const isEssential = task.parts.some(({ essential }) => essential.includes(name));
    return `- ${title}${isAdvice ? ' (a remark only)' : isEssential ? ' (**essential**)' : ''}`;
  });
  return [
    `## ${task.title}`,
    task.statement,
    `Write ${link(task.kernelPath)}, and run it with ${link(task.configPath)}. The checks:`,
    checks.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function machineSection({ edition, ports, pixels }: ProjectConfig): string {
  const name = (port: Port): string => `\`${portName(port, edition)}\``;
  const devices: [Port, string][] = [
    ['mtime', `The cycles so far; ${name('mtimeh')} is the high word`],
    [
      'mtimecmp',
      `The timer asks for an interrupt while ${name('mtime')} is at least this; ${name('mtimecmph')} is the high word`,
    ],
    ['keyboard_ready', 'Bit 0 is 1 while a key waits'],
    ['keyboard_data', 'The key. Loading it clears the ready bit.'],
    ['display_ready', 'Bit 0 is 1 while a character can be taken'],
    ['display_data', 'A store shows its low byte, and is dropped while the display is busy'],
  ];
  const csrs = TRAP_CSRS.filter(({ name: csr }) => csr !== 'mtval').map(({ name: csr, summary, fields }) => {
    const bits = fields
      .filter(({ mask }) => mask > 3 && mask < 0x10000)
      .map((field) => `${field.name} is ${hex(field.mask)}`);
    return `| \`${csr}\` | ${summary}${bits.length > 0 ? `. ${listed(bits, 'and')}.` : ''} |`;
  });
  const latched = [
    ...(edition.latchedInterrupts & Interrupt.Timer ? ['MTIP'] : []),
    ...(edition.latchedInterrupts & Interrupt.External ? ['MEIP'] : []),
  ];
  return `## The machine

It is an RV32IM processor with machine and user mode. The kernel starts in machine mode. Code and data have separate
memories, and data memory starts as zeros. An instruction takes one cycle, and a load or a store two.

A trap puts the address of its instruction into \`mepc\` and its cause into \`mcause\`, and goes to \`mtvec\` in machine mode.
It saves no register. \`mret\` goes to \`mepc\`, in the mode that \`mstatus.MPP\` names. After an \`ecall\`, add 4 to \`mepc\`;
after an interrupt, do not. User mode takes every interrupt whose bit is set in \`mie\`.

| \`mcause\` | Trap |
|---|---|
${[...CAUSE_NAMES].map(([cause, trap]) => `| ${cause < 0 ? hex(cause) : cause} | ${trap} |`).join('\n')}

| CSR | Holds |
|---|---|
${csrs.join('\n')}

A key, and the display when it turns ready, ask for the external interrupt. ${
    latched.length > 0
      ? `In \`mip\`, ${listed(latched, 'and')} ${latched.length > 1 ? 'stay' : 'stays'} set until you clear ${latched.length > 1 ? 'them' : 'it'}.`
      : 'The display goes on asking for as long as it is ready.'
  }

| Label | Address | Device register |
|---|---|---|
${devices.map(([port, meaning]) => `| ${name(port)} | ${hex(ports[port])} | ${meaning} |`).join('\n')}
${pixels === undefined ? '' : `| \`display\` | ${hex(pixels)} | 32 × 32 pixels, row by row, each a word 0xRRGGBB |\n`}${
    edition.resetLabels.length > 0
      ? `\nAt a label ${listed(
          edition.resetLabels.map((label) => `\`${label}\``),
          'or',
        )} the machine resets: registers, CSRs and the timer become 0, and data memory is kept.\n`
      : ''
  }`;
}

export function servicesSection(): string {
  const registers = (parts: readonly string[]): string => parts.map((what, index) => `a${index}: ${what}`).join('; ');
  return [
    '## Services\n',
    'Put the number in `a7`, and `ecall`.\n',
    '| `a7` | Service | Takes | Gives |\n|---|---|---|---|',
    ...RARS.services.map(
      ({ number, name, takes, gives }) => `| ${number} | ${name} | ${registers(takes)} | ${registers(gives)} |`,
    ),
    '',
  ].join('\n');
}

/** What a new project tells its student. */
export function readmeOf({ name, source, tasks, pointsNote }: Course): string {
  const configs = tasks.map(({ config }) => parseConfig(new ProblemList(config)));
  const noun = configs.every(followsConfig) ? 'kernel' : 'program';
  const rows = tasks.map(
    (task) =>
      `| ${cell(task.title)} | ${link(task.kernelPath)} | ${maxPoints(task)}${task.isBonus ? ', as a bonus' : ''} |`,
  );
  return [
    `# ${name}`,
    `Open a task's config or ${noun} and press F5 to run it; the Debug Console is the keyboard and the display. The Testing\nview checks your ${noun}s, as \`rvlab check ${tasks[0].configPath}\` does.`,
    [`| Task | ${noun === 'kernel' ? 'Kernel' : 'Program'} | Points |`, '|---|---|---|', ...rows].join('\n'),
    `${pointsNote === undefined ? '' : `${pointsNote} `}A task earns the share of its checks that pass, and nothing while an essential one fails.`,
    ...(source
      ? ['To hand in your work, run `rvlab pack` or **RV Lab: Pack Submission**. That makes a zip in `submissions/`.']
      : []),
    ...tasks.map(taskSection),
    ...configs.filter(followsConfig).slice(0, 1).map(machineSection),
    ...(configs.some((config) => !factsOf(config).hasKernel) ? [servicesSection()] : []),
  ].join('\n\n');
}
