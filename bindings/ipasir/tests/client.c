/* Uses every function of the interface, as a C program would. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "ipasir.h"
#include "pigeonhole.h"

static void assumptions_models_and_failures(void) {
  void *solver = ipasir_init();
  add_binary(solver, -1, 2);
  add_binary(solver, -2, 3);
  ipasir_assume(solver, 1);
  assert(ipasir_solve(solver) == 10);
  assert(ipasir_val(solver, 3) == 3 && ipasir_val(solver, -3) == 3 && ipasir_val(solver, 9) == 0);

  ipasir_assume(solver, 1);
  ipasir_assume(solver, 4);
  ipasir_assume(solver, -3);
  assert(ipasir_solve(solver) == 20);
  assert(ipasir_failed(solver, 1) && ipasir_failed(solver, -3));
  assert(!ipasir_failed(solver, 4) && !ipasir_failed(solver, 3));

  add_binary(solver, -3, -3);
  assert(ipasir_solve(solver) == 10 && ipasir_val(solver, 1) == -1);
  ipasir_release(solver);
}

static int after_three_calls(void *calls) { return ++*(int *)calls >= 3; }

static void count_clause(void *clauses, int32_t *clause) {
  int length = 0;
  while (clause[length]) length++;
  assert(1 <= length && length <= 4);
  ++*(int *)clauses;
}

static void callbacks(void) {
  int calls = 0, clauses = 0;
  void *solver = add_pigeonhole(ipasir_init(), 20);
  ipasir_set_terminate(solver, &calls, after_three_calls);
  assert(ipasir_solve(solver) == 0 && calls == 3);
  ipasir_set_terminate(solver, NULL, NULL);
  ipasir_add(solver, 0);
  assert(ipasir_solve(solver) == 20 && calls == 3);
  ipasir_release(solver);

  solver = add_pigeonhole(ipasir_init(), 5);
  ipasir_set_learn(solver, &clauses, 4, count_clause);
  assert(ipasir_solve(solver) == 20 && clauses > 0);
  ipasir_release(solver);
}

static void misuse_gives_no_answer(void) {
  void *solver = ipasir_init();
  add_binary(solver, INT32_MIN, 1);
  assert(ipasir_solve(solver) == 0 && ipasir_val(solver, 1) == 0);
  ipasir_release(solver);
  ipasir_release(NULL);
}

int main(void) {
  assert(strncmp(ipasir_signature(), "satderby-", 9) == 0);
  assumptions_models_and_failures();
  callbacks();
  misuse_gives_no_answer();
  printf("the C client passes on %s\n", ipasir_signature());
  return 0;
}
