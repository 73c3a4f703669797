import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../base/text/decode-text';
import { disk } from '../../host/disk';
import { CONFIG_KEYS, REGISTER_KEYS } from '../../toolchain/config/parse-config';
import { loadProject } from '../../toolchain/project/load-project';
import { marks } from '../support/assembly';
import { folderWith, ROOT, sampleConfig } from '../support/files';
import { loadVirtual } from '../support/machines';

const load = (keys, path = 'config.json') =>
  loadVirtual({ [path]: `{"os_program_file": "os.s", ${keys}}`, 'os.s': 'nop\nnop', 'u.s': 'nop' }, path);

describe('a config', () => {
  it('needs only os_program_file', () => {
    const { config, problems } = load('');
    expect(problems).toEqual([]);
    expect(config).toMatchObject({
      initialPc: 0,
      displayDelay: 3,
      keyboardDelay: 1006,
      edition: { year: 2024 },
      ports: { display_data: 0xffff001c },
    });
  });

  it('takes JSON numbers, comments and trailing commas', () => {
    const { config, problems } = load(
      '/* a */ "initial_pc": 64, "display_delay": 10, "initial_memory": {"0x1": -1,}, // b\n',
    );
    expect(problems).toEqual([]);
    expect(config).toMatchObject({ initialPc: 64, keyboardDelay: 1020, initialMemory: [[1, 0xffffffff]] });
  });

  it.each([
    ['"display_delay": "3"', 'tasks/a.json', 2024],
    ['"terminal_delay": "3"', 'configs/a.json', 2025],
    ['"memory_mapped_registers": {"terminal_data": "0x40"}', 'tasks/a.json', 2026],
    ['"terminal_delay": "3"', 'custom-tasks/a.json', 2026],
    ['"terminal_delay": "3", "edition": "2025"', 'tasks/a.json', 2025],
  ])('with %s in %s is for %i', (keys, path, year) => {
    expect(load(keys, path).config.edition.year).toBe(year);
  });

  it('predefines the names of its edition', () => {
    const names = (edition) =>
      load(`"edition": ${edition}`)
        .config.predefined.map(({ name }) => name)
        .slice(6);
    expect(names(2024)).toEqual(['display_ready', 'display_data']);
    expect(names(2025)).toEqual(['terminal_ready', 'terminal_data', 'display']);
    expect(names(2026)).toEqual(['terminal_ready', 'terminal_data', 'display', 'os']);
  });

  it.each([
    ['"dispaly_delay": 1', 'config-unknown-key: "dispaly_delay"', "'display_delay'"],
    ['"initial_pc": "zero"', 'config-invalid-value: "zero"', '32-bit address'],
    ['"initial_pc": "0x2"', 'config-invalid-value: "0x2"', 'multiple of 4'],
    ['"initial_pc": "400"', 'config-decimal-string: "400"', '0x190'],
    ['"initial_pc": 0x40', 'config-syntax: x40', 'double quotes'],
    ['"display_delay": -1', 'config-invalid-value: -1', 'cycles'],
    ['"edition": 2023', 'config-invalid-value: 2023', '2024, 2025 or 2026'],
    ['"edition": 2025, "timer_match": "equal"', 'config-ignored-key: "equal"', '2024'],
    ['"user_programs": {}', 'config-invalid-value: {}', 'a list'],
    ['"user_programs": [{"name": "u", "file": "u.s"}]', 'config-missing-key: "u.s"', '"address"'],
    ['"user_programs": [{"name": "u", "file": "v.s", "address": 64}]', 'config-file-not-found: "v.s"', 'parents'],
    [
      '"user_programs": [{"name": "u", "file": "u.s", "address": 4}]',
      'program-overlap: "u.s"',
      'u (0x4-0x7) overlaps os (0x0-0x7)',
    ],
    ['"memory_mapped_registers": {"mtime": "0xffff0004"}', 'config-invalid-value: "mtime"', 'both at'],
    ['"a": 1 "b": 2', 'config-syntax: "b"', 'comma'],
  ])('with %s gets %s', (keys, mark, phrase) => {
    const project = load(keys);
    expect(marks(project)).toEqual([mark]);
    expect(project.problems[0].message).toContain(phrase);
  });

  it.each(['', '[]', '{}', 'null', '['.repeat(100_000)])('that is no config at all is an error', (text) => {
    expect(loadVirtual({ 'config.json': text }).problems).toMatchObject([{ severity: 'error' }]);
  });
});

