import { addressesOf } from '../../toolchain/assembler/program';
import type { Project } from '../../toolchain/project/load-project';

/** The addresses of `name` in every user program, of `program:name` in that one, and of `os:name` in the kernel. */
export function labelAddresses(label: string, { programs: [os, ...users] }: Project): number[] {
  const [, owner, name] = /^(?:(.*):)?(.*)$/s.exec(label) as unknown as [string, string | undefined, string];
  const programs = owner === 'os' ? [os] : users.filter((program) => owner === undefined || program.name === owner);
  return addressesOf(name, programs).map((address) => address | 0);
}
