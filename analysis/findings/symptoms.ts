import { catalogue } from '../../base/support/catalogue';
import type { FindingCode } from './finding';

// prettier-ignore
/** What the rules of the course board say has happened. */
export const SYMPTOMS = {
  'lost-register': '{who} had {name} = {before} at {trap} in cycle {cycle}, but it goes on with {name} = {now}.',
  'lost-registers': '{who} goes on with other values in {names} than it had at {trap} in cycle {cycle}.',
  'wrong-resume': 'After {trap} in cycle {cycle}, {who} should go on at {wanted}, but it goes on at {actual}.',
  'kernel-code-in-user-mode': "The mret should go to a user program, but it goes to the kernel's own code at {place}, in user mode.",
  'unsaved-address': 'The mret goes to {place}, in the middle of {who}, but no trap has left a program there.',
  'nested-trap': 'The handler is entered again and again by {trap}, and never reaches its mret.',
  'trap-storm': 'The handler is re-entered for ever by {trap} at {place}, and no instruction of the program gets done.',
  'trap-to-boot': 'The machine should go to the handler at {trap}, but mtvec is 0, so the boot code runs again.',
  'trap-to-nothing': 'The machine should go to the handler at {trap}, but mtvec is 0, where there is no instruction.',
  'handler-left-by-jump': 'The handler for {trap} jumps to {place}, and the machine is still in machine mode.',
  'user-stack': "The handler stores to {address}, because the program's sp is {sp} at {trap}.",
  'program-failed': '{who} has found something wrong, and ends at its label {label}.',
  'dropped-character': 'The display drops {character}, because it is busy for {wait}.',
  'overwritten-key': 'The key {key} is lost, because the next one has come before keyboard_data was read.',
  'endless-wait': 'The kernel waits in a loop that can never end, whatever the devices do.',
  'ready-port-store': '{name} has been overwritten, so it no longer tells whether the device is ready.',
} as const;

const speak = catalogue(SYMPTOMS);

export const symptom = ((key, ...fillings) => speak(key, ...fillings).text) as <Key extends keyof typeof SYMPTOMS>(
  ...words: Parameters<typeof speak<Key>>
) => string;

// prettier-ignore
/** The rule behind a finding, where its message does not say it. */
export const HINTS: Partial<Record<FindingCode, string>> = {
  'lost-register': 'A program must not notice a trap. It needs every register back as it was, except for the result of a call.',
  'wrong-resume': 'After an interrupt, a program goes on at the interrupted instruction. After an ecall, it goes on at the next one.',
  'trap-storm': 'A trap comes again at once if its reason is still there at the mret.',
  'user-stack': 'The kernel cannot trust sp. It needs memory of its own for what it saves.',
  'dropped-character': 'The display takes a character only while its ready bit is 1.',
  'missing-return': "Every way through a function has to end in 'ret'. To go somewhere and not come back, use 'j'.",
  'small-buffer': "Give the service the address of a buffer that is as large as the size you name. '.space' reserves one.",
};