describe('a program path', () => {
  it.each([
    [['a/configs/p/os.s', 'a/p/os.s'], '/p/os.s'],
    [['a/p/os.s', 'p/os.s'], '/p/os.s'],
    [['p/os.s'], 'p/os.s'],
    [['p/os.s'], 'p\\os.s'],
  ])('finds the first of %j as %s', (paths, written) => {
    const folder = folderWith({
      'a/configs/c.json': { os_program_file: written },
      ...Object.fromEntries(paths.map((path) => [path, 'nop'])),
    });
    expect(loadProject(join(folder, 'a/configs/c.json'), disk).programs[0].source.path).toBe(join(folder, paths[0]));
  });

  it('may be absolute', () => {
    const os = join(folderWith({ 'os.s': 'nop' }), 'os.s');
    expect(
      loadProject(join(folderWith({ 'c.json': { os_program_file: os } }), 'c.json'), disk).programs[0].source.path,
    ).toBe(os);
  });
});

describe('a saved file', () => {
  const text = 'nop # größer – €\r\n';
  it.each([
    ['UTF-8', Buffer.from(text), false],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`), true],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le'), true],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16(), true],
    ['UTF-16LE', Buffer.from(text, 'utf16le'), false],
    ['Windows-1252', Buffer.from('nop # gr\xf6\xdfer \x96 \x80\r\n', 'latin1'), false],
  ])('is read from %s', (_, bytes, hasByteOrderMark) => {
    expect(decodeText('a.s', bytes)).toMatchObject({ text, hasByteOrderMark });
  });
});

describe('the JSON schema', () => {
  const schema = JSON.parse(readFileSync(join(ROOT, 'schemas/config.schema.json'), 'utf8'));
  const isValid = new Ajv({ strict: false }).compile(schema);

  it('describes the keys that the loader knows', () => {
    const { properties } = schema.definitions.config;
    expect(Object.keys(properties).sort()).toEqual([...CONFIG_KEYS].sort());
    expect(Object.keys(properties.memory_mapped_registers.properties).sort()).toEqual([...REGISTER_KEYS].sort());
  });

  it('takes a real config and refuses a wrong one', () => {
    expect(isValid(JSON.parse(readFileSync(sampleConfig('task1-systemcalls'), 'utf8')))).toBe(true);
    expect(isValid({ os_program_file: 'os.s', initial_pc: 'zero' })).toBe(false);
  });

  it("has nothing to say about other people's JSON", () => {
    expect([{ initial_pc: true, edition: 'deluxe' }, [1], 'text'].map((json) => isValid(json))).toEqual([
      true,
      true,
      true,
    ]);
  });
});

it('a config in the middle of any edit loads without throwing, with its problems inside the text', () => {
  const original = readFileSync(sampleConfig('task3-processswitch'), 'utf8');
  const typed = fc.string({ unit: fc.constantFrom(...'{}[]",:/\\ 0x-\n', 'null', '"timer"'), maxLength: 4 });
  fc.assert(
    fc.property(fc.noBias(fc.nat(original.length)), fc.nat(30), typed, (start, removed, inserted) => {
      const text = original.slice(0, start) + inserted + original.slice(start + removed);
      const spans = loadVirtual({ 'config.json': text }).problems.map(({ span }) => span);
      expect(spans.filter(({ start, end }) => !(0 <= start && start <= end && end <= text.length))).toEqual([]);
    }),
    { numRuns: 2000 },
  );
});
