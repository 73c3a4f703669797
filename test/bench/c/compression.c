// Packs text by matches in a window and by codes of varying length, and unpacks it again.
#include "common.h"

#define SIZE 40000
static uint8_t text[SIZE + 300], packed[2 * SIZE], unpacked[SIZE + 300];
static uint16_t latest[1024], earlier[SIZE];

struct bits { uint8_t *at; uint32_t held; int count; };

APART static void put(struct bits *bits, uint32_t value, int count) {
  bits->held |= value << bits->count;
  for (bits->count += count; bits->count >= 8; bits->count -= 8) *bits->at++ = bits->held, bits->held >>= 8;
}

APART static uint32_t get(struct bits *bits, int count) {
  for (; bits->count < count; bits->count += 8) bits->held |= (uint32_t)*bits->at++ << bits->count;
  uint32_t value = bits->held & ((1u << count) - 1);
  bits->held >>= count, bits->count -= count;
  return value;
}

static void put_number(struct bits *bits, uint32_t number) {
  int width = 0;
  while (number >> (width + 1)) width++;
  put(bits, 1u << width, width + 1), put(bits, number ^ 1u << width, width);
}

static uint32_t get_number(struct bits *bits) {
  int width = 0;
  while (!get(bits, 1)) width++;
  return 1u << width | get(bits, width);
}

APART static void pack(void) {
  struct bits bits = {packed};
  memset(latest, 0, sizeof latest);
  for (int at = 0, length; at < SIZE; at += length) {
    int hash = (text[at] * 97 + text[at + 1] * 13 + text[at + 2]) & 1023, from = 0;
    length = 1;
    for (int other = latest[hash], tries = 12; other && tries--; other = earlier[other]) {
      int same = 0;
      while (same < 200 && text[other + same] == text[at + same]) same++;
      if (same > length) length = same, from = other;
    }
    earlier[at] = latest[hash], latest[hash] = at;
    put_number(&bits, length);
    if (length > 1) put_number(&bits, at - from);
    else put(&bits, text[at], 8);
  }
  put(&bits, 0, 8);
}

APART static void unpack(void) {
  struct bits bits = {packed};
  for (uint8_t *at = unpacked; at < unpacked + SIZE;) {
    uint32_t length = get_number(&bits);
    if (length == 1) *at++ = get(&bits, 8);
    else for (const uint8_t *from = at - get_number(&bits); length--;) *at++ = *from++;
  }
}

int main(void) {
  for (int round = 0; round < 100; round++) {
    for (int at = 0; at < SIZE; text[at++] = ' ')
      for (uint32_t word = (random_word() % 300 + 1) * 2654435761u; word > 15; word >>= 4) text[at++] = "etaoinshrdlucmfw"[word & 15];
    pack(), unpack();
    for (int at = 0; at < SIZE; at++)
      if (unpacked[at] != text[at]) return 1;
  }
  return 0;
}
