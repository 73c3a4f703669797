import { basename } from 'node:path';
import { Interrupt } from '../../base/isa/causes';
import { count, didYouMean, nearestName, printable, quoted } from '../../base/support/wording';
import { isError, reportOf } from '../../base/text/problems';
import type { Field } from '../../toolchain/config/json-reader';
import { spanOf } from '../../toolchain/config/json-syntax';
import type { Project } from '../../toolchain/project/load-project';
import type { Check, CheckSet } from '../checks/check';
import { labelAddresses } from '../checks/labels';
import { stringAt } from '../checks/programs';
import { ASSEMBLES } from '../checks/results';
import type { Scenario, Scope, Watch } from '../checks/scenario';
import { scenarioProject } from '../checks/scenario-project';
import { BUILT_IN_CHECKS } from '../tasks';
import { HINTS } from '../tasks/hints';
import type { CourseReader, Fields } from './course-reader';
import { EXERCISE_KEYS, readExercise } from './read-exercise';
import { readExpectations } from './vocabulary';

const SHARED_KEYS = ['name', 'title', 'hint', 'weight', 'essential', 'remark'];
const SCENARIO_KEYS = ['programs', 'keys', 'keysAt', 'memory', 'strings', 'delay', 'cycles', 'expect'];
export const CHECK_KEYS = [...SHARED_KEYS, 'builtIn', ...SCENARIO_KEYS];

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
  labels: readonly Field[],
  owner: Field,
  { json, project }: Setting,
): void {
  const loaded = scenarioProject(project, scenario);
  const errors = loaded.programs.slice(1).map(({ problems }) => problems.find(isError));
  errors.forEach((error, index) => {
    const { file, line, message } = error ? reportOf(error) : { file: '', line: 0, message: '' };
    if (error) json.reject(fields[index] ?? owner, `${basename(file)}:${line}: ${message}`);
  });
  for (const field of errors.some(Boolean) ? [] : labels) {
    const label = String(field.node.value);
    if (field.node.type === 'string' && !label.startsWith('os:') && labelAddresses(label, loaded).length === 0)
      json.reject(
        field,
        `None of the check's programs has the label ${quoted(label)}. One of the kernel is written "os:${label.replace(/.*:/, '')}".`,
      );
  }
}

function readScenarioCheck(fields: Fields, owner: Field, setting: Setting): Pick<Check, 'scenarios' | 'judge'> {
  const { json, project, scope } = setting;
  const { config } = project;
  const listed = project.programs.slice(1).map(({ source }) => source);
  const isOwn = fields.get('programs')?.node.value === true;
  const programFields = isOwn ? [] : json.list(fields.get('programs'), 'A program');
  const given = programFields.map((field) => json.file(field));
  const surplus = programFields.at(listed.length);
  if (surplus) json.reject(surplus, `The task's config has a place for only ${count(listed.length, 'user program')}.`);

  const watch: Watch = { reaches: [], avoids: [], characters: 0, words: [], showsPixels: false };
  const labels: Field[] = [];
  const expectations = json.required(fields, 'expect', owner);
  const judge =
    expectations && readExpectations(expectations, { json, watch, config, labels, programNames: scope.names });
  const encoded = (field: Field): number[] => [...new TextEncoder().encode(json.string(field))];
  const strings = json
    .entries(fields.get('strings'), 'An address')
    .flatMap(({ key, value }) => stringAt(json.address(key, 1) ?? 0, String.fromCharCode(...encoded(value))));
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
    memory: [...config.initialMemory, ...strings, ...json.words(fields.get('memory'))],
    displayDelay: json.cycles(fields.get('delay')) ?? config.displayDelay,
    cycles: Math.floor(json.number(fields.get('cycles'), 1, MAX_CYCLES) ?? DEFAULT_CYCLES),
    interrupt:
      expectations && /"(takesTurns|turnLength)"/.test(json.problems.source.slice(spanOf(expectations.node)))
        ? Interrupt.Timer
        : undefined,
  };
  if (setting.isThorough && given.every(Boolean)) verifyPrograms(scenario, programFields, labels, owner, setting);
  return { scenarios: [scenario], judge: (run) => judge?.(run) };
}

/** A bare text is the name of a built-in check. */
export function readCheck(field: Field, setting: Setting): ListedCheck | undefined {
  const { json } = setting;
  const { board, initialMemory } = setting.project.config;
  if (board === 'plain' && field.node.type === 'string')
    return json.reject(field, 'The built-in checks are for kernels, and this task is on the plain board.');
  const keys = board === 'plain' ? [...SHARED_KEYS, ...EXERCISE_KEYS] : CHECK_KEYS;
  const fields: Fields = field.node.type === 'string' ? new Map([['builtIn', field]]) : json.object(field, keys);
  const builtInField = fields.get('builtIn');
  const builtIn = builtInField && readBuiltIn(builtInField, setting);
  for (const surplus of SCENARIO_KEYS.flatMap((key) => (builtInField && fields.get(key)) ?? []))
    json.reject(surplus, `A built-in check has a scenario of its own, so it takes no "${surplus.key}".`);
  if (builtInField && !builtIn) return undefined;

  const nameField = builtIn ? fields.get('name') : json.required(fields, 'name', field);
  const name = json.name(nameField) ?? builtIn?.check.name;
  const own =
    builtIn?.check ??
    (board === 'plain'
      ? { scenarios: [], exercise: readExercise(fields, field, initialMemory, json) }
      : readScenarioCheck(fields, field, setting));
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
