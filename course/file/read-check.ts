import { basename } from '#host/paths';
import { factsOf } from '../../base/board/boards';
import { Interrupt } from '../../base/isa/causes';
import { utf8Of } from '../../base/support/bytes';
import { count, didYouMean, nearestName, printable, quoted } from '../../base/support/wording';
import { isError, reportOf } from '../../base/text/problems';
import type { Field } from '../../toolchain/config/json-reader';
import type { Project } from '../../toolchain/project/load-project';
import type { Check, CheckSet } from '../checks/check';
import { initialMemoryWith } from '../checks/contents';
import { forbiddenUse, missingLabel } from '../checks/inspect';
import { labelAddresses } from '../checks/labels';
import { stringAt } from '../checks/programs';
import { ASSEMBLES } from '../checks/results';
import type { Scenario, Scope, Watch } from '../checks/scenario';
import { scenarioProject } from '../checks/scenario-project';
import { BUILT_IN_CHECKS } from '../tasks';
import { HINTS } from '../tasks/hints';
import type { CourseReader, Fields } from './course-reader';
import { CONTENT_KEYS, contentsIn, type ListedContent } from './read-contents';
import { EXERCISE_EXPECTATIONS, EXERCISE_KEYS, readExercise } from './read-exercise';
import { readForbidden } from './read-forbidden';
import { readExpectations, VOCABULARY } from './vocabulary';

const SHARED_KEYS = ['name', 'title', 'hint', 'weight', 'essential', 'remark'];
const SCENARIO_KEYS = ['programs', 'keys', 'keysAt', ...CONTENT_KEYS, 'delay', 'cycles', 'expect'];
export const CHECK_KEYS = [...SHARED_KEYS, 'builtIn', ...SCENARIO_KEYS];
export const EXPECTATIONS = [...Object.keys(VOCABULARY), 'forbids'];

const DEFAULT_CYCLES = 100_000;
const MAX_CYCLES = 10_000_000;

/** The task that a check belongs to. */
export interface Setting {
  readonly json: CourseReader;
  /** Its config, with an empty kernel. */
  readonly project: Project;
  readonly scope: Scope;
  /** Whether the programs are assembled now, to find their mistakes. */
  readonly isThorough: boolean;
}

export interface ListedCheck {
  readonly check: Check;
  readonly field: Field;
  readonly isEssential: boolean;
  readonly origin?: CheckSet;
}

function readBuiltIn(field: Field, { json, project }: Setting): { check: Check; origin: CheckSet } | undefined {
  const wanted = json.text(field);
  const all = BUILT_IN_CHECKS.flatMap((origin) =>
    origin.checks.map((check) => ({ id: `${origin.id}/${check.name}`, check, origin })),
  );
  const found = all.find(({ id }) => id === wanted);
  if (wanted === undefined) return undefined;
  if (!found) {
    const nearest =
      all.find(({ check }) => check.name === wanted)?.id ??
      nearestName(
        wanted,
        all.map(({ id }) => id),
      );
    return json.reject(field, `There is no built-in check ${quoted(wanted)}.${didYouMean(nearest)}`);
  }
  if (project.programs.length - 1 < found.origin.userPrograms)
    return json.reject(
      field,
      `This check needs the config to list ${count(found.origin.userPrograms, 'user program')}, whose place its own take.`,
    );
  return found;
}

