import { catalogue } from '../../base/support/catalogue';

// prettier-ignore
/** What a check expects, and what has happened instead. */
export const SHORTFALLS = {
  'blocked': "This is not judged until the check '{check}' passes.",

  // The run as a whole
  'no-user-mode': 'The user program should run in user mode, but no mret ever entered that mode.',
  'no-instruction': 'The machine should go on, but it came to {address}, where there is no instruction.',
  'wild-stores': 'The user program should make progress, but the kernel wrote all over memory.',
  'endless-traps': 'The user program should make progress, but the handler was entered again and again.',
  'end-not-reached': 'The user program should reach its end, but after {cycles} it was still running.',
  'halted-early': 'The user program should reach its end, but the kernel halted after {cycles}.',
  'still-in-kernel': 'The user program should reach its end, but after {cycles} the kernel was still at work.',
  'no-trap': 'The handler should be entered, but no trap ever came.',
  'no-return': 'The handler should return to the program, but it never did.',
  'slow-handler': 'The handler should return without waiting for a device, but it kept the program out for {cycles}.',
  'stray-store': 'The kernel may write only to {from}-{to}, but it stored to {address}.',
  'not-over': 'The run should end, but it goes on.',
  'no-halt': 'The kernel should end in a jump to itself, but after {cycles} the machine was still at work.',
  'resets': 'The machine should be reset {wanted}, but that happened {actual}.',

  // The display
  'wrong-text': 'The display should show {wanted}, but it showed {actual}.',
  'unwanted-text': 'The display should show nothing, but it showed {actual}.',
  'no-text': 'The display should show {wanted}, but it showed nothing.',
  'zero-byte': 'The display should show {wanted}, but it showed {actual}. Each \\x00 in that is a zero byte.',
  'text-dropped': 'The display should show {wanted}, but it showed {actual}, because {character} was stored while it was busy.',
  'wrong-end': 'The text on the display should end with {wanted}, but it ended with {actual}.',
  'out-of-order': 'The display should show some of the keys {wanted}, in that order, but it showed {actual}.',
  'nothing-shown': 'The display should show characters, but it showed nothing.',
  'dropped': 'The kernel should store to the display only while that is ready, but it stored {character} while the display was busy.',
  'last-key-lost': 'The last of the keys {wanted} comes after a pause, so it should be shown. But the display showed {actual}.',
  'too-few-keys': 'At least {least} of the keys {wanted} should be shown, but the display showed {actual}.',
  'wrong-pixel': 'Pixel {place} should be {wanted}, but it was {actual}.',
  'wrong-pixels': 'Pixel {place} should be {wanted}, but it was {actual}. In all, {pixels} pixels are wrong.',

  // Registers, results and memory
  'wrong-start': 'The user program should start at its first instruction, but user mode began at {address}.',
  'wrong-resume': 'After {trap} in cycle {cycle}, the program should go on at {wanted}, but it went on at {actual}.',
  'lost-register': 'After {trap} in cycle {cycle}, the program should still have {wanted} in {name}, but it had {actual}.',
  'lost-registers': 'After {trap} in cycle {cycle}, the program should have its registers back, but {names} had changed.',
  'wrong-value': 'At {label}, {name} should be {wanted}, but it was {actual}.',
  'wrong-result': "The program's {nth} system call should give {wanted} in {name}, but it gave {actual}.",
  'call-not-made': 'The program should get to its {nth} system call, but it never did.',
  'call-not-returned': "The program's {nth} system call should return, but it never did.",
  'wrong-word': 'In the end, the word at {address} should be {wanted}, but it was {actual}.',

  // Labels
  'overtaken': 'The run should reach {label} first, but {other} came before it.',
  'no-label': 'The run should reach {label}, but there is no such label.',
  'not-reached': 'The run should reach {label}, but after {cycles} it had not.',
  'went-there': "The check's program goes to {label} only if the kernel has done something wrong, and it went there.",

  // Turns
  'no-timer': 'The timer should interrupt the programs again and again, but it never did.',
  'few-turns': 'The timer should interrupt the programs again and again, but in {cycles} it did so only {times}.',
  'turn-length': 'A turn should take {least} to {most} cycles, with or without the switch. But a program ran for {running}, and {period} cycles passed from one interrupt to the next.',
  'empty-turn': 'Each program should make progress in its turn, but the timer interrupted one before its first instruction.',
  'wrong-first': '{wanted} should run first, but {actual} did.',
  'wrong-next': 'After {before}, {wanted} should run, but {actual} did.',
  'surplus-turn': 'After {before}, no other program should run, but {actual} did.',
  'no-next': 'After {before}, {wanted} should run, but it never did.',
  'no-user-program': 'A user program should run, but user mode began at {address}.',
  'two-turns': 'The two programs should alternate, but {name} got two turns in a row.',
  'switching-stops': 'The programs should go on taking turns, but the switching stopped.',

  // The tasks of 2024
  'not-polling': 'The kernel should only poll the devices, but the {trap} was taken.',
  'no-key-interrupt': 'Keys should interrupt the user program, but no external interrupt was taken in user mode.',
  'little-time': 'The user program should run between the interrupts, but it got only {running} of {cycles}.',
  'exception-not-reached': 'The program should cause an exception, but it never got that far.',
  'getpid-stuck': 'getpid should return, but the program never got past it.',
  'first-id': 'getpid should give the first process the id 1 both times, but it gave {first} and {second}.',
  'clone-not-reached': 'The program should call clone, but it never got that far.',
  'clone-stuck': 'clone should return, but it never did.',
  'parent-stuck': 'The first process should get through its calls, but it did not.',
  'no-child': 'After clone, the child should run too, with 0 in a0. But no child ever ran.',
  'process-count': 'One clone should leave two processes, but there were {processes}.',
  'child-result': 'clone should give 0 to the child, but it gave {actual}.',
  'child-id': 'The child should have an id of its own, but getpid gave it {actual}.',
  'parent-result': "clone should give the parent the child's id, which is {wanted}, but it gave {actual}.",
  'child-first': 'The parent should go on first after clone, but the first process to run had 0 in a0, like a child.',
  'ids': 'The ids should all differ and start at 1, but the processes had {ids}.',
  'ids-differ': 'The children should have the ids that clone gave ({wanted}), but getpid gave them {actual}.',
  'limit': 'There should be eight processes in all, and after that clone should give -1. But clone gave {results}.',
  'chain': 'If each clone clones once more, there should be eight generations. But the processes had the generation numbers {generations}.',
  'unfair': 'Each of four processes should get one turn in every round, but one got its next turn while another was still waiting.',
  'starves': 'A process should get its turns while another makes system calls. But it got {turns}, and the caller ran {times}.',
} as const;

export const shortfall = catalogue(SHORTFALLS);
