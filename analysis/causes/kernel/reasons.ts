import { catalogue } from '../../../base/support/catalogue';

// prettier-ignore
/** What is said about the line that is named in a kernel on the virt board. */
export const KERNEL_REASONS = {
  // Values
  'register-never-set': 'This line uses {name}, but {name} is never set before it, and so is still 0.',
  'gp-never-set': "The linker has made an address in this line relative to gp, but gp is never set. The start-up code has to load __global_pointer$ into gp, with '.option norelax' around that line.",
  'gp-not-handed-on': 'The linker has made an address in this line relative to gp, but this thread has got gp from {slot}, which is never set.',
  'slot-never-set': 'This line loads {name} from {slot}, but {slot} is never set, and so is still 0.',
  'variable-never-set': 'This line reads {slot}, which is never set before it, and so is still {value}.',
  'makes-null': 'The 0 comes from this line, and nothing on this way tests for it.',
  'makes-bad-value': 'The value {value} is made in this line, and it is not {wanted}.',
  'comes-from': 'The value {value} comes from this line, and it is not {wanted}.',
  'overwrites-return-address': 'This line overwrites {slot}, where {function} has saved its return address.',
  'returns-to-nothing': '{function} returns here, but nothing has called it, and its ra is {value}. The first function of a task must not return, or the kernel has to give it an ra that ends the task.',
  'uses-value': 'This line uses the value.',
  'is-reached-from': 'The instruction itself is in this line.',
  'needs-machine-mode': 'This line needs machine mode, but the thread runs in user mode. It has to ask the kernel with an ecall.',
  'enters-user-mode': 'This mret has entered user mode, as mstatus.MPP told it to.',
  'mtvec-never-set': 'This line causes the trap or lets it in, but mtvec is never set before it.',
  'unaligned-handler': '{handler} is at {address}, which is not a multiple of 4. The two lowest bits of mtvec are a mode, so this write is ignored, as in QEMU.',
  'align-here': "Put '.balign 4' before this handler, or give a C function __attribute__((aligned(4))).",

  // Registers and the place to go on at
  'thread-never-saved': '{name} is never saved: nothing on this way stores it before another thread runs.',
  'thread-never-restored': '{name} is saved in {slot}, but it is never restored: nothing on this way loads it from there.',
  'overwrites-saved': 'This line overwrites {slot}, where {name} of {who} is saved.',
  'moves-mepc': 'This line moves the return address by {bytes} bytes, but the instruction that trapped has {size}.',
  'returns-by-ret': "This line leaves the handler with 'ret', which goes to the address in ra and leaves interrupts off. A handler ends with 'mret'.",
  'lacks-attribute': '{function} is an ordinary function, so it ends with \'ret\' and not with \'mret\'. Give it __attribute__((interrupt("machine"))), or call it from a handler in assembly.',

  // Stacks
  'outgrows-stack': 'Here {function} takes {frame} of the stack, and only {left} are left.',
  'recurses': 'Here {function} has called itself {depth} times, and the stack has no room for one more call.',
  'calls-deeper': 'This is the call that needs the room.',
  'large-local': '{name} alone takes {size}.',
  'declares-stack': 'The stack gets its size here.',
  'low-end': 'This line makes sp point at the low end of {stack}. A stack grows downward, so sp has to start at its high end, {top}.',
  'hands-stack-over': 'The address comes from this line.',
  'same-stack': 'This line gives the new thread its sp, {value}. Each thread needs a stack of its own.',

  // Interrupts
  'never-opened': 'This is the last line that prepares the interrupt, but nothing ever sets {gate}.',
  'not-opened-here': 'This line writes {register}, but it does not set {gate}, and nothing else ever does.',
  'closed-by-write': 'This line writes all of {register}, and so clears {gate}, which was set. Nothing sets it again.',
  'closed-for-good': 'This line clears {gate}, and nothing sets it again afterwards.',
  'closed-by-mret': 'This mret copies mstatus.MPIE into mstatus.MIE, and MPIE is 0. So the thread runs with interrupts off.',
  'starts-by-ret': "This line starts a thread with 'ret'. The kernel has set mstatus.MPIE, but only 'mret' copies that into mstatus.MIE.",
  'sets-mstatus': 'This is the last line that has written mstatus.',
  'closed-by-trap': 'In this line the handler goes to another thread without an mret. A trap clears mstatus.MIE, and nothing sets it again.',
  'stays-in-handler': 'The handler for {trap} has got here and never reaches its mret. A trap clears mstatus.MIE until then.',
  'never-completed': 'This line claims the interrupt at the PLIC, but the claim is never completed: nothing writes {source} back to the claim register.',
  'priority-too-low': 'The PLIC passes an interrupt on only if its priority is above the threshold. After this line the priority is {priority} and the threshold is {threshold}.',
  'sets-other-level': 'The other of the two numbers is set here.',
  'device-not-served': 'Nothing on this way through the handler {remedy}.',
  'timer-set-to-past': 'This line sets mtimecmp to {compare}, but mtime is {time} already.',

  // Waiting
  'takes-lock': 'This line has taken {lock}, and nothing has released it since.',
  'takes-lock-again': 'This line takes it again.',
} as const;

export const kernelReason = catalogue(KERNEL_REASONS);
