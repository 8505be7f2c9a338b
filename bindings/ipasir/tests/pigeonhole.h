/* A hard formula for both clients. */
#include "ipasir.h"

static void add_binary(void *solver, int32_t a, int32_t b) {
  ipasir_add(solver, a);
  ipasir_add(solver, b);
  ipasir_add(solver, 0);
}

static void *add_pigeonhole(void *solver, int holes) {
  for (int pigeon = 0; pigeon <= holes; pigeon++) {
    for (int hole = 1; hole <= holes; hole++) ipasir_add(solver, pigeon * holes + hole);
    ipasir_add(solver, 0);
    for (int other = 0; other < pigeon; other++)
      for (int hole = 1; hole <= holes; hole++)
        add_binary(solver, -(pigeon * holes + hole), -(other * holes + hole));
  }
  return solver;
}
