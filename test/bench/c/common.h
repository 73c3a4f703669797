// What the workloads share. Each `main` gives 0 if its result is right. They use no library.
#include <stddef.h>
#include <stdint.h>

#define APART __attribute__((noinline))

static uint32_t seed = 2463534242u;

static inline uint32_t random_word(void) {
  seed ^= seed << 13;
  seed ^= seed >> 17;
  return seed ^= seed << 5;
}

static inline uint32_t mix(uint32_t sum, uint32_t value) {
  return (sum ^ value) * 16777619u + (sum >> 23);
}

// The compiler calls these by itself.
__attribute__((optimize("no-tree-loop-distribute-patterns"))) void *memset(void *to, int byte, size_t count) {
  for (char *at = to; count--;) *at++ = byte;
  return to;
}

__attribute__((optimize("no-tree-loop-distribute-patterns"))) void *memcpy(void *to, const void *from, size_t count) {
  for (size_t index = 0; index < count; index++) ((char *)to)[index] = ((const char *)from)[index];
  return to;
}
