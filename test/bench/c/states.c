// A state machine as a tool would generate it: one huge function of 4,096 branches on global variables.
#include "common.h"

volatile uint8_t places[256];
volatile uint32_t fired;

#define AT(n, factor) places[((n) * (factor) + (n) / 7) & 255]
#define RULE(n) \
  if (AT(n, 37) > 1 + (n) % 3 && AT(n, 101) < 3 + (n) % 2) AT(n, 37) -= 2, AT(n, 101) += 1, AT(n, 59) += 1, fired++;
#define RULES_4(n) RULE(4 * (n)) RULE(4 * (n) + 1) RULE(4 * (n) + 2) RULE(4 * (n) + 3)
#define RULES_16(n) RULES_4(4 * (n)) RULES_4(4 * (n) + 1) RULES_4(4 * (n) + 2) RULES_4(4 * (n) + 3)
#define RULES_64(n) RULES_16(4 * (n)) RULES_16(4 * (n) + 1) RULES_16(4 * (n) + 2) RULES_16(4 * (n) + 3)
#define RULES_256(n) RULES_64(4 * (n)) RULES_64(4 * (n) + 1) RULES_64(4 * (n) + 2) RULES_64(4 * (n) + 3)
#define RULES_1024(n) RULES_256(4 * (n)) RULES_256(4 * (n) + 1) RULES_256(4 * (n) + 2) RULES_256(4 * (n) + 3)

APART static void step(void) { RULES_1024(0) RULES_1024(1) }

int main(void) {
  for (int round = 0; round < 30000; round++) {
    // The same few beginnings come again, as the inputs of a controller do. No rule makes or destroys a token.
    uint8_t tokens = 0;
    if (round % 8 == 0) seed = 88172645;
    for (int place = 0; place < 256; place++) tokens += places[place] = random_word() % 16 < 2 ? 3 : place & 1;
    step();
    for (int place = 0; place < 256; place++) tokens -= places[place];
    if (tokens != 0) return 1;
  }
  return fired == 0;
}
