// A plain IC3 (Bradley, 2011; Eén, Mishchenko and Brayton, 2011), as a source of many small calls.
//
// Usage: model_checker CIRCUIT.aig CALLS one|each
//
// It ends after so many calls, or with a verdict. All frames are in one solver, or each has its own.
// Every temporary clause takes a new variable, and no solver is ever rebuilt. With -DMINISAT it uses
// MiniSat, and otherwise an IPASIR library.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

using Lits = std::vector<int>;

#ifdef MINISAT
#include <minisat/core/Solver.h>

struct Backend {
  Minisat::Solver solver;
  Minisat::vec<Minisat::Lit> buffer;
  std::set<int> core;

  Minisat::Lit lit(int number) {
    while (solver.nVars() < abs(number)) solver.newVar();
    return Minisat::mkLit(abs(number) - 1, number < 0);
  }
  Minisat::vec<Minisat::Lit> &lits(const Lits &numbers) {
    buffer.clear();
    for (int number : numbers) buffer.push(lit(number));
    return buffer;
  }
  void add(const Lits &clause) { solver.addClause(lits(clause)); }
  bool solve(const Lits &assumptions) {
    bool has_model = solver.solve(lits(assumptions));
    core.clear();
    for (int i = 0; i < solver.conflict.size(); i++) core.insert(toInt(~solver.conflict[i]));
    return has_model;
  }
  bool is_true(int number) {
    return abs(number) <= solver.model.size() && toInt(solver.modelValue(lit(number))) == 0;
  }
  bool has_failed(int number) { return core.count(toInt(lit(number))); }
};
#else
#include "ipasir.h"

struct Backend {
  void *solver = ipasir_init();

  void add(const Lits &clause) {
    for (int number : clause) ipasir_add(solver, number);
    ipasir_add(solver, 0);
  }
  bool solve(const Lits &assumptions) {
    for (int number : assumptions) ipasir_assume(solver, number);
    return ipasir_solve(solver) == 10;
  }
  bool is_true(int number) { return ipasir_val(solver, number) == number; }
  bool has_failed(int number) { return ipasir_failed(solver, number); }
};
#endif

// The variables are the constant, the inputs, the latches, the gates, and the latches' next values.
static int inputs, latches, variables, bad;
static std::vector<Lits> transition;
static std::set<int> initial;
static long calls, most_calls;
static bool has_one_solver;

static int next(int lit) { return lit + (lit > 0 ? 1 : -1) * (variables - latches - inputs - 1); }

static Lits negated(Lits lits) {
  for (int &lit : lits) lit = -lit;
  return lits;
}

static Lits joined(Lits lits, const Lits &more) {
  lits.insert(lits.end(), more.begin(), more.end());
  return lits;
}

static void read_circuit(const char *path) {
  std::ifstream file(path, std::ios::binary);
  auto line = [&] {
    std::string text;
    std::getline(file, text);
    std::istringstream words(text.rfind("aig", 0) == 0 ? text.substr(3) : text);
    Lits numbers;
    for (int number; words >> number;) numbers.push_back(number);
    numbers.resize(7);
    return numbers;
  };
  auto delta = [&] {
    int value = 0, shift = 0, byte;
    for (; (byte = file.get()) & 128; shift += 7) value |= (byte & 127) << shift;
    return value | byte << shift;
  };
  auto lit = [](int code) { return (code & 1 ? -1 : 1) * (code / 2 + 1); };
  Lits header = line();
  inputs = header[1], latches = header[2], variables = header[0] + 1 + latches;
  transition.push_back({-1});
  for (int latch = inputs + 2; latch < inputs + 2 + latches; latch++) {
    Lits numbers = line();
    transition.push_back({next(latch), -lit(numbers[0])});
    transition.push_back({-next(latch), lit(numbers[0])});
    if (numbers[1] < 2) initial.insert(numbers[1] ? latch : -latch);
  }
  for (int output = 0; output < header[3] + header[5]; output++) bad = lit(line()[0]);
  for (int constraint = 0; constraint < header[6]; constraint++) transition.push_back({lit(line()[0])});
  for (int code = 2 * (inputs + latches + 1); code <= 2 * header[0]; code += 2) {
    int left = code - delta(), right = left - delta();
    transition.push_back({-lit(code), lit(left)});
    transition.push_back({-lit(code), lit(right)});
    transition.push_back({lit(code), -lit(left), -lit(right)});
  }
}

[[noreturn]] static void finish(const char *verdict) {
  printf("%s after %ld calls\n", verdict, calls);
  exit(0);
}

struct Solver : Backend {
  int highest = variables;

