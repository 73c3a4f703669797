import type { Node } from 'jsonc-parser';
import { hex } from '../../base/isa/numbers';
import { didYouMean, listed, nearestName, quoted } from '../../base/support/wording';
import { ProblemList, replaceWith } from '../../base/text/problems';
import { explainTypography, plainText } from '../../base/text/typography';
import { parseJson, spanOf } from './json-syntax';

/** A value in a config, with the key that messages call it by. */
export interface Field {
  readonly key: string;
  readonly keyNode: Node;
  readonly node: Node;
}

const MAX_LIST_ITEMS = 256;

/** Typed access to a JSON document. Each method reports a wrong value and then gives nothing. */
export class JsonReader {
  constructor(public problems: ProblemList) {}

  /** After a syntax error nothing more is reported, since it would follow from that one. What can be read still counts. */
  root(): Field | undefined {
    const { root: node, isBroken } = parseJson(this.problems);
    if (isBroken) this.problems = new ProblemList(this.problems.source);
    return node && { key: 'A config', keyNode: node, node };
  }

  invalid({ key, node }: Field, expectation: string): undefined {
    const written = this.problems.source.slice(spanOf(node));
    const pasted = node.type === 'string' ? explainTypography(written) : undefined;
    const message = `${key} must be ${expectation}, not ${quoted(written.replace(/\s+/g, ' '))}.`;
    if (pasted === undefined) this.problems.add('config-invalid-value', spanOf(node), message);
    else
      this.problems.add(
        'config-invalid-value',
        spanOf(node),
        `${message} ${pasted}`,
        replaceWith(spanOf(node), `"${plainText(written).replaceAll('"', '')}"`),
      );
    return undefined;
  }

  /** With `knownKeys`, any other key gets a warning. */
  object(field: Field | undefined, knownKeys?: readonly string[]): Map<string, Field> {
    const fields = new Map<string, Field>();
    if (field && field.node.type !== 'object') this.invalid(field, 'an object in { }');
    if (field?.node.type !== 'object') return fields;
    for (const property of field.node.children ?? []) {
      if (property.children?.length !== 2) continue;
      const [keyNode, node] = property.children;
      const key = keyNode.value as string;
      const earlier = fields.get(key);
      if (earlier) {
        this.problems.add(
          'config-ignored-key',
          spanOf(earlier.keyNode),
          `${quoted(key)} is given again below, and the last one counts.`,
        );
      }
      fields.set(key, { key, keyNode, node });
      if (!knownKeys || knownKeys.includes(key)) continue;
      const nearest = nearestName(key, knownKeys, Math.max(2, key.length / 2));
      const fix = nearest === undefined ? undefined : replaceWith(spanOf(keyNode), `"${nearest}"`);
      const hint = didYouMean(nearest) || ` The known keys are ${listed(knownKeys, 'and')}.`;
      this.problems.add('config-unknown-key', spanOf(keyNode), `Unknown key ${quoted(key)}.${hint}`, fix);
    }
    return fields;
  }

  array(field: Field | undefined, itemName: string): Field[] {
    if (!field) return [];
    if (field.node.type !== 'array') return this.invalid(field, 'a list in [ ]') ?? [];
    const items = field.node.children ?? [];
    if (items.length > MAX_LIST_ITEMS) return this.invalid(field, `a list of at most ${MAX_LIST_ITEMS}`) ?? [];
    return items.map((node) => ({ key: itemName, keyNode: node, node }));
  }

  required(fields: ReadonlyMap<string, Field>, key: string, owner: Field): Field | undefined {
    const field = fields.get(key);
    if (!field && owner.node.type === 'object') {
      this.problems.add(
        'config-missing-key',
        spanOf({ offset: owner.node.offset, length: 1 }),
        `${owner.key} needs the key "${key}".`,
      );
    }
    return field;
  }

  text(field: Field | undefined): string | undefined {
    if (!field) return undefined;
    const value: unknown = field.node.value;
    return typeof value === 'string' && value.trim() !== ''
      ? value.trim()
      : this.invalid(field, 'text in double quotes');
  }

  /** A single backslash is taken as the separator that was meant, also where it happens to make an escape such as `\t`. */
  path(field: Field | undefined): string | undefined {
    const written = field?.node.type === 'string' ? this.problems.source.slice(spanOf(field.node)) : '';
    const isStray = /\\/.test(written.replace(/\\([\\/"]|u[\da-fA-F]{4})/g, ''));
    if (!field || !isStray) return this.text(field);
    const path = written.slice(1, -1).replace(/\\[\\/]?/g, '/');
    this.problems.add(
      'config-backslash',
      spanOf(field.node),
      "In JSON a single backslash starts an escape, so the course's tools cannot read this path. Write it with '/'.",
      replaceWith(spanOf(field.node), `"${path}"`),
    );
    return path.trim();
  }

  boolean(field: Field | undefined): boolean | undefined {
    if (!field) return undefined;
    return field.node.type === 'boolean' ? (field.node.value as boolean) : this.invalid(field, 'true or false');
  }

  choice(field: Field | undefined, choices: readonly string[]): string | undefined {
    if (!field) return undefined;
    const value = String(field.node.value);
    return choices.includes(value) ? value : this.invalid(field, listed(choices, 'or'));
  }

  cycles(field: Field | undefined): number | undefined {
    return this.integer(field, 0, 'a whole number of cycles, such as "3"');
  }

  word(field: Field | undefined): number | undefined {
    return this.hexadecimal(field, -(2 ** 31), 'a 32-bit word, such as "0x00216948"');
  }

  address(field: Field | undefined, alignment: 1 | 4): number | undefined {
    const value = this.hexadecimal(field, 0, 'a 32-bit address, such as "0x4000000"');
    return field && value !== undefined && value % alignment !== 0 ? this.invalid(field, 'a multiple of 4') : value;
  }

  private hexadecimal(field: Field | undefined, minimum: number, expectation: string): number | undefined {
    const value = this.integer(field, minimum, expectation);
    if (!field || value === undefined) return undefined;
    if (field.node.type === 'string' && value > 9 && !/x/i.test(field.node.value as string)) {
      const message = `Without 0x this is read as the decimal number ${value}, which is ${hex(value)}.`;
      this.problems.add(
        'config-decimal-string',
        spanOf(field.node),
        message,
        replaceWith(spanOf(field.node), `"${hex(value)}"`),
      );
    }
    return value >>> 0;
  }

  private integer(field: Field | undefined, minimum: number, expectation: string): number | undefined {
    if (!field) return undefined;
    const raw: unknown = field.node.value;
    const isNumeric = typeof raw === 'number' || (typeof raw === 'string' && /^\s*(-?\d+|0x[\da-f]+)\s*$/i.test(raw));
    const value = isNumeric ? Number(raw) : NaN;
    return Number.isInteger(value) && value >= minimum && value < 2 ** 32 ? value : this.invalid(field, expectation);
  }
}
