/* A small DPLL solver, whose history regression.py writes. It searches ROUNDS times over, so that a
   commit can change its work by an exact share. */
#include <stdio.h>
#include <stdlib.h>

#define ROUNDS 4

static int variables, length, *literals, *trail, assigned;
static signed char *values;

static int value(int literal) { return literal > 0 ? values[literal] : -values[-literal]; }

static void assign(int literal) {
    values[abs(literal)] = literal > 0 ? 1 : -1;
    trail[assigned++] = abs(literal);
}

/* Returns 0 on a conflict. Otherwise `choice` is a literal of a shortest open clause, or 0. */
static int propagate(int *choice) {
    for (int has_changed = 1; has_changed;) {
        int shortest = variables + 1;
        has_changed = *choice = 0;
        for (int at = 0; at < length; at++) {
            int open = 0, last = 0, is_true = 0;
            for (; literals[at]; at++) {
                is_true |= value(literals[at]) > 0;
                if (!value(literals[at])) open++, last = literals[at];
            }
            if (is_true) continue;
            if (!open) return 0;
            if (open == 1) assign(last), has_changed = 1;
            else if (open < shortest || !*choice) shortest = open, *choice = last;
        }
    }
    return 1;
}

static int search(void) {
    int choice;
    if (!propagate(&choice)) return 0;
    if (!choice) return 1;
    for (int sign = 1, level = assigned; sign >= -1; sign -= 2) {
        assign(sign * choice);
        if (search()) return 1;
        while (assigned > level) values[trail[--assigned]] = 0;
    }
    return 0;
}

int main(int count, char **arguments) {
    FILE *file = count > 1 ? fopen(arguments[1], "r") : NULL;
    if (!file || fscanf(file, "p cnf %d %*d", &variables) != 1) return 1;
    for (int literal, room = 0; fscanf(file, "%d", &literal) == 1; literals[length++] = literal)
        if (length == room) literals = realloc(literals, (room = 2 * room + 64) * sizeof *literals);
    values = calloc(variables + 1, 1);
    trail = calloc(variables + 1, sizeof *trail);
    int is_satisfiable = 0;
    for (int round = 0; round < ROUNDS; round++) {
        while (assigned) values[trail[--assigned]] = 0;
        is_satisfiable = search();
    }
    if (!is_satisfiable) return puts("s UNSATISFIABLE"), 20;
    printf("s SATISFIABLE\nv");
    for (int variable = 1; variable <= variables; variable++) printf(" %d", values[variable] > 0 ? variable : -variable);
    return puts(" 0"), 10;
}