  Solver() {
    for (const Lits &clause : transition) add(clause);
  }
  bool ask(const Lits &assumptions) {
    if (calls == most_calls) finish("undecided");
    calls++;
    return solve(assumptions);
  }
  // The clause holds for this call alone. `read` gets the answer while the model or core is there.
  template <class Read> bool ask(const Lits &assumptions, const Lits &clause, Read read) {
    int guard = ++highest;
    add(joined(clause, {-guard}));
    bool has_model = ask(joined({guard}, assumptions));
    read(has_model);
    add({-guard});
    return has_model;
  }
  Lits values(int first, int count) {
    Lits lits;
    for (int variable = first; variable < first + count; variable++)
      lits.push_back(is_true(variable) ? variable : -variable);
    return lits;
  }
};

struct Frame {
  Solver *solver;
  int guard;
  std::vector<Lits> cubes;
};

static std::deque<Solver> solvers;
static std::deque<Frame> frames;

static void open_frame() {
  if (frames.empty() || !has_one_solver) solvers.emplace_back();
  frames.push_back({&solvers.back(), ++solvers.back().highest, {}});
}

static Lits guards(size_t level) {
  Lits lits;
  for (size_t i = level; i < (has_one_solver ? frames.size() : level + 1); i++) lits.push_back(frames[i].guard);
  return lits;
}

static void block(const Lits &cube, size_t level, size_t first) {
  frames[level].cubes.push_back(cube);
  if (has_one_solver) return frames[level].solver->add(joined(negated(cube), {-frames[level].guard}));
  for (size_t i = first; i <= level; i++) frames[i].solver->add(negated(cube));
}

static bool meets_initial(const Lits &cube) {
  return std::none_of(cube.begin(), cube.end(), [](int lit) { return initial.count(-lit); });
}

// The part of the model's state that leads, with the model's inputs, to all of `target`.
static Lits predecessor(Solver &found, const Lits &target) {
  Solver &lifter = solvers.front();
  Lits state = found.values(inputs + 2, latches), needed;
  lifter.ask(joined(found.values(2, inputs), state), negated(target), [&](bool) {
    std::copy_if(state.begin(), state.end(), back_inserter(needed), [&](int lit) { return lifter.has_failed(lit); });
  });
  return needed;
}

// Whether no step from the frame below enters `cube` from outside. It then shrinks to the core.
static bool is_inductive(Lits &cube, size_t level, Lits *before = nullptr) {
  Solver &solver = *frames[level - 1].solver;
  Lits target, core;
  std::transform(cube.begin(), cube.end(), back_inserter(target), next);
  return !solver.ask(joined(guards(level - 1), target), negated(cube), [&](bool has_model) {
    if (has_model && before) *before = predecessor(solver, target);
    if (has_model) return;
    std::copy_if(cube.begin(), cube.end(), back_inserter(core), [&](int lit) { return solver.has_failed(next(lit)); });
    if (!meets_initial(core)) cube = core;
  });
}

static void generalize(Lits &cube, size_t level) {
  for (int lit : Lits(cube)) {
    Lits smaller = cube;
    smaller.erase(std::remove(smaller.begin(), smaller.end(), lit), smaller.end());
    if (smaller != cube && !meets_initial(smaller) && is_inductive(smaller, level)) cube = smaller;
  }
}

static void refute(const Lits &state, size_t level) {
  if (level == 0 || meets_initial(state)) finish("unsafe");
  Lits cube = state, before;
  while (!is_inductive(cube, level, &before)) refute(before, level - 1);
  generalize(cube, level);
  while (level + 1 < frames.size() && is_inductive(cube, level + 1)) level++;
  block(cube, level, 1);
}

int main(int count, char **arguments) {
  if (count != 4) return fprintf(stderr, "usage: model_checker CIRCUIT.aig CALLS one|each\n"), 2;
  read_circuit(arguments[1]);
  most_calls = atol(arguments[2]), has_one_solver = std::string(arguments[3]) == "one";
  solvers.emplace_back();
  open_frame();
  for (int lit : initial) block({-lit}, 0, 0);
  for (size_t top = 0;; top++) {
    Solver &solver = *frames[top].solver;
    while (solver.ask(joined(guards(top), {bad}))) refute(predecessor(solver, {bad}), top);
    open_frame();
    for (size_t level = 1; level <= top; level++) {
      for (Lits cube : std::exchange(frames[level].cubes, {})) {
        Lits smaller = cube;
        if (is_inductive(smaller, level + 1)) block(cube, level + 1, level + 1);
        else frames[level].cubes.push_back(cube);
      }
      if (frames[level].cubes.empty()) finish("safe");
    }
  }
}
