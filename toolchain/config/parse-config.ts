import { BOARD_NAMES, type BoardName, factsOf, followsConfig } from '../../base/board/boards';
import {
  DEFAULT_DISPLAY_DELAY,
  DEFAULT_PORTS,
  defaultKeyboardDelay,
  PIXEL_DISPLAY,
  PORT_NAMES,
  portName,
  PORTS,
} from '../../base/board/course-board';
import { type Edition, EDITION_2024, EDITION_2025, EDITION_2026, EDITIONS } from '../../base/board/editions';
import { DIALECT_NAMES, type DialectName } from '../../base/board/plain/dialect-names';
import { hex } from '../../base/isa/numbers';
import { quoted } from '../../base/support/wording';
import type { ProblemList } from '../../base/text/problems';
import { standInsFor } from '../../base/text/typography';
import { COURSE_DIALECT, GNU_DIALECT } from '../assembler/dialect';
import { type Field, JsonReader } from './json-reader';
import { spanOf } from './json-syntax';
import { type Choices, chosenBoard, onBoard, UNCHOSEN } from './on-board';
import type { ProgramEntry, ProjectConfig } from './project-config';
import { readBitmap } from './read-bitmap';

type Fields = ReadonlyMap<string, Field>;
type Predefined = ProjectConfig['predefined'][number];

export const CONFIG_KEYS = [
  ...['initial_pc', 'os_program_file', 'user_programs', 'initial_memory', 'memory_mapped_registers', 'display_delay'],
  ...['terminal_delay', 'name', 'id'],
  ...['edition', 'timer_match', 'keyboard_delay', 'portability_warnings', 'task', 'board', 'dialect', 'bitmap'],
];

const KEYS_OF_ALL_BOARDS = ['board', 'dialect', 'bitmap', 'os_program_file', 'initial_memory', 'name', 'id', 'task'];

export const REGISTER_KEYS = [...PORT_NAMES, PIXEL_DISPLAY.name];

const QUOTE = `["${standInsFor('"')}]`;
const OS_KEY = new RegExp(String.raw`${QUOTE}os_program_file${QUOTE}\s*:\s*(\[\s*)?${QUOTE}`);

/** Tells a config from other people's JSON, also while it has syntax errors or curly quotes. */
export function looksLikeConfig(text: string): boolean {
  return OS_KEY.test(text);
}

function readEdition(json: JsonReader, top: Fields, registers: Fields): Edition {
  const year = json.choice(
    top.get('edition'),
    EDITIONS.map((edition) => String(edition.year)),
  );
  const named = EDITIONS.find((edition) => String(edition.year) === year);
  if (named) return named;
  const terminalKeys = ['terminal_ready', 'terminal_data', 'terminal_delay'];
  if (!terminalKeys.some((key) => top.has(key) || registers.has(key))) return EDITION_2024;
  return /(^|[\\/])(custom-)?tasks[\\/][^\\/]+$/.test(json.problems.source.path) ? EDITION_2026 : EDITION_2025;
}

function readDevices(
  json: JsonReader,
  registers: Fields,
  edition: Edition,
): Pick<ProjectConfig, 'ports' | 'predefined'> {
  const given = new Map<string, Predefined>();
  for (const [name, field] of registers) {
    const address = json.address(field, 4);
    if (address !== undefined) given.set(name, { kind: 'device', name, address, span: spanOf(field.keyNode) });
  }
  const ports = { ...DEFAULT_PORTS };
  const owners = new Map<number, Predefined>();
  for (const port of PORTS) {
    const name = portName(port, edition);
    const fallback: Predefined = { kind: 'device', name, address: DEFAULT_PORTS[port] };
    const symbol = given.get(name) ?? given.get(port) ?? given.get(portName(port, EDITION_2025)) ?? fallback;
    if (!given.has(name)) given.set(name, { ...symbol, name });
    ports[port] = symbol.address;
    const owner = owners.get(symbol.address);
    const span = symbol.span ?? owner?.span;
    if (owner && span) {
      json.problems.add(
        'config-invalid-value',
        span,
        `${owner.name} and ${symbol.name} are both at ${hex(symbol.address)}.`,
      );
    }
    owners.set(symbol.address, symbol);
  }
  if (edition.hasPixelDisplay && !given.has(PIXEL_DISPLAY.name))
    given.set(PIXEL_DISPLAY.name, { kind: 'device', ...PIXEL_DISPLAY });
  return { ports, predefined: [...given.values()] };
}

