import type { CheckSet } from '../checks/check';
import { CLONING } from './cloning';
import { INTERRUPTS } from './interrupts';
import { POLLING } from './polling';
import { PROCESSSWITCH } from './processswitch';
import { SYSTEMCALLS } from './systemcalls';

/** The checks that are written in code. A course names one as `id/name`. */
export const BUILT_IN_CHECKS: readonly CheckSet[] = [SYSTEMCALLS, POLLING, INTERRUPTS, PROCESSSWITCH, CLONING];