/** A program with an error, or without a label that is asked for, would fail every kernel. */
function verifyPrograms(
  scenario: Scenario,
  fields: readonly Field[],
  { labels, contents }: { labels: readonly Field[]; contents: readonly ListedContent[] },
  owner: Field,
  { json, project }: Setting,
): void {
  const loaded = scenarioProject(project, scenario);
  const errors = loaded.programs.slice(1).map(({ problems }) => problems.find(isError));
  errors.forEach((error, index) => {
    const { file, line, message } = error ? reportOf(error) : { file: '', line: 0, message: '' };
    if (error) json.reject(fields[index] ?? owner, `${basename(file)}:${line}: ${message}`);
  });
  if (errors.some(Boolean)) return;
  const named = [
    ...labels.flatMap((field) =>
      field.node.type === 'string' ? { field, label: String(field.node.value).trim() } : [],
    ),
    ...contents.flatMap(({ field, label }) => (label === undefined ? [] : { field, label })),
  ];
  for (const { field, label } of named.filter((one) => !one.label.startsWith('os:'))) {
    const places = new Set(labelAddresses(label, loaded)).size;
    if (places === 0)
      json.reject(
        field,
        `None of the check's programs has the label ${quoted(label)}. One of the kernel is written "os:${label.replace(/.*:/, '')}".`,
      );
    else if (places > 1 && !labels.includes(field))
      json.reject(
        field,
        `Several of the check's programs have the label ${quoted(label)}. Say which one you mean, as in "${loaded.programs[1].name}:${label}".`,
      );
  }
}

/** A string at a bare address is followed by bytes that are not zero, to show a kernel that reads past its end. */
function withContents(scenario: Scenario, given: readonly ListedContent[], { json, project }: Setting): Scenario {
  for (const { field } of given.filter(({ label }) => label?.startsWith('os:')))
    json.reject(
      field,
      "A check cannot fill a kernel's own memory. Use an address, or a label of the check's programs.",
    );
  const padded = given.filter(({ kind, label }) => kind === 'string' && label === undefined);
  const initialMemory = [
    ...project.config.initialMemory,
    ...padded.flatMap(({ offset, bytes }) => stringAt(offset, String.fromCharCode(...bytes.subarray(0, -1)))),
  ];
  const rest = given.filter((content) => !padded.includes(content));
  // Whole words at bare addresses need no program to be assembled.
  const loaded = rest.every(({ kind, label }) => kind === 'word' && label === undefined)
    ? project
    : scenarioProject(project, scenario);
  return { ...scenario, memory: initialMemoryWith(rest, { ...loaded, config: { ...loaded.config, initialMemory } }) };
}

type OwnCheck = Pick<Check, 'scenarios' | 'judge' | 'exercise' | 'inspect'>;

function readScenarioCheck(fields: Fields, expected: Fields, owner: Field, setting: Setting): OwnCheck {
  const { json, project, scope } = setting;
  const { config } = project;
  const listed = project.programs.slice(1).map(({ source }) => source);
  const isOwn = fields.get('programs')?.node.value === true;
  const programFields = isOwn ? [] : json.list(fields.get('programs'), 'A program');
  const given = programFields.map((field) => json.file(field));
  const surplus = programFields.at(listed.length);
  if (surplus) json.reject(surplus, `The task's config has a place for only ${count(listed.length, 'user program')}.`);

  const watch: Watch = { reaches: [], avoids: [], characters: 0, contents: [], showsPixels: false };
  const labels: Field[] = [];
  const contents: ListedContent[] = [];
  const judge = readExpectations(expected, { json, watch, config, labels, contents, programNames: scope.names });
  const before = contentsIn(fields, json);
  const encoded = (field: Field): number[] => [...utf8Of(json.string(field) ?? '')];
  const keys = json.entries(fields.get('keysAt'), 'A cycle').map(({ key, value }) => {
    const bytes = encoded(value);
    if (bytes.length !== 1) json.invalid(value, 'one ASCII character');
    return { cycle: json.cycles(key) ?? 0, byte: bytes[0] };
  });
  const scenario: Scenario = {
    programs: listed.map((source, index) => given[index] ?? source),
    isOwn,
    scope,
    watch,
    keys,
    typed: json.string(fields.get('keys')),
    displayDelay: json.cycles(fields.get('delay')) ?? config.displayDelay,
    cycles: Math.floor(json.number(fields.get('cycles'), 1, MAX_CYCLES) ?? DEFAULT_CYCLES),
    interrupt: expected.has('takesTurns') || expected.has('turnLength') ? Interrupt.Timer : undefined,
  };
  if (setting.isThorough && given.every(Boolean))
    verifyPrograms(scenario, programFields, { labels, contents: [...before, ...contents] }, owner, setting);
  return {
    scenarios: [withContents(scenario, before, setting)],
    judge,
    inspect: (student) => missingLabel(student, contents),
  };
}

