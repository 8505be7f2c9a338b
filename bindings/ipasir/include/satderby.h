/* What satderby offers beyond IPASIR. A solver comes from ipasir_init, and both sets of functions
 * work on it.
 *
 * A function here returns a negative error code if it fails. It then prints nothing, and unless the
 * code says otherwise, the solver is as it was before. An array may be NULL if its length is 0.
 */
#ifndef SATDERBY_H
#define SATDERBY_H

#include <stddef.h>
#include <stdint.h>

#include "ipasir.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  SATDERBY_OK = 0,

  /* The answers, as in IPASIR. A call is stopped by a limit or by the terminate callback. */
  SATDERBY_STOPPED = 0,
  SATDERBY_SAT = 10,
  SATDERBY_UNSAT = 20,

  /* A literal is 0 or over the limit. */
  SATDERBY_ERROR_LITERAL = -1,
  /* A name is unknown, a value is out of range, or a pointer is NULL. */
  SATDERBY_ERROR_ARGUMENT = -2,
  /* The call comes at the wrong time, as in the middle of a clause. */
  SATDERBY_ERROR_STATE = -3,
  /* The clauses are too many. After this from a search, there are no more answers. */
  SATDERBY_ERROR_SIZE = -4,
  /* The proof cannot be written. After this from a search, there are no more answers. */
  SATDERBY_ERROR_PROOF = -5,
  /* A fault in satderby. There are no more answers. */
  SATDERBY_ERROR_INTERNAL = -6
};

/* The code of the last error, or SATDERBY_OK if there has been none. After an error in a function of
 * IPASIR, each function here returns that code. */
int satderby_error(void *solver);

/* Its cause and remedy, or "". The text lasts until the solver's next error or its release. */
const char *satderby_error_message(void *solver);

/* Sets "threads", "seed", or an option of the cdcl engine, as `satderby engines` lists them. This and
 * the next function must come before the first literal. */
int satderby_set_option(void *solver, const char *name, const char *value);

/* Writes a DRAT proof to this file, which it replaces. The file is up to date after each search. */
int satderby_set_proof(void *solver, const char *path, int is_binary);

/* Limits the "conflicts", "decisions", "propagations", "ticks" or "milliseconds" of each later search,
 * also by ipasir_solve. A negative value lifts the limit. */
int satderby_set_limit(void *solver, const char *name, int64_t value);

/* The "conflicts", "decisions", "propagations", "ticks" or "restarts" of all calls, the clauses
 * "learned" or "deleted", or the variables "eliminated". */
int64_t satderby_counter(void *solver, const char *name);

/* Adds a whole clause, which has no closing 0. */
int satderby_add_clause(void *solver, const int32_t *lits, size_t length);

/* Like ipasir_solve, under these assumptions and any of ipasir_assume. */
int satderby_solve(void *solver, const int32_t *assumptions, size_t length);

/* Propagates such assumptions without a search. Returns SATDERBY_UNSAT at a conflict, and otherwise
 * SATDERBY_OK. Unless implied is NULL, it is pointed to the literals that were made true, but for the
 * fixed ones. They end in 0, and last until the next propagation. With save_phases, later searches
 * try those values first. */
int satderby_propagate(void *solver, const int32_t *assumptions, size_t length, int save_phases,
                       const int32_t **implied);

/* Starts to list the models under the assumptions of ipasir_assume, without adding clauses. Of the
 * models that agree on these variables, one is listed. With NULL, all models are. */
int satderby_enumerate(void *solver, const int32_t *variables, size_t length);

/* SATDERBY_SAT with the next model, which ipasir_val reads, or SATDERBY_UNSAT after the last. After
 * SATDERBY_STOPPED, another call goes on. */
int satderby_next_model(void *solver);

/* From now on, a decision on the variable of lit makes lit true; the second function undoes that. */
int satderby_set_phase(void *solver, int32_t lit);
int satderby_unset_phase(void *solver, int32_t lit);

/* Keeps the variable of lit from being simplified away, undoes that, or tells whether it holds. No
 * answer depends on it. */
int satderby_freeze(void *solver, int32_t lit);
int satderby_melt(void *solver, int32_t lit);
int satderby_is_frozen(void *solver, int32_t lit);

/* 1 if an earlier call or unit propagation has shown that all models have lit, and otherwise 0. */
int satderby_is_fixed(void *solver, int32_t lit);

/* Gives the variable of lit the other value in the last model, if all clauses then hold and none has
 * been added since. Returns 1 if it did, and otherwise 0. The second function only asks. */
int satderby_flip(void *solver, int32_t lit);
int satderby_can_flip(void *solver, int32_t lit);

#ifdef __cplusplus
}
#endif

#endif
