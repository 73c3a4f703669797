import { catalogue } from '../../base/support/catalogue';

// prettier-ignore
/** What is said of a program on the plain board. */
export const PROGRAM_NOTES = {
  'ran-off-end': '{name} has run off the end of the code without returning, so the program ends here.',
  'no-return-follows': "After this line the code ends, and no 'ret' leads back to the caller of {name}.",
  'jump-to-end': "This leads to the end of the code, where no 'ret' leads back to the caller of {name}.",
  'call-waits': 'This calls {name}, and the run never comes back from that call.',
  'copy-of-nothing': 'This reads {name}, which is a copy of the argument {argument}. Nothing has written {argument}, so the caller has not given that argument.',
  'read-over-text': "The service '{service}' may write up to {size} over the text {name}, which has only {room}.",
  'read-over-next': "The service '{service}' may write up to {size}, but {name} has only {room} from this address on. A long input overwrites {next}.",
  'load-of-bytes': "{name} holds single bytes. To load one of them, use 'lb' or 'lbu'.",
  'load-of-text': "{name} holds text, which has one byte for each character. To load one, use 'lb' or 'lbu'.",
  'store-of-bytes': "{name} holds single bytes. To store one of them, use 'sb'.",
  'store-of-text': "{name} holds text, which has one byte for each character. To store one, use 'sb'.",
  'load-of-halves': "{name} holds numbers of 2 bytes. To load one of them, use 'lh' or 'lhu'.",
  'store-of-halves': "{name} holds numbers of 2 bytes. To store one of them, use 'sh'.",
  'unaligned-label': "The label {name} is not aligned: put '.align {power}' before it.",
  'offset-in-bytes': 'An offset counts bytes, so the next element is {size} bytes further.',
  'no-arguments': 'The program takes the addresses of its arguments from a1, but it has been given none. Set "args" in the launch, or put them after --, as in: rvlab run main.s -- input.txt',
  'unseen-picture': 'The program seems to draw for the Bitmap Display of RARS, which is switched off. Give its sizes and the base {base} under "bitmap" in the launch, or use an option such as --bitmap 512x256/8@{base}.',
} as const;

export const programNote = catalogue(PROGRAM_NOTES);
