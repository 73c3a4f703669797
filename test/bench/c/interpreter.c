// A stack machine behind one big switch, with primitives behind pointers. Its program finds the longest Collatz chain.
#include "common.h"

enum { PUSH, GET, SET, ADD, MULTIPLY, SHIFT, AND, LESS, EQUAL, DUPLICATE, JUMP, UNLESS, CALL, RETURN, PRIMITIVE, STOP };
enum { START, BEST, VALUE, STEPS, CHAIN = 31 };

APART static uint32_t larger(uint32_t a, uint32_t b) { return a > b ? a : b; }
APART static uint32_t next(uint32_t a, uint32_t b) { return a + b; }
uint32_t (*primitives[])(uint32_t, uint32_t) = {larger, next};

int program[] = {
  GET, START, CALL, CHAIN, GET, BEST, PRIMITIVE, 0, SET, BEST,
  GET, START, PUSH, 1, PRIMITIVE, 1, DUPLICATE, SET, START, PUSH, 22000, EQUAL, UNLESS, 0, GET, BEST, STOP, 0, 0, 0, 0,
  SET, VALUE, PUSH, 0, SET, STEPS,
  PUSH, 1, GET, VALUE, LESS, UNLESS, 80,
  GET, STEPS, PUSH, 1, PRIMITIVE, 1, SET, STEPS,
  GET, VALUE, DUPLICATE, PUSH, 1, AND, UNLESS, 70,
  PUSH, 3, MULTIPLY, PUSH, 1, ADD, SET, VALUE, JUMP, 37,
  PUSH, 1, SHIFT, SET, VALUE, JUMP, 37, 0, 0, 0,
  GET, STEPS, RETURN,
};

uint32_t stack[64], variables[4] = {1};

int main(void) {
  uint32_t *top = stack;
  const int *returns[8], **link = returns;
  for (const int *at = program;;) {
    switch (*at++) {
      case PUSH: *++top = *at++; break;
      case GET: *++top = variables[*at++]; break;
      case SET: variables[*at++] = *top--; break;
      case ADD: top--, *top += top[1]; break;
      case MULTIPLY: top--, *top *= top[1]; break;
      case SHIFT: top--, *top >>= top[1]; break;
      case AND: top--, *top &= top[1]; break;
      case LESS: top--, *top = *top < top[1]; break;
      case EQUAL: top--, *top = *top == top[1]; break;
      case DUPLICATE: top++, *top = top[-1]; break;
      case JUMP: at = program + *at; break;
      case UNLESS: at = *top-- ? at + 1 : program + *at; break;
      case CALL: *link++ = at + 1, at = program + *at; break;
      case RETURN: at = *--link; break;
      case PRIMITIVE: top--, *top = primitives[*at++](*top, top[1]); break;
      default: return *top != 278;
    }
  }
}