/** One file, or a list of those that make one program. */
function readFiles(
  json: JsonReader,
  field: Field | undefined,
): Pick<ProgramEntry, 'file' | 'span' | 'others'> | undefined {
  const fields = field?.node.type === 'array' ? json.array(field, 'A file') : [field];
  if (field && fields.length === 0) json.invalid(field, 'a file, or a list of at least one');
  const [first, ...others] = fields.flatMap((item) => {
    const file = json.path(item);
    return item && file !== undefined ? [{ file, span: spanOf(item.node) }] : [];
  });
  return fields.length > 0 && first !== undefined ? { ...first, others } : undefined;
}

function readUserPrograms(json: JsonReader, list: Field | undefined, predefined: Predefined[]): ProgramEntry[] {
  return json.array(list, 'A user program').flatMap((item) => {
    const fields = json.object(item, ['name', 'file', 'address']);
    const [nameField, fileField] = [fields.get('name'), json.required(fields, 'file', item)];
    const [name, file] = [json.text(nameField), readFiles(json, fileField)];
    const address = json.address(fields.get('address'), 4);
    if (address === undefined && fields.has('address')) return [];
    if (nameField && name !== undefined) {
      const span = spanOf(nameField.node);
      if (predefined.some((symbol) => symbol.name.toLowerCase() === name.toLowerCase())) {
        json.problems.add('config-invalid-value', span, `The name ${quoted(name)} is already taken in this config.`);
      }
      predefined.push({ kind: 'program', name, address: address ?? 0, span });
    }
    return file ? [{ name, ...file, address, isOs: false }] : [];
  });
}

function readInitialMemory(json: JsonReader, field: Field | undefined): ProjectConfig['initialMemory'] {
  return [...json.object(field).values()].flatMap((entry) => {
    const address = json.address({ ...entry, key: 'A key of initial_memory', node: entry.keyNode }, 1);
    const word = json.word({ ...entry, key: `The word at ${quoted(entry.key)}` });
    return address === undefined || word === undefined ? [] : [[address, word] as const];
  });
}

function readTimerMatch(json: JsonReader, field: Field | undefined, edition: Edition): ProjectConfig['timerMatch'] {
  if (!field || json.choice(field, ['reached', 'equal']) !== 'equal') return 'reached';
  if (edition === EDITION_2024) return 'equal';
  const message = `"equal" is ignored: it needs the latched timer of the 2024 edition, and this config is for ${edition.year}.`;
  json.problems.add('config-ignored-key', spanOf(field.node), message);
  return 'reached';
}

/** What a command or a launch has `given` comes first. Arguments take no kernel off its board. */
function readChoices(json: JsonReader, top: Fields, given: Choices): Choices {
  const named = json.choice(top.get('board'), BOARD_NAMES) as BoardName | undefined;
  const dialect = json.choice(top.get('dialect'), DIALECT_NAMES) as DialectName | undefined;
  const bitmap = readBitmap(json, top.get('bitmap'));
  const board =
    chosenBoard({ board: given.board, dialect: given.dialect }) ??
    named ??
    chosenBoard({ dialect, bitmap }) ??
    'course';
  if (!factsOf({ board }).hasKernel)
    return { ...given, board, dialect: given.dialect ?? dialect, bitmap: given.bitmap ?? bitmap };
  for (const { key, keyNode } of ['dialect', 'bitmap'].flatMap((name) => top.get(name) ?? []))
    json.problems.add(
      'config-ignored-key',
      spanOf(keyNode),
      `${quoted(key)} is for the plain board, and is ignored on the ${board} board.`,
    );
  return { ...given, board };
}

