import { nameInFolder } from '../../base/board/plain/folder';
import { utf8Of } from '../../base/support/bytes';
import { grouped } from '../../base/support/wording';
import type { Field } from '../../toolchain/config/json-reader';
import { type Argument, type Exercise, MAX_ARGUMENT_BYTES, MAX_ARGUMENTS } from '../checks/exercise';
import type { CourseReader, Fields } from './course-reader';
import { CONTENT_KEYS, contentsIn } from './read-contents';

export const EXERCISE_KEYS = ['keys', 'args', 'files', ...CONTENT_KEYS, 'cycles', 'call', 'arguments', 'expect'];
export const EXERCISE_EXPECTATIONS = [
  'display',
  'displayEnds',
  'exitCode',
  'returns',
  'arguments',
  ...CONTENT_KEYS,
  'files',
  'convention',
  'forbids',
];

const DEFAULT_CYCLES = 1_000_000;
const MAX_CYCLES = 100_000_000;

const bytesIn = (text: string | undefined): Uint8Array | undefined => (text === undefined ? undefined : utf8Of(text));

function numberIn(field: Field | undefined, json: CourseReader): number | undefined {
  const word = json.word(field);
  return word === undefined ? undefined : word | 0;
}

/** Text is passed as the address of a string, and a list as that of its words. */
function readArgument(field: Field, json: CourseReader): Argument {
  const { type } = field.node;
  const words = (): number[] => json.array(field, 'An element').map((item) => numberIn(item, json) ?? 0);
  const bytes =
    type === 'array'
      ? new Uint8Array(Int32Array.from(words()).buffer)
      : type === 'string'
        ? bytesIn(`${json.string(field)}\0`)
        : undefined;
  if (bytes && bytes.length > MAX_ARGUMENT_BYTES)
    json.reject(field, `An argument holds at most ${grouped(MAX_ARGUMENT_BYTES)} bytes.`);
  return bytes ?? numberIn(field, json) ?? 0;
}

/** A file holds a text, or a list of words. */
function readFiles(field: Field | undefined, json: CourseReader): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  for (const [path, content] of json.object(field)) {
    const name = nameInFolder(path);
    const bytes = content.node.type === 'array' ? readArgument(content, json) : bytesIn(json.string(content));
    if (!name) json.reject(content, 'A file\'s path has to lie below the program\'s folder, as "data/input.txt" does.');
    else if (typeof bytes === 'object') files.set(name, bytes);
  }
  return files;
}

/** A check of a task on the plain board. */
export function readExercise(
  fields: Fields,
  expected: Fields,
  initialMemory: Exercise['memory'],
  json: CourseReader,
): Exercise {
  const label = json.text(fields.get('call'));
  for (const field of fields.has('call')
    ? []
    : [fields.get('arguments'), expected.get('returns'), expected.get('arguments')])
    if (field) json.reject(field, `"${field.key}" is about a function, so the check needs "call".`);
  const args = fields.get('args');
  if (args && label !== undefined) json.reject(args, '"args" is for a whole program. A function takes "arguments".');
  const given = json
    .array(fields.get('arguments'), 'An argument')
    .map((field) => ({ field, value: readArgument(field, json) }));
  if (given.length > MAX_ARGUMENTS)
    json.reject(given[MAX_ARGUMENTS].field, `A call has at most ${MAX_ARGUMENTS} arguments.`);
  const argumentsAfter = json.array(expected.get('arguments'), 'An argument').map((field, index) => {
    const value = field.node.type === 'null' ? undefined : readArgument(field, json);
    if (typeof value === 'number' || (value && typeof given.at(index)?.value !== 'object'))
      return json.reject(
        field,
        'Only a text or a list that the call was given can be looked at afterwards. Write null for the others.',
      );
    return value;
  });
  const [ends, convention] = [expected.get('displayEnds'), expected.get('convention')];
  if (ends?.node.value === '') json.reject(ends, 'displayEnds is empty, so it would expect nothing.');
  if (convention && convention.node.value !== true) json.invalid(convention, 'true, or be left out');
  const returns = expected.get('returns');
  if (returns?.node.type === 'null') json.invalid(returns, 'a number, or an object such as { "a0": 1, "a1": 2 }');
  const [contents, contentsAfter] = [fields, expected].map((owner) => contentsIn(owner, json));
  for (const { field } of [...contents, ...contentsAfter].filter((content) => content.label?.includes(':')))
    json.reject(
      field,
      'The plain board has only one program, so write the label without a name and a colon before it.',
    );
  return {
    keys: json.string(fields.get('keys')) ?? '',
    args: json.array(args, 'An argument').map((field) => json.string(field) ?? ''),
    files: readFiles(fields.get('files'), json),
    filesAfter: readFiles(expected.get('files'), json),
    memory: initialMemory,
    contents,
    cycles: Math.floor(json.number(fields.get('cycles'), 1, MAX_CYCLES) ?? DEFAULT_CYCLES),
    call: label === undefined ? undefined : { label, arguments: given.map(({ value }) => value) },
    display: bytesIn(json.string(expected.get('display'))),
    displayEnds: bytesIn(json.string(ends)),
    exitCode: numberIn(expected.get('exitCode'), json),
    returns: json.values(returns),
    argumentsAfter,
    contentsAfter,
    keepsConvention: convention !== undefined,
  };
}
