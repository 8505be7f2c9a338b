/* Uses every function of satderby.h. Its argument is a file for a proof. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "pigeonhole.h"
#include "satderby.h"

static void *chain(void) {
  void *solver = ipasir_init();
  assert(satderby_add_clause(solver, (int32_t[]){-1, 2}, 2) == SATDERBY_OK);
  assert(satderby_add_clause(solver, (int32_t[]){-2, 3}, 2) == SATDERBY_OK);
  return solver;
}

static void options_limits_and_proofs(const char *path) {
  void *solver = ipasir_init();
  assert(satderby_set_limit(solver, "conflicts", 5) == SATDERBY_OK);
  assert(satderby_set_proof(solver, path, 0) == SATDERBY_OK);
  assert(satderby_set_option(solver, "brnach", "vmtf") == SATDERBY_ERROR_ARGUMENT);
  assert(strstr(satderby_error_message(solver), "branch"));
  assert(satderby_set_option(solver, "seed", "-1") == SATDERBY_ERROR_ARGUMENT);
  assert(satderby_set_option(solver, "restart", "none") == SATDERBY_OK);
  assert(satderby_set_option(solver, "threads", "1") == SATDERBY_OK);
  add_pigeonhole(solver, 6);
  assert(satderby_set_option(solver, "seed", "1") == SATDERBY_ERROR_STATE);

  assert(ipasir_solve(solver) == 0 && satderby_counter(solver, "conflicts") == 5);
  assert(satderby_set_limit(solver, "conflicts", -1) == SATDERBY_OK);
  const char *limits[] = {"decisions", "propagations", "ticks", "milliseconds"};
  for (int i = 0; i < 4; i++) {
    assert(satderby_set_limit(solver, limits[i], 0) == SATDERBY_OK);
    assert(satderby_solve(solver, NULL, 0) == SATDERBY_STOPPED);
    assert(satderby_set_limit(solver, limits[i], -1) == SATDERBY_OK);
  }
  assert(satderby_solve(solver, NULL, 0) == SATDERBY_UNSAT);
  assert(satderby_counter(solver, "learned") > 5 && satderby_counter(solver, "restarts") == 0);

  char end[4] = "";
  FILE *proof = fopen(path, "r");
  assert(proof && fseek(proof, -3, SEEK_END) == 0 && fread(end, 1, 3, proof) == 3);
  assert(strcmp(end, "\n0\n") == 0);
  fclose(proof);
  ipasir_release(solver);
}

static void phases_flips_and_fixed_literals(void) {
  void *solver = chain();
  const int32_t *implied;
  assert(satderby_propagate(solver, (int32_t[]){1}, 1, 0, &implied) == SATDERBY_OK);
  assert(memcmp(implied, (int32_t[]){1, 2, 3, 0}, 4 * sizeof *implied) == 0);
  ipasir_assume(solver, 1);
  assert(satderby_propagate(solver, (int32_t[]){-3}, 1, 1, NULL) == SATDERBY_UNSAT);

  assert(satderby_freeze(solver, 2) == SATDERBY_OK && satderby_is_frozen(solver, -2) == 1);
  assert(satderby_melt(solver, 2) == SATDERBY_OK && satderby_is_frozen(solver, 2) == 0);

  assert(satderby_set_phase(solver, -1) == SATDERBY_OK && satderby_set_phase(solver, 2) == 0);
  assert(satderby_set_phase(solver, 3) == SATDERBY_OK && ipasir_solve(solver) == 10);
  assert(ipasir_val(solver, 1) == -1 && ipasir_val(solver, 2) == 2);
  assert(satderby_can_flip(solver, 3) == 0 && satderby_flip(solver, 2) == 1);
  assert(satderby_can_flip(solver, 3) == 1 && ipasir_val(solver, 2) == -2);
  assert(satderby_unset_phase(solver, 2) == SATDERBY_OK);

  assert(satderby_is_fixed(solver, 3) == 0);
  assert(satderby_add_clause(solver, (int32_t[]){2}, 1) == SATDERBY_OK);
  assert(satderby_is_fixed(solver, 3) == 1 && satderby_is_fixed(solver, -3) == 0);
  assert(satderby_solve(solver, (int32_t[]){1, -3}, 2) == SATDERBY_UNSAT && ipasir_failed(solver, -3));
  ipasir_release(solver);
}

static int count_models(void *solver, const int32_t *variables, size_t length) {
  int models = 0;
  assert(satderby_enumerate(solver, variables, length) == SATDERBY_OK);
  while (satderby_next_model(solver) == SATDERBY_SAT) models++;
  return models;
}

static void enumeration(void) {
  void *solver = chain();
  assert(satderby_next_model(solver) == SATDERBY_ERROR_STATE);
  assert(count_models(solver, NULL, 0) == 4 && count_models(solver, (int32_t[]){1, 3}, 2) == 3);
  ipasir_assume(solver, 2);
  assert(count_models(solver, NULL, 0) == 2 && satderby_next_model(solver) == SATDERBY_UNSAT);
  ipasir_release(solver);
}

static void errors_change_nothing(void) {
  void *solver = chain();
  assert(satderby_error(solver) == SATDERBY_OK && !*satderby_error_message(solver));
  assert(satderby_add_clause(solver, (int32_t[]){-1, 0}, 2) == SATDERBY_ERROR_LITERAL);
  assert(satderby_solve(solver, (int32_t[]){-1, INT32_MIN}, 2) == SATDERBY_ERROR_LITERAL);
  assert(satderby_flip(solver, 0) == SATDERBY_ERROR_LITERAL);
  assert(satderby_add_clause(solver, NULL, 1) == SATDERBY_ERROR_ARGUMENT);
  assert(satderby_set_limit(solver, NULL, 1) == SATDERBY_ERROR_ARGUMENT);
  assert(satderby_counter(solver, "none") == SATDERBY_ERROR_ARGUMENT);
  assert(satderby_solve(NULL, NULL, 0) == SATDERBY_ERROR_ARGUMENT);
  ipasir_add(solver, 1);
  assert(satderby_solve(solver, (int32_t[]){-1}, 1) == SATDERBY_ERROR_STATE);
  ipasir_add(solver, 0);
  assert(ipasir_solve(solver) == 10 && satderby_error(solver) == SATDERBY_ERROR_STATE);

  ipasir_assume(solver, 0);
  assert(satderby_solve(solver, NULL, 0) == SATDERBY_ERROR_LITERAL);
  ipasir_release(solver);

  solver = ipasir_init();
  assert(satderby_set_proof(solver, "/", 1) == SATDERBY_ERROR_PROOF && ipasir_solve(solver) == 10);
  ipasir_release(solver);
}

int main(int count, char **arguments) {
  assert(count == 2);
  options_limits_and_proofs(arguments[1]);
  phases_flips_and_fixed_literals();
  enumeration();
  errors_change_nothing();
  printf("the client of satderby.h passes\n");
  return 0;
}
