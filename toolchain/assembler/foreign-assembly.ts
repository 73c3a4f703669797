import { SourceText } from '../../base/text/source-text';
import { assemble } from './assemble';

const SAMPLE_CHARACTERS = 20_000;
/** Fewer may be a beginner's first mistakes. */
const LEAST_INSTRUCTIONS = 4;

/** Other processors' assembly has the same file extensions, and shares a few instructions, such as `ret` and `call`. */
export function isForeignAssembly(text: string): boolean {
  const { code } = assemble(new SourceText('', text.slice(0, SAMPLE_CHARACTERS)), { address: 0, predefined: [] });
  const instructions = code.filter(({ head }) => !head.text.startsWith('.'));
  return (
    instructions.length >= LEAST_INSTRUCTIONS &&
    2 * instructions.filter(({ form }) => form).length < instructions.length
  );
}