/** Whatever is missing or wrong takes its default, so the result is usable for diagnostics in any case. */
export function parseConfig(problems: ProblemList, given: Choices = {}): ProjectConfig {
  const json = new JsonReader(problems);
  const root = json.root();
  const top = json.object(root, [...CONFIG_KEYS, '$schema']);
  const registers = json.object(top.get('memory_mapped_registers'), REGISTER_KEYS);
  const edition = readEdition(json, top, registers);
  const initialPc = json.address(top.get('initial_pc'), 4) ?? 0;
  const devices = readDevices(json, registers, edition);
  const predefined = [...devices.predefined];
  if (edition.predefinesOs) predefined.push({ kind: 'program', name: 'os', address: initialPc });

  const osField = root && json.required(top, 'os_program_file', root);
  const osFile = readFiles(json, osField);
  const os = osFile ? [{ ...osFile, address: initialPc, isOs: true }] : [];
  const choices = readChoices(json, top, given);
  const board = chosenBoard(choices) ?? 'course';
  for (const { key, keyNode } of followsConfig({ board }) ? [] : top.values())
    if (CONFIG_KEYS.includes(key) && !KEYS_OF_ALL_BOARDS.includes(key))
      json.problems.add(
        'config-ignored-key',
        spanOf(keyNode),
        `${quoted(key)} is for the course board, and is ignored on the ${board} board.`,
      );
  const displayDelay = json.cycles(top.get('terminal_delay') ?? top.get('display_delay')) ?? DEFAULT_DISPLAY_DELAY;
  const whyBoard =
    (given.board ?? given.dialect)
      ? 'that is chosen'
      : top.has('board') || board !== 'course'
        ? 'the config says so'
        : 'the config names no other';
  return onBoard(
    board,
    {
      board,
      whyBoard,
      plain: UNCHOSEN,
      dialect: COURSE_DIALECT,
      edition,
      initialPc,
      programs: [...os, ...readUserPrograms(json, top.get('user_programs'), predefined)],
      predefined,
      ports: devices.ports,
      pixels: edition.hasPixelDisplay
        ? devices.predefined.find(({ name }) => name === PIXEL_DISPLAY.name)?.address
        : undefined,
      initialMemory: readInitialMemory(json, top.get('initial_memory')),
      displayDelay,
      keyboardDelay: json.cycles(top.get('keyboard_delay')) ?? defaultKeyboardDelay(displayDelay),
      timerMatch: readTimerMatch(json, top.get('timer_match'), edition),
      portabilityWarnings: json.boolean(top.get('portability_warnings')) ?? true,
      task: json.text(top.get('task')),
      calls: edition.calls,
    },
    choices,
  );
}

/** The machine on which files without a config run as one program. */
export function standaloneConfig(
  [file, ...others]: readonly string[],
  board: BoardName,
  whyBoard: string,
  choices: Choices,
): ProjectConfig {
  const span = { start: 0, end: 0 };
  return onBoard(
    board,
    {
      board,
      whyBoard,
      plain: UNCHOSEN,
      dialect: GNU_DIALECT,
      edition: EDITION_2024,
      initialPc: 0,
      programs: [{ file, others: others.map((other) => ({ file: other, span })), address: 0, isOs: true, span }],
      predefined: PORTS.map((name) => ({ kind: 'device', name, address: DEFAULT_PORTS[name] })),
      ports: DEFAULT_PORTS,
      initialMemory: [],
      displayDelay: DEFAULT_DISPLAY_DELAY,
      keyboardDelay: defaultKeyboardDelay(DEFAULT_DISPLAY_DELAY),
      timerMatch: 'reached',
      portabilityWarnings: false,
      calls: EDITION_2024.calls,
    },
    choices,
  );
}
