/* Much code, all of it hot: two hundred different routines, called in turn, as by a large control loop. */
#include "board.h"

enum { ROUNDS = 75000 };

static u32 table[256];

/* Each number gives a routine constants, shifts and a loop count of its own. */
#define DEFINE(n) \
  __attribute__((noinline)) static u32 step##n(u32 value, u32 round) { \
    u32 mixed = table[value >> n % 19 & 255] ^ round; \
    for (int turn = 0; turn <= n % 3; turn++) mixed = mixed * (n * 37 % 250 | 1) + table[(turn + n * 7) & 255]; \
    if (round & 1 << n % 8) mixed += value >> n % 9; \
    else mixed -= table[n * 13 & 255]; \
    table[n * 29 & 255] = mixed ^ value; \
    return mixed + (value << n % 7); \
  }
#define CALL(n) value = step##n(value, round);

#define TEN(DO, n) DO(n##0) DO(n##1) DO(n##2) DO(n##3) DO(n##4) DO(n##5) DO(n##6) DO(n##7) DO(n##8) DO(n##9)
#define FIFTY(DO, n, a, b, c, d, e) TEN(DO, n##a) TEN(DO, n##b) TEN(DO, n##c) TEN(DO, n##d) TEN(DO, n##e)
#define HUNDRED(DO, n) FIFTY(DO, n, 0, 1, 2, 3, 4) FIFTY(DO, n, 5, 6, 7, 8, 9)

HUNDRED(DEFINE, 1)
HUNDRED(DEFINE, 2)

static u32 work(void) {
  u32 value = 1;
  for (u32 round = 0; round < ROUNDS; round++) {
    HUNDRED(CALL, 1)
    HUNDRED(CALL, 2)
  }
  return value;
}
