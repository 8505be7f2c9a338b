/* The IPASIR interface (Balyo, Biere, Iser and Sinz, 2016), as satderby implements it.
 *
 * Literals are non-zero numbers, negative for a negation, up to 268435455 in magnitude. One solver
 * must not be used by two threads at once; different solvers may.
 */
#ifndef SATDERBY_IPASIR_H
#define SATDERBY_IPASIR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The solver's name and version. */
const char *ipasir_signature(void);

/* A solver with no clauses. The variable SATDERBY_THREADS chooses its threads; the default is 1. */
void *ipasir_init(void);

void ipasir_release(void *solver);

/* Adds a literal to the open clause, or with 0 closes that clause. */
void ipasir_add(void *solver, int32_t lit_or_zero);

/* Takes a literal as true for the next ipasir_solve alone. */
void ipasir_assume(void *solver, int32_t lit);

/* 10 if satisfiable, 20 if not, and 0 if it was terminated.
 *
 * After a misuse (a literal over the limit, an assumed 0, an open clause) or an internal fault, a
 * line goes to standard error and this solver returns 0 from then on. */
int ipasir_solve(void *solver);

/* After 10: lit if it is true, and -lit if it is false. 0 for a variable above all that were used. */
int32_t ipasir_val(void *solver, int32_t lit);

/* After 20: 1 if the refutation needs the assumption lit, and otherwise 0. */
int ipasir_failed(void *solver, int32_t lit);

/* ipasir_solve calls terminate(data) often, on its own thread, and ends if that is not 0.
 * NULL removes the callback. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* ipasir_solve passes each learned clause of up to max_length literals to learn, on its own thread.
 * The clause ends in 0 and lasts until learn returns. NULL removes the callback. */
void ipasir_set_learn(void *solver, void *data, int max_length,
                      void (*learn)(void *data, int32_t *clause));

#ifdef __cplusplus
}
#endif

#endif
