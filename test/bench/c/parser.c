// Writes random arithmetic as text, knowing its value, and reads it back by recursive descent.
#include "common.h"

enum token { NUMBER, NAME, PLUS, MINUS, TIMES, XOR, OPEN, CLOSE, END };
struct lexer { const char *at; enum token token; uint32_t value; };

static char text[1 << 16], *written;
static const char *const names[] = {"alpha", "beta", "gamma", "delta", "alphabet", "bet"};

APART static int is_digit(char c) { return c >= '0' && c <= '9'; }
APART static int is_letter(char c) { return c >= 'a' && c <= 'z'; }

APART static int is_word(const char *word, const char *from, const char *to) {
  while (from < to && *word == *from) word++, from++;
  return from == to && !*word;
}

APART static void advance(struct lexer *lexer) {
  while (*lexer->at == ' ') lexer->at++;
  const char *from = lexer->at;
  if (is_digit(*from)) {
    for (lexer->value = 0, lexer->token = NUMBER; is_digit(*lexer->at);) lexer->value = 10 * lexer->value + *lexer->at++ - '0';
  } else if (is_letter(*from)) {
    while (is_letter(*lexer->at)) lexer->at++;
    for (lexer->value = 0, lexer->token = NAME; !is_word(names[lexer->value], from, lexer->at);) lexer->value++;
  } else {
    switch (*lexer->at++) {
      case '+': lexer->token = PLUS; break;
      case '-': lexer->token = MINUS; break;
      case '*': lexer->token = TIMES; break;
      case '^': lexer->token = XOR; break;
      case '(': lexer->token = OPEN; break;
      case ')': lexer->token = CLOSE; break;
      default: lexer->token = END;
    }
  }
}

APART static int take(struct lexer *lexer, enum token token) {
  if (lexer->token != token) return 0;
  advance(lexer);
  return 1;
}

static uint32_t expression(struct lexer *lexer);

APART static uint32_t factor(struct lexer *lexer) {
  uint32_t value = lexer->value;
  if (take(lexer, NUMBER) || take(lexer, NAME)) return value;
  take(lexer, OPEN);
  value = expression(lexer);
  take(lexer, CLOSE);
  return value;
}

APART static uint32_t product(struct lexer *lexer) {
  uint32_t value = factor(lexer);
  while (take(lexer, TIMES)) value *= factor(lexer);
  return value;
}

APART static uint32_t sum(struct lexer *lexer) {
  for (uint32_t value = product(lexer);;) {
    if (take(lexer, PLUS)) value += product(lexer);
    else if (take(lexer, MINUS)) value -= product(lexer);
    else return value;
  }
}

APART static uint32_t expression(struct lexer *lexer) {
  uint32_t value = sum(lexer);
  while (take(lexer, XOR)) value ^= sum(lexer);
  return value;
}

static void write_number(uint32_t number) {
  if (number > 9) write_number(number / 10);
  *written++ = '0' + number % 10;
}

static uint32_t write_expression(int depth) {
  uint32_t choice = random_word();
  if (depth == 0 && choice & 1) return write_number(choice >> 18), choice >> 18;
  if (depth == 0) {
    for (const char *name = names[choice % 6]; *name;) *written++ = *name++;
    return choice % 6;
  }
  *written++ = '(';
  uint32_t left = write_expression(depth - 1);
  *written++ = ' ', *written++ = "+-*^"[choice & 3];
  uint32_t right = write_expression(depth - 1);
  *written++ = ')';
  return (choice & 3) == 0 ? left + right : (choice & 3) == 1 ? left - right : (choice & 3) == 2 ? left * right : left ^ right;
}

int main(void) {
  for (int round = 0; round < 60; round++) {
    written = text;
    uint32_t value = write_expression(10);
    *written = 0;
    for (int again = 0; again < 12; again++) {
      struct lexer lexer = {text};
      advance(&lexer);
      if (expression(&lexer) != value || lexer.token != END) return 1;
    }
  }
  return 0;
}
