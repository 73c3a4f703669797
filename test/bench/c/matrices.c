// Floating point in software, as a compiler's library does it, in products of matrices that can be checked exactly.
#include "common.h"

#define N 24
typedef struct { int32_t mantissa; int exponent; } real;

static real a[N][N], b[N][N], c[N][N];

APART static real normal(int64_t mantissa, int exponent) {
  if (mantissa == 0) return (real){0, -1000};
  while (mantissa >= 1 << 30 || mantissa < -(1 << 30)) mantissa >>= 1, exponent++;
  while (mantissa < 1 << 22 && mantissa > -(1 << 22)) mantissa *= 128, exponent -= 7;
  return (real){mantissa, exponent};
}

APART static real add(real x, real y) {
  if (x.exponent < y.exponent) return add(y, x);
  int distance = x.exponent - y.exponent;
  return distance > 30 ? x : normal((int64_t)x.mantissa + (y.mantissa >> distance), x.exponent);
}

APART static real multiply(real x, real y) {
  return normal((int64_t)x.mantissa * y.mantissa >> 24, x.exponent + y.exponent + 24);
}

static int whole(real x) { return x.exponent < -30 ? 0 : x.mantissa >> -x.exponent; }

int main(void) {
  for (int round = 0; round < 180; round++) {
    for (int row = 0; row < N; row++)
      for (int column = 0; column < N; column++)
        a[row][column] = normal((int)(random_word() % 61) - 30, 0), b[row][column] = normal((int)(random_word() % 61) - 30, 0);
    for (int row = 0; row < N; row++)
      for (int column = 0; column < N; column++) {
        int exact = 0;
        c[row][column] = normal(0, 0);
        for (int inner = 0; inner < N; inner++) {
          c[row][column] = add(c[row][column], multiply(a[row][inner], b[inner][column]));
          exact += whole(a[row][inner]) * whole(b[inner][column]);
        }
        if (whole(c[row][column]) != exact) return 1;
      }
  }
  return 0;
}
