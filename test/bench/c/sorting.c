// Quicksort and heapsort for elements of any size, through comparison functions.
#include "common.h"

#define COUNT 6000
struct record { uint32_t key; char name[8]; };
typedef int (*comparison)(const void *, const void *);

static struct record records[COUNT];

static int by_key(const void *a, const void *b) {
  uint32_t left = ((const struct record *)a)->key, right = ((const struct record *)b)->key;
  return (left > right) - (left < right);
}

static int by_name(const void *a, const void *b) {
  const char *left = ((const struct record *)a)->name, *right = ((const struct record *)b)->name;
  while (*left && *left == *right) left++, right++;
  return *left - *right;
}

comparison comparisons[] = {by_key, by_name};

APART static void swap(char *a, char *b, size_t size) {
  for (uint32_t *left = (uint32_t *)a, *right = (uint32_t *)b, kept; size; size -= 4) kept = *left, *left++ = *right, *right++ = kept;
}

APART void quicksort(char *base, size_t count, size_t size, comparison compare) {
  while (count > 1) {
    size_t below = 0;
    swap(base, base + count / 2 * size, size);
    for (size_t index = 1; index < count; index++)
      if (compare(base + index * size, base) < 0) swap(base + ++below * size, base + index * size, size);
    swap(base, base + below * size, size);
    quicksort(base, below, size, compare);
    base += (below + 1) * size, count -= below + 1;
  }
}

APART static void sift(char *base, size_t at, size_t count, size_t size, comparison compare) {
  for (size_t child; (child = 2 * at + 1) < count; at = child) {
    if (child + 1 < count && compare(base + child * size, base + (child + 1) * size) < 0) child++;
    if (compare(base + at * size, base + child * size) >= 0) return;
    swap(base + at * size, base + child * size, size);
  }
}

APART void heapsort(char *base, size_t count, size_t size, comparison compare) {
  for (size_t at = count / 2; at--;) sift(base, at, count, size, compare);
  while (--count) swap(base, base + count * size, size), sift(base, 0, count, size, compare);
}

int main(void) {
  for (int round = 0; round < 72; round++) {
    uint32_t total = 0;
    for (struct record *record = records; record < records + COUNT; record++) {
      total += record->key = random_word();
      for (int letter = 0; letter < 7; letter++) record->name[letter] = 'a' + (record->key >> 3 * letter & 7);
    }
    comparison compare = comparisons[round & 1];
    (round & 2 ? heapsort : quicksort)((char *)records, COUNT, sizeof *records, compare);
    for (int index = 0; index < COUNT; total -= records[index++].key)
      if (index > 0 && compare(&records[index - 1], &records[index]) > 0) return 1;
    if (total != 0) return 1;
  }
  return 0;
}
