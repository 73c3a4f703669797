/** What is said, with the name of its entry in a catalogue. Logic looks at `key`, and never at `text`. */
export interface Sentence<Key extends string = string> {
  readonly key: Key;
  readonly text: string;
}

type Blanks<Template> = Template extends `${string}{${infer Name}}${infer Rest}` ? Name | Blanks<Rest> : never;
type Fillings<Template> = [Blanks<Template>] extends [never] ? [] : [Record<Blanks<Template>, string | number>];

type Speaker<Entries> = <Key extends keyof Entries & string>(
  key: Key,
  ...fillings: Fillings<Entries[Key]>
) => Sentence<Key>;

/** An entry is one or more whole sentences. A `{blank}` takes a name or a number, and never a part of a sentence. */
export function catalogue<const Entries extends Record<string, string>>(entries: Entries): Speaker<Entries> {
  return (key, ...[fillings]) => ({
    key,
    text: entries[key].replace(/\{(\w+)\}/g, (_, name: string) => String((fillings as Record<string, unknown>)[name])),
  });
}