function readPlainCheck(fields: Fields, expected: Fields, _: Field, { json, project }: Setting): OwnCheck {
  const exercise = readExercise(fields, expected, project.config.initialMemory, json);
  const contents = [...exercise.contents, ...exercise.contentsAfter];
  return { scenarios: [], exercise, inspect: (student) => missingLabel(student, contents) };
}

/** One that only forbids instructions, and says nothing of a run, needs none. */
function readOwnCheck(fields: Fields, owner: Field, setting: Setting): OwnCheck {
  const { json } = setting;
  const { config } = setting.project;
  const isPlain = !factsOf(config).hasKernel;
  const expectField = json.required(fields, 'expect', owner);
  const expected = json.object(expectField, isPlain ? EXERCISE_EXPECTATIONS : EXPECTATIONS);
  // On the plain board, an empty `memory` is allowed beside other expectations.
  const parts = [...expected.values()].filter(({ key }) => !isPlain || key !== 'memory');
  for (const part of expectField ? [expectField, ...parts] : [])
    if (part.node.type === 'object' && part.node.children?.length === 0)
      json.reject(part, `${part.key} is empty, so ${isPlain ? 'nearly every program' : 'every kernel'} would pass it.`);
  const forbidden = readForbidden(expected.get('forbids'), config.dialect, json);
  const needsRun =
    !expected.has('forbids') ||
    expected.size > 1 ||
    [...fields.keys()].some((key) => key !== 'expect' && !SHARED_KEYS.includes(key));
  const own: OwnCheck = needsRun
    ? (isPlain ? readPlainCheck : readScenarioCheck)(fields, expected, owner, setting)
    : { scenarios: [] };
  if (forbidden.length === 0) return own;
  return { ...own, inspect: (student) => forbiddenUse(student, forbidden) ?? own.inspect?.(student) };
}

/** A bare text is the name of a built-in check. */
export function readCheck(field: Field, setting: Setting): ListedCheck | undefined {
  const { json } = setting;
  const { hasKernel } = factsOf(setting.project.config);
  if (!hasKernel && field.node.type === 'string')
    return json.reject(field, 'The built-in checks are for kernels, and this task is on the plain board.');
  const keys = hasKernel ? CHECK_KEYS : [...SHARED_KEYS, ...EXERCISE_KEYS];
  const fields: Fields = field.node.type === 'string' ? new Map([['builtIn', field]]) : json.object(field, keys);
  const builtInField = fields.get('builtIn');
  const builtIn = builtInField && readBuiltIn(builtInField, setting);
  for (const surplus of SCENARIO_KEYS.flatMap((key) => (builtInField && fields.get(key)) ?? []))
    json.reject(surplus, `A built-in check has a scenario of its own, so it takes no "${surplus.key}".`);
  if (builtInField && !builtIn) return undefined;

  const nameField = builtIn ? fields.get('name') : json.required(fields, 'name', field);
  const name = json.name(nameField) ?? builtIn?.check.name;
  const own = builtIn?.check ?? readOwnCheck(fields, field, setting);
  const isAdvice = json.boolean(fields.get('remark')) ?? builtIn?.check.isAdvice;
  const isEssential = json.boolean(fields.get('essential')) ?? false;
  if (isAdvice && isEssential) json.reject(field, 'A check that only remarks cannot be essential.');
  if (name === ASSEMBLES.name) json.reject(nameField ?? field, 'Every task has a check of this name by itself.');
  if (name === undefined) return undefined;
  const title = printable(json.text(fields.get('title')) ?? builtIn?.check.title ?? name);
  const given = json.text(fields.get('hint'));
  const hint = given === undefined ? builtIn && HINTS[`${builtIn.origin.id}/${builtIn.check.name}`] : printable(given);
  const check = { ...own, name, title, hint, isAdvice, weight: json.number(fields.get('weight'), 0, 1000) };
  return { check, field: nameField ?? field, isEssential, origin: builtIn?.origin };
}
