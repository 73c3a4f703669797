import { catalogue } from '../../../base/support/catalogue';

// prettier-ignore
/** What the rules of the virt board say has happened. */
export const KERNEL_SYMPTOMS = {
  'no-handler': 'There is no handler for {trap} here: mtvec is {mtvec}.',
  'unhandled-fault': '{who} causes {trap} here, and the handler never returns from it.',
  'skipped-fetch': '{who} causes {trap} here, and the handler lets it go on where there is still no code.',
  'nested-trap': 'The handler is entered again and again by {trap} here, and never reaches its mret.',
  'trap-storm': 'The handler is re-entered for ever by {trap} here, and no instruction of the program gets done.',
  'key-never-read': 'The external interrupt comes again and again for one and the same key, because nothing reads that key from the UART.',
  'same-ecall': '{who} makes this same ecall again and again, because the handler does not add 4 to mepc.',
  'unaligned-handler': 'mtvec is given {address}, and keeps its old value.',
  'no-pmp-entry': 'This goes to user mode, which can access nothing until a PMP entry allows it. To allow all, write 0xffffffff to pmpaddr0 and 0x1f to pmpcfg0.',
  'resumes-late': 'After {trap} in cycle {cycle}, {who} should go on at {wanted}, but it goes on {bytes} later, and so skips an instruction.',
  'resumes-within': 'After {trap} in cycle {cycle}, {who} should go on at {wanted}, but it goes on at {actual}, in the middle of an instruction.',
  'starts-over': '{who} was left at {wanted} in cycle {cycle}, but it goes on at its start.',
  'resumes-elsewhere': '{who} was left at {wanted} in cycle {cycle}, but it goes on at {actual}.',
  'lost-in-switch': '{who} had {name} = {before} when it was switched out in cycle {cycle}, but it goes on with {name} = {now}.',
  'left-by-ret': 'After {trap} in cycle {cycle}, {who} should go on at {wanted}, but it goes on at {actual}, the address in its ra.',
  'left-to-nothing': 'The handler goes to {actual}, the address in ra, and not to the one in mepc.',
  'stack-overflow': 'The stack of {who} overflows: sp goes {excess} below {stack}, which has {size}.',
  'low-end': '{who} starts with sp = {value}, at the low end of {stack}, so its stack grows into other memory.',
  'shared-stack': 'A new thread starts with sp = {value}, on the stack that {who} is still using.',
  'interrupt-blocked': 'The {interrupt} interrupt is never taken, because {complaint}.',
  'spins-masked': '{who} waits here for {name} to change. Interrupts are off, so no other code can run and change it.',
  'waits-for-itself': '{who} waits here for the lock {lock}, which it holds itself, so nobody can release it.',
  'waits-in-handler': 'The handler waits here for the lock {lock}. The code that it has interrupted holds that lock, and cannot run to release it.',
  'waits-in-ring': '{who} waits here for the lock {lock}. {holder} holds it, and waits for a lock too.',
} as const;

const speak = catalogue(KERNEL_SYMPTOMS);

export const kernelSymptom = ((key, ...fillings) => speak(key, ...fillings).text) as <
  Key extends keyof typeof KERNEL_SYMPTOMS,
>(
  ...words: Parameters<typeof speak<Key>>
) => string;
