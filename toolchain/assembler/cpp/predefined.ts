import type { Isa } from '../../../base/isa/isa';

// The values are those of GCC 12.2 with -mabi=ilp32.

const COMMON = `
  __ASSEMBLER__ 1, __ELF__ 1, __STDC__ 1, __STDC_HOSTED__ 1, __VERSION__ "12.2.0",
  __GNUC__ 12, __GNUC_MINOR__ 2, __GNUC_PATCHLEVEL__ 0, __USER_LABEL_PREFIX__, __REGISTER_PREFIX__,
  __ORDER_LITTLE_ENDIAN__ 1234, __ORDER_BIG_ENDIAN__ 4321, __ORDER_PDP_ENDIAN__ 3412,
  __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__, __BIGGEST_ALIGNMENT__ 16, __CHAR_BIT__ 8, __CHAR_UNSIGNED__ 1,
  __SIZEOF_SHORT__ 2, __SIZEOF_INT__ 4, __SIZEOF_LONG__ 4, __SIZEOF_LONG_LONG__ 8, __SIZEOF_POINTER__ 4,
  __SIZEOF_SIZE_T__ 4, __SIZEOF_PTRDIFF_T__ 4, __SIZEOF_WCHAR_T__ 4, __SIZEOF_WINT_T__ 4,
  __SIZEOF_FLOAT__ 4, __SIZEOF_DOUBLE__ 8, __SIZEOF_LONG_DOUBLE__ 16,
  __riscv 1, __riscv_xlen 32, __riscv_arch_test 1, __riscv_cmodel_medlow 1, __riscv_float_abi_soft 1,
  __riscv_i 2001000, __riscv_m 2000000, __riscv_mul 1, __riscv_div 1, __riscv_muldiv 1`;

const STANDARD = '__riscv_a 2001000, __riscv_atomic 1, __riscv_c 2000000, __riscv_compressed 1, __riscv_zicsr 2000000';

/** Each as it would stand after `#define`. */
export const predefinedFor = ({ isStandard }: Isa): string[] =>
  (isStandard ? `${COMMON}, ${STANDARD}` : COMMON).trim().split(/,\s+/);

/** GCC's hundreds of further macros, which describe the language C and are not defined here. */
export const ONLY_IN_GCC =
  /^__(?:(?:FLT|L?DBL|DEC|ATOMIC_|GCC_|GNUC_|GXX_|FINITE_|FLOAT_|NO_INLINE|PRAGMA_|DATE__|TIME)\w*|\w+_(?:MAX__|MIN__|TYPE__|WIDTH__|C))$/;
