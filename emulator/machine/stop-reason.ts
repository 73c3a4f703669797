/** The program cannot go on. */
export type Ending = 'halted' | 'no-instruction' | 'memory-limit' | 'exit' | 'fault';

/** At a `breakpoint`, its instruction is next and no interrupt is going to abandon it. While `waiting` for input, no time passes. */
export type StopReason = Ending | 'cycle-limit' | 'breakpoint' | 'requested' | 'suspended' | 'waiting';

export function isEnding(stop: StopReason): stop is Ending {
  return (
    stop === 'halted' || stop === 'no-instruction' || stop === 'memory-limit' || stop === 'exit' || stop === 'fault'
  );
}
