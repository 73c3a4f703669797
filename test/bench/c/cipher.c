// A Feistel cipher with tables and unrolled rounds, which has to undo itself, and powers modulo a 64-bit prime.
#include "common.h"

#define WORDS 4096
static uint32_t boxes[4][256], keys[16], message[WORDS], copy[WORDS];

#define SCRAMBLE(x) (((boxes[0][(x) >> 24] + boxes[1][(x) >> 16 & 255]) ^ boxes[2][(x) >> 8 & 255]) + boxes[3][(x) & 255])
#define PAIR(n) right ^= SCRAMBLE(left ^ key[(n) * step]), left ^= SCRAMBLE(right ^ key[((n) + 1) * step]);

APART static void transform(uint32_t *block, const uint32_t *key, int step) {
  uint32_t left = block[0], right = block[1];
  PAIR(0) PAIR(2) PAIR(4) PAIR(6) PAIR(8) PAIR(10) PAIR(12) PAIR(14)
  block[0] = right, block[1] = left;
}

#define PRIME 0x1fffffffffffffffull

APART static uint64_t times(uint64_t a, uint64_t b) {
  uint64_t low = (uint64_t)(uint32_t)a * (uint32_t)b, high = (a >> 32) * (b >> 32);
  uint64_t middle = (a >> 32) * (uint32_t)b + (b >> 32) * (uint32_t)a;
  uint64_t sum = (low & PRIME) + (low >> 61) + (high << 3) + (middle >> 29) + (middle << 35 >> 3);
  sum = (sum & PRIME) + (sum >> 61);
  return sum >= PRIME ? sum - PRIME : sum;
}

static uint64_t power(uint64_t base, uint64_t exponent) {
  uint64_t result = 1;
  for (; exponent; exponent >>= 1, base = times(base, base))
    if (exponent & 1) result = times(result, base);
  return result;
}

int main(void) {
  for (int index = 0; index < 1024; index++) boxes[index >> 8][index & 255] = random_word();
  for (int round = 0; round < 200; round++) {
    for (int index = 0; index < 16; index++) keys[index] = random_word();
    for (int index = 0; index < WORDS; index++) copy[index] = message[index] = random_word();
    for (int index = 0; index < WORDS; index += 2) transform(message + index, keys, 1);
    if (message[0] == copy[0]) return 1;
    for (int index = 0; index < WORDS; index += 2) transform(message + index, keys + 15, -1);
    for (int index = 0; index < WORDS; index++)
      if (message[index] != copy[index]) return 1;
    for (int index = 0; index < 60; index++)
      if (power(copy[index], PRIME - 1) != 1) return 1;
  }
  return 0;
}
