// Residua: a solver for linear integer arithmetic with quantifiers, and a reader of monitors.
// `cargo xtask header` writes this file from ffi/src. The manual is docs/c.md.
//
// These rules hold for every call, unless its comment says otherwise.
//
// Ownership  Pointers are borrowed until the call returns. Returned strings are never freed.
//            Terms belong to their solver, and end with the scope that they were made in.
// Overlap    No output may overlap an input or another output. While a call runs, its callbacks
//            must not change its inputs, nor touch its outputs.
// Failure    A failed call writes no output and changes nothing; the solver stays usable.
//            Beside the failures that its comment names, a call may give:
//              RESIDUA_ERROR_NULL          for NULL, except as a context or an array of length 0
//              RESIDUA_ERROR_BAD_ARGUMENT  for an array that is misaligned, or impossibly long
//              RESIDUA_ERROR_BAD_HANDLE    for a handle out of range, or from a closed scope
//              RESIDUA_ERROR_WRONG_SORT    for an integer in place of a formula, or the reverse
//              RESIDUA_ERROR_BUSY          if it comes from one of the same solver's callbacks
//              RESIDUA_LIMIT_MEMORY, RESIDUA_LIMIT_STACK, RESIDUA_LIMIT_INTERNAL
//            A call that works "under the limits" may give any other RESIDUA_LIMIT_ status too.
// Poison     A call that returns a term fails by returning a poisoned one. A call that is given
//            a poisoned term fails with that term's status.
// Threads    There is no global state. One thread at a time may use a solver, but any thread may
//            call residua_solver_interrupt.
// Callbacks  must return: no longjmp, and no exception.

#ifndef RESIDUA_H
#define RESIDUA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RESIDUA_VERSION "0.1.0"
#define RESIDUA_VERSION_MAJOR 0
#define RESIDUA_VERSION_MINOR 1
#define RESIDUA_VERSION_PATCH 0

// Lifts a limit on fuel or time.
#define RESIDUA_NO_LIMIT UINT64_MAX

// The count of an infinite set.
#define RESIDUA_INFINITE UINT64_MAX

// The newest format of images that this reader knows. It reads all earlier ones too.
#define RESIDUA_MONITOR_FORMAT_VERSION 1

// The words of working memory that residua_monitor_check keeps on the stack.
#define RESIDUA_MONITOR_STACK_SCRATCH_WORDS 20

// How a call ended. Later versions may add statuses; no number ever changes.
enum residua_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Success.
  RESIDUA_OK = 0,
  // The buffer is full, or the cap on the heap is reached.
  RESIDUA_LIMIT_MEMORY = 1,
  // The fuel is spent.
  RESIDUA_LIMIT_FUEL = 2,
  // The stack budget is spent.
  RESIDUA_LIMIT_STACK = 3,
  // The timeout or the deadline has passed.
  RESIDUA_LIMIT_TIMEOUT = 4,
  // residua_solver_interrupt was called, or the interrupt hook asked to stop.
  RESIDUA_LIMIT_INTERRUPTED = 5,
  // The chosen engine, or every engine in this build, does not apply to the question.
  RESIDUA_LIMIT_INCOMPLETE = 6,
  // The solver's check of its own work failed. This is a bug.
  RESIDUA_LIMIT_INTERNAL = 7,
  // A pointer that is needed is NULL.
  RESIDUA_ERROR_NULL = 100,
  // A number that its enum lacks, a name that is not UTF-8, or a misaligned or overlong array.
  RESIDUA_ERROR_BAD_ARGUMENT = 101,
  // A callback called the solver that is running it.
  RESIDUA_ERROR_BUSY = 102,
  // A handle that was not given out, or one from a closed scope.
  RESIDUA_ERROR_BAD_HANDLE = 103,
  // An integer where a formula is needed, or the other way round.
  RESIDUA_ERROR_WRONG_SORT = 104,
  // Something other than a variable, where one is needed.
  RESIDUA_ERROR_NOT_VARIABLE = 105,
  // A product of two unknowns, or a divisor that is not a constant.
  RESIDUA_ERROR_NOT_LINEAR = 106,
  // A divisor of zero.
  RESIDUA_ERROR_DIVISION_BY_ZERO = 107,
  // Text that is not a decimal integer.
  RESIDUA_ERROR_BAD_NUMERAL = 108,
  // A pop with no open scope.
  RESIDUA_ERROR_NO_SCOPE = 109,
  // The last check did not say sat, or the assertions have changed since.
  RESIDUA_ERROR_NO_MODEL = 110,
  // The last check did not say unsat, or the assertions have changed since.
  RESIDUA_ERROR_NO_CORE = 111,
  // The value does not fit 64 bits.
  RESIDUA_ERROR_OVERFLOW = 112,
  // A command of a script failed, and the output says why. Other commands took effect.
  RESIDUA_ERROR_SCRIPT = 113,
  // No constant has this name.
  RESIDUA_ERROR_UNKNOWN_NAME = 114,
  // The caller's array is too short. The length that it needs has been written.
  RESIDUA_ERROR_CAPACITY = 115,
  // Two constants have one name, so they cannot both be inputs of a monitor.
  RESIDUA_ERROR_REPEATED_NAME = 116,
  // The picture would be larger than the caller allows.
  RESIDUA_ERROR_TOO_LARGE = 117,
  // A part of a datatype is out of place, or the datatype has no value.
  RESIDUA_ERROR_BAD_DATATYPE = 118,
  // A pattern holds something other than an application, or lacks a variable.
  RESIDUA_ERROR_BAD_PATTERN = 119,
  // There is no proof: the answer needs functions, arrays or other sorts.
  RESIDUA_ERROR_PROOF_THEORIES = 120,
  // There is no proof: the answer needs a product, or division by an unknown or zero.
  RESIDUA_ERROR_PROOF_PRODUCTS = 121,
  // There is no proof: the answer needs bitwise operators.
  RESIDUA_ERROR_PROOF_BITWISE = 122,
  // There is no proof: the answer needs a term that is not standard SMT-LIB.
  RESIDUA_ERROR_PROOF_SPELLING = 123,
  // There is no proof: the prover gave up on an answer that other methods reached.
  RESIDUA_ERROR_PROOF_EFFORT = 124,
  // A set or a monitor needs bounds on a variable of a product, and there are none.
  RESIDUA_ERROR_UNBOUNDED = 125,
  // The bytes do not start with the magic number.
  RESIDUA_MONITOR_NOT_AN_IMAGE = 200,
  // The image has a format version that this reader does not know.
  RESIDUA_MONITOR_VERSION = 201,
  // There are fewer bytes than the image says.
  RESIDUA_MONITOR_TRUNCATED = 202,
  // There are more bytes than the image says.
  RESIDUA_MONITOR_TRAILING_BYTES = 203,
  // The checksum does not match.
  RESIDUA_MONITOR_CHECKSUM = 204,
  // The checksum matches, but the contents break the format.
  RESIDUA_MONITOR_MALFORMED = 205,
  // There is not one value per input.
  RESIDUA_MONITOR_INPUT_COUNT = 206,
  // No input has this name or place.
  RESIDUA_MONITOR_UNKNOWN_INPUT = 207,
  // An input has no value.
  RESIDUA_MONITOR_MISSING_INPUT = 208,
  // An input has several values.
  RESIDUA_MONITOR_REPEATED_INPUT = 209,
  // A Boolean input is neither 0 nor 1.
  RESIDUA_MONITOR_NOT_BOOLEAN = 210,
  // The monitor needs more working memory than it was given.
  RESIDUA_MONITOR_SCRATCH = 211,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_status residua_status;
#else
typedef uint32_t residua_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A method of deciding formulas.
enum residua_engine
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The formula's shape orders the engines, and they take turns.
  RESIDUA_ENGINE_AUTO = 0,
  // Automata whose states are formulas, built only as far as the first model.
  RESIDUA_ENGINE_DERIVATIVES = 1,
  // Automata built whole from their parts, and minimised.
  RESIDUA_ENGINE_CLASSIC = 2,
  // Automata, with one of the two constructions chosen for each subformula.
  RESIDUA_ENGINE_AUTOMATA = 3,
  // Clause learning over simplex, and model-based projection for quantifiers.
  RESIDUA_ENGINE_SEARCH = 4,
  // Clause learning over the bits of the variables. No quantifiers.
  RESIDUA_ENGINE_UNROLL = 5,
  // Clause learning over bounds, with constraints as propagators and a linear relaxation.
  RESIDUA_ENGINE_PROPAGATION = 6,
  // Clause learning over a graph, for atoms that compare a difference with a number.
  RESIDUA_ENGINE_DIFFERENCES = 7,
  // Local search, which finds models and refutes nothing.
  RESIDUA_ENGINE_LOCAL = 8,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_engine residua_engine;
#else
typedef uint32_t residua_engine;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A family of rules that can be turned off, to measure what it gains.
enum residua_technique
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Rewriting by bounds, equations and the scopes of quantifiers.
  RESIDUA_TECHNIQUE_REWRITE = 0,
  // Dropping a disjunct that implies another.
  RESIDUA_TECHNIQUE_PRUNE = 1,
  // Replacing a quantified variable by its best value, or by each of a few.
  RESIDUA_TECHNIQUE_INSTANTIATE = 2,
  // Replacing a congruence over a small window by equations.
  RESIDUA_TECHNIQUE_LINEARIZE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_technique residua_technique;
#else
typedef uint32_t residua_technique;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The type of a term.
enum residua_sort
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // True or false.
  RESIDUA_SORT_BOOL = 0,
  // An integer of any size.
  RESIDUA_SORT_INT = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_sort residua_sort;
#else
typedef uint32_t residua_sort;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a line in the description of datatypes starts.
enum residua_part_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  RESIDUA_PART_DATATYPE = 0,
  RESIDUA_PART_CONSTRUCTOR = 1,
  RESIDUA_PART_FIELD = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_part_kind residua_part_kind;
#else
typedef uint32_t residua_part_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The result of a check.
enum residua_answer
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The check failed or ended early, and its status says why.
  RESIDUA_UNKNOWN = 0,
  // There is a model.
  RESIDUA_SAT = 1,
  // There is no model.
  RESIDUA_UNSAT = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_answer residua_answer;
#else
typedef uint32_t residua_answer;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How far an objective can go.
enum residua_optimum
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The objective's value in the model is the best one.
  RESIDUA_OPTIMUM_ATTAINED = 0,
  // There is always a better value. Later objectives are optimised as if this one were absent.
  RESIDUA_OPTIMUM_UNBOUNDED = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_optimum residua_optimum;
#else
typedef uint32_t residua_optimum;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How several objectives are weighed against each other.
enum residua_priority
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Each is as good as the earlier ones allow.
  RESIDUA_PRIORITY_LEX = 0,
  // Each is optimised as if it were the only one. The model is optimal for the first, and with
  // each repeated check for the next.
  RESIDUA_PRIORITY_BOX = 1,
  // Each repeated check gives another model in which no objective can gain unless one loses.
  // When none is left the check says unsat, and the one after it starts again.
  RESIDUA_PRIORITY_PARETO = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_priority residua_priority;
#else
typedef uint32_t residua_priority;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A figure about the last check. All but those of memory are the same on every machine.
enum residua_statistic
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // All fuel burnt, by rewriting too.
  RESIDUA_STATISTIC_FUEL = 0,
  // The residua_engine that had the last word; RESIDUA_ENGINE_AUTO if none did.
  RESIDUA_STATISTIC_ANSWERED_BY = 1,
  // Conflicts met by clause learning.
  RESIDUA_STATISTIC_CONFLICTS = 2,
  // Simplex pivots.
  RESIDUA_STATISTIC_PIVOTS = 3,
  // States of automata.
  RESIDUA_STATISTIC_STATES = 4,
  // Bytes now in use.
  RESIDUA_STATISTIC_MEMORY = 5,
  // The most bytes that were ever in use.
  RESIDUA_STATISTIC_PEAK_MEMORY = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_statistic residua_statistic;
#else
typedef uint32_t residua_statistic;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Which automaton of a set is meant.
enum residua_automaton
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The deterministic automaton with the fewest states.
  RESIDUA_AUTOMATON_MINIMAL = 0,
  // The canonical residual automaton, which may be exponentially smaller.
  RESIDUA_AUTOMATON_RESIDUAL = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_automaton residua_automaton;
#else
typedef uint32_t residua_automaton;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Flags of residua_solver_run_script, to be joined by `|`.
enum residua_script_flag
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // End the run at a failed command that was to change the problem.
  RESIDUA_SCRIPT_STOPS_AT_ERROR = 1,
  // Skip checks, objectives and other queries, and write nothing but errors.
  RESIDUA_SCRIPT_IGNORES_QUERIES = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum residua_script_flag residua_script_flag;
#else
typedef uint32_t residua_script_flag;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A value for each variable of a set, lent to a callback until it returns. It works in the
// solver's memory, so neither another thread nor the interrupt hook may use it. Variables are
// numbered from 0, and a number past the last is RESIDUA_ERROR_BAD_HANDLE.
typedef struct residua_solution residua_solution;

// A solver, with all of its memory.
typedef struct residua_solver residua_solver;

// An integer term, a formula, or the poison that a failed call returns. It is copied freely and
// never freed. Terms that are built alike have equal bits; zero bits are poison.
typedef struct {
  uint64_t bits;
} residua_term;

// Returns true to stop the work. It runs on the thread that does the work.
typedef bool (*residua_interrupt_fn)(void *context);

// A coefficient times a term.
typedef struct {
  int64_t coefficient;
  residua_term term;
} residua_monomial;

// A sort of any theory, or poison. It lives and fails as a term does.
typedef struct {
  uint64_t bits;
} residua_type;

// One line in the description of datatypes. Each belongs to the last one of the kind above it.
typedef struct {
  residua_part_kind kind;
  const char *name;
  // Read only for a field.
  residua_type sort;
} residua_part;

// A declared function, a constructor or a selector, or poison. It lives and fails as a term does.
typedef struct {
  uint64_t bits;
} residua_function;

// Terms whose instances together call for an instance of a quantifier.
typedef struct {
  const residua_term *terms;
  size_t count;
} residua_pattern;

// Takes the next piece of some text. The piece has no NUL at its end, and is lent for this call.
typedef void (*residua_write_fn)(void *context, const char *text, size_t length);

// Two numbers, both included, as terms for residua_solver_value_int. An end that is not there is
// poison.
typedef struct {
  residua_term low;
  residua_term high;
  bool has_low;
  bool has_high;
} residua_bounds;

// Puts at most `capacity` bytes of a script in `buffer`, and returns how many; zero ends the
// script. It may wait for them: every complete command so far has had its reply.
typedef size_t (*residua_read_fn)(void *context, char *buffer, size_t capacity);

// A set of solutions, over named variables in a fixed order. It lives in one solver's memory until
// residua_set_free or the solver's end, whatever is asserted, popped or reset. Its bits are not 0.
//
// Calls on sets need the feature `automata`, work under the limits, and leave the assertions and
// the model as they were. A call on two sets matches their variables by name; a variable that one
// lacks takes every value there, and a name with two sorts is RESIDUA_ERROR_WRONG_SORT.
typedef struct {
  uint64_t bits;
} residua_set;

// Takes one solution, and returns whether it wants another.
typedef bool (*residua_solution_fn)(void *context, const residua_solution *solution);

// A validated image, which says whether values satisfy a formula. The caller gives it room, and
// may copy it, but leaves its fields alone. It is never freed, and threads may share it.
typedef struct {
  uint64_t seal;
  size_t opaque[14];
} residua_monitor;

// One of the constants that a monitor's formula declared.
typedef struct {
  // Its name, inside the image, with no NUL at its end.
  const char *name;
  size_t name_length;
  // Whether its value must be 0 or 1.
  bool is_boolean;
} residua_monitor_input;

// A value for the input of this name.
typedef struct {
  const char *name;
  int64_t value;
} residua_named_value;

// The context of residua_buffer_write. Start it as `{text, sizeof text, 0}`, with an empty string
// in `text` if nothing may be written.
typedef struct {
  // The caller's array.
  char *text;
  // Its size.
  size_t capacity;
  // The length of all that was written. The text was cut if this is not below `capacity`.
  size_t length;
} residua_buffer;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A phrase for people, for any number. It lasts for good.
const char *residua_status_message(residua_status status);

// Whether the status is a RESIDUA_LIMIT_ one: the call was right, but its work ended early.
bool residua_status_is_limit(residua_status status);

// The version of the library, such as "0.1.0". RESIDUA_VERSION is that of this header.
const char *residua_version(void);

// A solver that lives in `buffer`, of any alignment, and uses no other memory but the stack. The
// buffer is the solver's, and must not move, until residua_solver_free or until the solver is no
// longer used. NULL if the buffer is NULL or too small; 8 KiB are enough to start.
residua_solver *residua_solver_new_in(void *buffer, size_t bytes);

// A solver that starts small and takes at most `max_bytes` from the heap; SIZE_MAX sets no cap.
// The caller frees it with residua_solver_free. NULL if the cap is too small or the heap is full.
// Needs the feature `std`.
residua_solver *residua_solver_new(size_t max_bytes);

// Ends the solver and all that belongs to it, and gives its memory back. It does nothing for
// NULL, or from one of the solver's own callbacks.
void residua_solver_free(residua_solver *solver);

// The solver's last failure, as in "residua_term_mul: the term is not linear"; empty if there was
// none. Passing a poisoned term on keeps the name of the call that made it. The text is the
// solver's, and lasts until this is called again. For NULL it says that the pointer is NULL.
const char *residua_solver_message(residua_solver *solver);

// Adds a formula to the assertions. If it fails, later checks know nothing of the formula.
residua_status residua_solver_assert(residua_solver *solver, residua_term formula);

// Adds an assertion that may appear in residua_solver_unsat_core.
residua_status residua_solver_assert_tracked(residua_solver *solver, residua_term formula);

// Opens a scope.
residua_status residua_solver_push(residua_solver *solver);

// Closes the newest scope, which frees its assertions, objectives, constants and terms.
// Fails with RESIDUA_ERROR_NO_SCOPE.
residua_status residua_solver_pop(residua_solver *solver);

// Forgets every scope, assertion and term. Limits, settings and sets stay.
residua_status residua_solver_reset(residua_solver *solver);

// Limits the work of each check, query and script command. With one version and enough memory,
// equal calls on equal fuel end alike on every machine. A desktop burns roughly 60 million units
// a second.
residua_status residua_solver_set_fuel(residua_solver *solver, uint64_t fuel);

// Limits the time of each check, query and script command. Needs the feature `std`.
residua_status residua_solver_set_timeout(residua_solver *solver, uint64_t microseconds);

// Ends every check, query and script command this long from now, whatever the timeout. Needs the
// feature `std`.
residua_status residua_solver_set_deadline(residua_solver *solver, uint64_t microseconds);

// Limits how deep a call recurses. Leave 4 KiB more for the frames below the last test. The
// default is 256 KiB, and 12 KiB on bare metal.
residua_status residua_solver_set_stack(residua_solver *solver, size_t bytes);

// Has `hook` polled as fuel burns, some thousands of times a second on a desktop. The solver keeps
// `context` until the hook is replaced; a NULL hook removes it.
residua_status residua_solver_set_interrupt(residua_solver *solver,
                                            residua_interrupt_fn hook,
                                            void *context);

// Stops the work under way, and all later work until residua_solver_resume. It only sets a flag,
// so any thread, signal handler or interrupt handler may call it while the solver exists.
residua_status residua_solver_interrupt(residua_solver *solver);

// Clears the flag of residua_solver_interrupt, from any thread.
residua_status residua_solver_resume(residua_solver *solver);

// Chooses the engine for checks. One that does not apply gives RESIDUA_LIMIT_INCOMPLETE there.
// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_set_engine(residua_solver *solver, residua_engine engine);

// Turns a family of rules on or off. All start on; answers stay the same.
// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_set_technique(residua_solver *solver,
                                            residua_technique technique,
                                            bool on);

// Has each model checked against quantified assertions too, by solving afresh. It is always
// checked against the others.
residua_status residua_solver_set_validate(residua_solver *solver, bool validate);

// Why the term is poisoned, or RESIDUA_OK. It does not know whether the term's scope is open.
residua_status residua_term_status(residua_term term);

// The sort of a term.
residua_status residua_term_sort(residua_solver *solver,
                                 residua_term term,
                                 residua_sort *sort);

// A new constant. Scripts see it by its name, which is copied and hides an older equal one.
// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_term residua_term_declare(residua_solver *solver,
                                  const char *name,
                                  residua_sort sort);

// A new variable with no name, for a quantifier to bind. Left unbound, it acts as a constant.
// Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_term residua_term_variable(residua_solver *solver, residua_sort sort);

// `true` or `false`.
residua_term residua_term_bool(residua_solver *solver, bool value);

// A number.
residua_term residua_term_int(residua_solver *solver, int64_t value);

// A number of any size, from digits with an optional `-`. Fails with RESIDUA_ERROR_BAD_NUMERAL.
residua_term residua_term_decimal(residua_solver *solver, const char *text);

// `constant` plus the sum of the monomials.
residua_term residua_term_linear(residua_solver *solver,
                                 const residua_monomial *monomials,
                                 size_t count,
                                 int64_t constant);

// The sum of the coefficients of those monomials whose term, a formula, holds. Compare it with a
// number for a cardinality or a weighted constraint. Needs the feature `optimize`.
residua_term residua_term_tally(residua_solver *solver,
                                const residua_monomial *monomials,
                                size_t count);

// An equal term for people to read, under the limits. In a formula, no part follows from the
// rest; in an integer term, div and mod are cancelled and combined. Needs the feature `compat`.
residua_term residua_term_simplify(residua_solver *solver, residua_term formula);

// `left + right`.
residua_term residua_term_add(residua_solver *solver, residua_term left, residua_term right);

// `left - right`.
residua_term residua_term_sub(residua_solver *solver, residua_term left, residua_term right);

// `-term`.
residua_term residua_term_neg(residua_solver *solver, residua_term term);

// `factor * term`.
residua_term residua_term_scale(residua_solver *solver, int64_t factor, residua_term term);

// `left * right`. One must fold to a constant, or to an `ite` of constants.
// Fails with RESIDUA_ERROR_NOT_LINEAR.
residua_term residua_term_mul(residua_solver *solver, residua_term left, residua_term right);

// Euclidean division, as in SMT-LIB and unlike C's `/`. The divisor must fold to a constant.
// Fails with RESIDUA_ERROR_NOT_LINEAR or RESIDUA_ERROR_DIVISION_BY_ZERO.
residua_term residua_term_div(residua_solver *solver, residua_term dividend, residua_term by);

// The remainder of residua_term_div, which is never negative. It fails in the same ways.
residua_term residua_term_modulo(residua_solver *solver,
                                 residua_term dividend,
                                 residua_term by);

// Whether residua_term_modulo is zero. It fails in the same ways.
residua_term residua_term_divisible(residua_solver *solver,
                                    residua_term dividend,
                                    residua_term by);

// The absolute value.
residua_term residua_term_abs(residua_solver *solver, residua_term term);

// `then` if `condition` holds, else `otherwise`. The two have one sort, either.
residua_term residua_term_ite(residua_solver *solver,
                              residua_term condition,
                              residua_term then,
                              residua_term otherwise);

// `left == right`, for two integers or two formulas.
residua_term residua_term_eq(residua_solver *solver, residua_term left, residua_term right);

// `left != right`, for two integers or two formulas.
residua_term residua_term_ne(residua_solver *solver, residua_term left, residua_term right);

// `left <= right`.
residua_term residua_term_le(residua_solver *solver, residua_term left, residua_term right);

// `left < right`.
residua_term residua_term_lt(residua_solver *solver, residua_term left, residua_term right);

// `left >= right`.
residua_term residua_term_ge(residua_solver *solver, residua_term left, residua_term right);

// `left > right`.
residua_term residua_term_gt(residua_solver *solver, residua_term left, residua_term right);

// The negation.
residua_term residua_term_not(residua_solver *solver, residua_term formula);

// The conjunction; `true` if there are no parts.
residua_term residua_term_and(residua_solver *solver,
                              const residua_term *parts,
                              size_t count);

// The disjunction; `false` if there are no parts.
residua_term residua_term_or(residua_solver *solver, const residua_term *parts, size_t count);

// Whether `conclusion` holds if `premise` does.
residua_term residua_term_implies(residua_solver *solver,
                                  residua_term premise,
                                  residua_term conclusion);

// Whether `body` holds for some values of the variables, which come from residua_term_variable
// or residua_term_declare. Fails with RESIDUA_ERROR_NOT_VARIABLE.
residua_term residua_term_exists(residua_solver *solver,
                                 const residua_term *variables,
                                 size_t count,
                                 residua_term body);

// Whether `body` holds for all values of the variables, as for residua_term_exists.
residua_term residua_term_forall(residua_solver *solver,
                                 const residua_term *variables,
                                 size_t count,
                                 residua_term body);

// Bitwise and, of integers in two's complement with endless sign bits.
residua_term residua_term_bit_and(residua_solver *solver,
                                  residua_term left,
                                  residua_term right);

// Bitwise or, as for residua_term_bit_and.
residua_term residua_term_bit_or(residua_solver *solver,
                                 residua_term left,
                                 residua_term right);

// Bitwise exclusive or, as for residua_term_bit_and.
residua_term residua_term_bit_xor(residua_solver *solver,
                                  residua_term left,
                                  residua_term right);

// Every bit flipped: `-1 - term`.
residua_term residua_term_bit_not(residua_solver *solver, residua_term term);

// `(_ iand width)`: bitwise and, of the lowest `width` bits only.
residua_term residua_term_iand(residua_solver *solver,
                               uint32_t width,
                               residua_term left,
                               residua_term right);

// Whether the term is one of 1, 2, 4, 8 and so on.
residua_term residua_term_is_power_of_two(residua_solver *solver, residua_term term);

// An equivalent formula with no quantifier, found under the limits. The assertions play no part.
// A bitwise operator on a quantified variable gives RESIDUA_LIMIT_INCOMPLETE. Needs the feature
// `search`.
residua_term residua_term_eliminate_quantifiers(residua_solver *solver, residua_term formula);

// Has scripts read the sorts and operators of reals, bit-vectors, floats and strings as
// uninterpreted. RESIDUA_UNSAT then still holds, and RESIDUA_SAT becomes RESIDUA_UNKNOWN if an
// assertion uses one.
residua_status residua_solver_set_abstract(residua_solver *solver, bool on);

// Has a quantifier that has a pattern, or holds anything but arithmetic, get its instances by
// matching alone, for axioms that may be false outside their patterns. Call it before making
// quantifiers, as one of pure arithmetic otherwise loses its patterns.
residua_status residua_solver_set_matching_only(residua_solver *solver, bool on);

// The sort of formulas, in every solver.
residua_type residua_type_bool(void);

// The sort of integers, in every solver.
residua_type residua_type_int(void);

// In a field of residua_type_declare_datatypes, the datatype at this place among those that are
// being declared.
residua_type residua_type_declared_at(uint8_t place);

// Why the sort is poisoned, or RESIDUA_OK.
residua_status residua_type_status(residua_type sort);

// A new sort, of which nothing is known but that it has a value. Scripts see it by its name, as
// they do functions and datatypes, unless the name is taken. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_type residua_type_declare(residua_solver *solver, const char *name);

// The sort of arrays from `index` to `element`.
residua_type residua_type_array(residua_solver *solver,
                                residua_type index,
                                residua_type element);

// The sort of arrays with one or more indices. None is RESIDUA_ERROR_WRONG_SORT.
residua_type residua_type_array_over(residua_solver *solver,
                                     const residua_type *indices,
                                     size_t count,
                                     residua_type element);

// Declares datatypes that may hold each other, and writes their sorts, one for each
// RESIDUA_PART_DATATYPE. Fails with RESIDUA_ERROR_BAD_ARGUMENT, or with RESIDUA_ERROR_BAD_DATATYPE
// if a part is out of place or one of them has no value.
residua_status residua_type_declare_datatypes(residua_solver *solver,
                                              const residua_part *parts,
                                              size_t count,
                                              residua_type *sorts);

// The sort of any term. residua_term_sort fails for one that is no integer and no formula.
residua_type residua_type_of(residua_solver *solver, residua_term term);

// Why the function is poisoned, or RESIDUA_OK.
residua_status residua_function_status(residua_function function);

// A new function, of which nothing is known but its sorts. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_function residua_function_declare(residua_solver *solver,
                                          const char *name,
                                          const residua_type *domain,
                                          size_t count,
                                          residua_type range);

// Makes a declared function equal `body`, for all values of the distinct variables `parameters`. The
// body may call it, and functions that are defined later. Fails with RESIDUA_ERROR_BAD_HANDLE if the
// function has a definition, or was not declared in the innermost scope.
residua_status residua_function_define(residua_solver *solver,
                                       residua_function function,
                                       const residua_term *parameters,
                                       size_t count,
                                       residua_term body);

// The constructor at this place in a datatype.
residua_function residua_function_constructor(residua_solver *solver,
                                              residua_type datatype,
                                              size_t place);

// The selector of the field at this place in a constructor.
residua_function residua_function_selector(residua_solver *solver,
                                           residua_function constructor,
                                           size_t place);

// Like residua_term_declare, for any sort.
residua_term residua_term_declare_typed(residua_solver *solver,
                                        const char *name,
                                        residua_type sort);

// Like residua_term_variable, for any sort.
residua_term residua_term_variable_typed(residua_solver *solver, residua_type sort);

// A function, a constructor or a selector at these arguments. A wrong number of them is
// RESIDUA_ERROR_WRONG_SORT.
residua_term residua_term_apply(residua_solver *solver,
                                residua_function function,
                                const residua_term *arguments,
                                size_t count);

// The value with `field` in the place that the selector reads. What another constructor made stays
// as it is.
residua_term residua_term_update_field(residua_solver *solver,
                                       residua_term value,
                                       residua_function selector,
                                       residua_term field);

// Whether this constructor made the value.
residua_term residua_term_is_made_by(residua_solver *solver,
                                     residua_term value,
                                     residua_function constructor);

// The element of an array at an index.
residua_term residua_term_select(residua_solver *solver,
                                 residua_term array,
                                 residua_term index);

// The array that has `value` at `index`, and is `array` elsewhere.
residua_term residua_term_store(residua_solver *solver,
                                residua_term array,
                                residua_term index,
                                residua_term value);

// Like residua_term_select, with a term for each of the array's indices.
residua_term residua_term_select_at(residua_solver *solver,
                                    residua_term array,
                                    const residua_term *indices,
                                    size_t count);

// Like residua_term_store, with a term for each of the array's indices.
residua_term residua_term_store_at(residua_solver *solver,
                                   residua_term array,
                                   const residua_term *indices,
                                   size_t count,
                                   residua_term value);

// The array that has `body` at the indices `variables`, which are as for residua_term_exists. None,
// or one twice, is RESIDUA_ERROR_WRONG_SORT.
residua_term residua_term_lambda(residua_solver *solver,
                                 const residua_term *variables,
                                 size_t count,
                                 residua_term body);

// The array over `index` that has `value` everywhere.
residua_term residua_term_constant_array(residua_solver *solver,
                                         residua_type index,
                                         residua_term value);

// Like residua_term_mul, for any two integer terms.
residua_term residua_term_product(residua_solver *solver,
                                  residua_term left,
                                  residua_term right);

// `base` to the power of `exponent`, which the assertions are to bound. It has no value if that is
// negative, or for zero to the power of zero; a check whose answer would rest on one is unknown.
residua_term residua_term_power(residua_solver *solver,
                                residua_term base,
                                residua_term exponent);

// Like residua_term_div, for any divisor. By zero, it is some function of the dividend.
residua_term residua_term_quotient(residua_solver *solver,
                                   residua_term dividend,
                                   residua_term by);

// Like residua_term_modulo, for any divisor. By zero, it is some function of the dividend, and
// unrelated to residua_term_quotient.
residua_term residua_term_remainder(residua_solver *solver,
                                    residua_term dividend,
                                    residua_term by);

// Like residua_term_forall, with patterns. Each is a set of applications that together hold every
// variable of the body; else RESIDUA_ERROR_BAD_PATTERN.
residua_term residua_term_forall_matching(residua_solver *solver,
                                          const residua_term *variables,
                                          size_t count,
                                          residua_term body,
                                          const residua_pattern *patterns,
                                          size_t pattern_count);

// The value of a term of any sort in the model, as a term. Equal values have equal bits, unless
// one holds a lambda. It works under the limits, and fails with RESIDUA_ERROR_NO_MODEL.
residua_term residua_term_value(residua_solver *solver, residua_term term);

// Whether the assertions have a model, under the limits. With objectives, the model is an optimal
// one. The answer is always written, and is RESIDUA_UNKNOWN exactly when the call fails.
residua_status residua_solver_check(residua_solver *solver, residua_answer *answer);

// Works on a check for about `fuel`. If that is not enough, the status is RESIDUA_LIMIT_FUEL, and
// the next call goes on from there. With objectives, the best model so far can be read between
// slices. A change to the assertions, scopes, objectives, engine, rules or priority starts afresh.
// The limits hold for each call, and one that is met ends the check. Needs the feature `search` or
// `slices`.
residua_status residua_solver_check_slice(residua_solver *solver,
                                          uint64_t fuel,
                                          residua_answer *answer);

// Like residua_solver_check, with formulas that hold for this check alone.
residua_status residua_solver_check_assuming(residua_solver *solver,
                                             const residua_term *assumptions,
                                             size_t count,
                                             residua_answer *answer);

// After unsat, some tracked assertions and assumptions that contradict the other assertions. They
// are few, but not always the fewest: a limit ends the search for fewer, and is no failure.
// Fails with RESIDUA_ERROR_NO_CORE; or with RESIDUA_ERROR_CAPACITY, having written `count` and the
// members that fit.
residua_status residua_solver_unsat_core(residua_solver *solver,
                                         residua_term *members,
                                         size_t capacity,
                                         size_t *count);

// The truth of a formula in the model. One with quantifiers takes a search, under the limits.
// Fails with RESIDUA_ERROR_NO_MODEL.
residua_status residua_solver_value_bool(residua_solver *solver,
                                         residua_term formula,
                                         bool *value);

// The value of an integer term in the model, under the limits.
// Fails with RESIDUA_ERROR_NO_MODEL or RESIDUA_ERROR_OVERFLOW.
residua_status residua_solver_value_int(residua_solver *solver,
                                        residua_term term,
                                        int64_t *value);

// Writes the value of an integer term in the model, whatever its size, such as `-12`; under the
// limits. Fails with RESIDUA_ERROR_NO_MODEL.
residua_status residua_solver_value_decimal(residua_solver *solver,
                                            residua_term term,
                                            residua_write_fn write,
                                            void *context);

// Makes checks look for the least value of `term`, after earlier objectives. Gives the objective's
// number, for residua_solver_optimum.
residua_status residua_solver_minimize(residua_solver *solver,
                                       residua_term term,
                                       size_t *objective);

// Like residua_solver_minimize, for the greatest value.
residua_status residua_solver_maximize(residua_solver *solver,
                                       residua_term term,
                                       size_t *objective);

// After sat, whether an objective has a best value. Fails with RESIDUA_ERROR_NO_MODEL.
residua_status residua_solver_optimum(residua_solver *solver,
                                      size_t objective,
                                      residua_optimum *optimum);

// Adds a formula that may fail, at the price of `weight`. The soft assertions of one `group` are
// one objective, which is to pay the least; this gives its number. Needs the feature `optimize`,
// like the next two calls. Also fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_assert_soft(residua_solver *solver,
                                          residua_term formula,
                                          int64_t weight,
                                          const char *group,
                                          size_t *objective);

// Chooses how several objectives are weighed. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_set_priority(residua_solver *solver, residua_priority priority);

// What an objective's best value lies between. The ends are equal once it is attained, and an
// unbounded objective has neither. If a limit ended the check after it had found a model, this
// works too, and the values are those of the best model found. Fails with RESIDUA_ERROR_NO_MODEL.
residua_status residua_solver_objective_bounds(residua_solver *solver,
                                               size_t objective,
                                               residua_bounds *bounds);

// One figure about the last check. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_statistic(residua_solver *solver,
                                        residua_statistic statistic,
                                        uint64_t *value);

// The fuel that one engine burnt in the last check. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_fuel_of(residua_solver *solver,
                                      residua_engine engine,
                                      uint64_t *fuel);

// A residua_write_fn that appends to the residua_buffer `context` as much as fits, and a NUL.
// It ignores a NULL context, and only counts if the buffer's text is NULL.
void residua_buffer_write(void *context, const char *text, size_t length);

// Runs the commands of an SMT-LIB script, each under the limits, and writes their replies; a NULL
// `write` drops them. What a script declares and asserts stays for later calls.
//
// A failed command writes `(error "...")` and changes nothing; the script goes on, and ends in
// RESIDUA_ERROR_SCRIPT. A check that meets a limit writes `unknown`, and is no failure. Needs the
// feature `smtlib`, like the next three calls.
residua_status residua_solver_run(residua_solver *solver,
                                  const char *script,
                                  size_t length,
                                  residua_write_fn write,
                                  void *context);

// Like residua_solver_run, for text that arrives in pieces of any size. Both callbacks get
// `context`. Errors cite `name` as their file. `flags` joins residua_script_flag values.
// Also fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_solver_run_script(residua_solver *solver,
                                         const char *name,
                                         uint32_t flags,
                                         residua_read_fn read,
                                         residua_write_fn write,
                                         void *context);

// The constant that has this name, whether a script or residua_term_declare made it.
// Fails with RESIDUA_ERROR_UNKNOWN_NAME or RESIDUA_ERROR_BAD_ARGUMENT.
residua_term residua_term_constant(residua_solver *solver, const char *name);

// Writes a term as SMT-LIB, on one line, with `let` for what it holds twice.
residua_status residua_term_print(residua_solver *solver,
                                  residua_term term,
                                  residua_write_fn write,
                                  void *context);

// Whether to keep the text of scripts' assertions from now on, so that a proof starts from them
// as they were written. Needs the feature `proof`, like the next call.
residua_status residua_solver_set_proofs(residua_solver *solver, bool on);

// Proves the unsat of the last check, under the limits, and writes the proof as it is made, in the
// RESOLUTE format. A formula whose text was not kept stands in it as residua_term_print writes it.
// Fails with RESIDUA_ERROR_NO_CORE, or with a RESIDUA_ERROR_PROOF_ status that names the obstacle.
// What was written before a failure is no proof.
residua_status residua_solver_write_proof(residua_solver *solver,
                                          residua_write_fn write,
                                          void *context);

// Whether `count` formulas have a model together; the assertions play no part. If they have none,
// `interpolants` gets `count - 1` formulas, one for each cut. Each follows from the parts before
// its cut, contradicts those after it, holds only variables of both sides and no quantifier, and
// with the next part implies the next one. Needs the feature `interpolate`.
residua_status residua_solver_interpolants(residua_solver *solver,
                                           const residua_term *parts,
                                           size_t count,
                                           residua_term *interpolants,
                                           residua_answer *answer);

// A new set: the solutions of the assertions, over all declared constants in order.
residua_status residua_solver_solutions(residua_solver *solver, residua_set *result);

// A new set: the values of `variables` for which some values of its other constants make the
// formula true. The assertions play no part. Fails with RESIDUA_ERROR_NOT_VARIABLE, also for a
// variable given twice.
residua_status residua_set_of(residua_solver *solver,
                              residua_term formula,
                              const residua_term *variables,
                              size_t count,
                              residua_set *result);

// Gives a set's memory back. Its handle is RESIDUA_ERROR_BAD_HANDLE from then on.
residua_status residua_set_free(residua_solver *solver, residua_set set);

// The number of a set's variables.
residua_status residua_set_dimension(residua_solver *solver,
                                     residua_set set,
                                     size_t *dimension);

// Writes the name of a set's variable, unless `write` is NULL, and gives its sort. Variables are
// numbered from 0, and a number past the last is RESIDUA_ERROR_BAD_HANDLE.
residua_status residua_set_variable(residua_solver *solver,
                                    residua_set set,
                                    size_t at,
                                    residua_write_fn write,
                                    void *context,
                                    residua_sort *sort);

// The number of solutions, or RESIDUA_INFINITE. From 2^63 on it fails with RESIDUA_ERROR_OVERFLOW.
residua_status residua_set_count(residua_solver *solver, residua_set set, uint64_t *count);

// Writes the number of solutions, whatever its size, or `infinite`.
residua_status residua_set_count_decimal(residua_solver *solver,
                                         residua_set set,
                                         residua_write_fn write,
                                         void *context);

// Writes the term for which a set or a monitor was last refused: the variable after
// RESIDUA_ERROR_UNBOUNDED, the divisor after RESIDUA_ERROR_DIVISION_BY_ZERO, or a term of another
// theory. Needs the feature `theories`.
residua_status residua_solver_refused_term(residua_solver *solver,
                                           residua_write_fn write,
                                           void *context);

// Calls `each` on every solution once, fewest bits first, for as long as it returns true. The set
// may be infinite. The limits cover the whole call, so it may fail after some solutions.
residua_status residua_set_list(residua_solver *solver,
                                residua_set set,
                                residua_solution_fn each,
                                void *context);

// Whether the set holds these values: one for each variable, with a Boolean as 0 or 1, or else
// RESIDUA_ERROR_WRONG_SORT.
residua_status residua_set_contains(residua_solver *solver,
                                    residua_set set,
                                    const int64_t *values,
                                    size_t count,
                                    bool *contains);

// Whether `right` holds every solution of `left`. If not, `witness` is called on one that it
// lacks. The witness may be NULL, and its result is ignored.
residua_status residua_set_subset(residua_solver *solver,
                                  residua_set left,
                                  residua_set right,
                                  residua_solution_fn witness,
                                  void *context,
                                  bool *holds);

// Whether two sets hold the same solutions. If not, `witness` is called on one that only one of
// them holds. The witness may be NULL, and its result is ignored.
residua_status residua_set_equiv(residua_solver *solver,
                                 residua_set left,
                                 residua_set right,
                                 residua_solution_fn witness,
                                 void *context,
                                 bool *holds);

// A new set, of the solutions that either holds. It has the variables of `left`, and then the
// others of `right`.
residua_status residua_set_union(residua_solver *solver,
                                 residua_set left,
                                 residua_set right,
                                 residua_set *result);

// A new set, of the solutions that both hold. Its variables are as for residua_set_union.
residua_status residua_set_intersection(residua_solver *solver,
                                        residua_set left,
                                        residua_set right,
                                        residua_set *result);

// A new set, of all other values of the same variables.
residua_status residua_set_complement(residua_solver *solver,
                                      residua_set set,
                                      residua_set *result);

// A new set over the variables with the numbers in `kept`, in that order: their values in the
// solutions. A number that is repeated or past the last is RESIDUA_ERROR_BAD_HANDLE.
residua_status residua_set_project(residua_solver *solver,
                                   residua_set set,
                                   const size_t *kept,
                                   size_t count,
                                   residua_set *result);

// Writes the least value of an integer term over the set, if it has one. The term's constants are
// matched by name. An empty set is RESIDUA_ERROR_NO_MODEL.
residua_status residua_set_minimize(residua_solver *solver,
                                    residua_set set,
                                    residua_term term,
                                    residua_write_fn write,
                                    void *context,
                                    residua_optimum *optimum);

// Like residua_set_minimize, for the greatest value.
residua_status residua_set_maximize(residua_solver *solver,
                                    residua_set set,
                                    residua_term term,
                                    residua_write_fn write,
                                    void *context,
                                    residua_optimum *optimum);

// The number of states of one of the set's automata. Fails with RESIDUA_ERROR_BAD_ARGUMENT.
residua_status residua_set_states(residua_solver *solver,
                                  residua_set set,
                                  residua_automaton automaton,
                                  size_t *states);

// Writes one of the set's automata as Graphviz DOT. Fails with RESIDUA_ERROR_BAD_ARGUMENT, or with
// RESIDUA_ERROR_TOO_LARGE if its states and bit patterns together number more than `limit`.
residua_status residua_set_draw(residua_solver *solver,
                                residua_set set,
                                residua_automaton automaton,
                                size_t limit,
                                residua_write_fn write,
                                void *context);

// The number of variables.
residua_status residua_solution_dimension(const residua_solution *solution, size_t *dimension);

// Writes the name of a variable, unless `write` is NULL, and gives its sort.
residua_status residua_solution_variable(const residua_solution *solution,
                                         size_t at,
                                         residua_write_fn write,
                                         void *context,
                                         residua_sort *sort);

// The value of a variable. A Boolean is 0 or 1. Fails with RESIDUA_ERROR_OVERFLOW.
residua_status residua_solution_value_int(const residua_solution *solution,
                                          size_t at,
                                          int64_t *value);

// Writes the value of a variable, whatever its size, under the limits. A Boolean is 0 or 1.
residua_status residua_solution_value_decimal(const residua_solution *solution,
                                              size_t at,
                                              residua_write_fn write,
                                              void *context);

// Writes `x=3 y=-1 b=true`, with no newline, under the limits.
residua_status residua_solution_print(const residua_solution *solution,
                                      residua_write_fn write,
                                      void *context);

// Like residua_set_count_decimal. While it works, `at_least` is called with ever greater numbers
// that the count is known to reach, each whole in one call. So after a limit, the last of them is
// a lower bound. `at_least` may be NULL. Needs the feature `counting`.
residua_status residua_set_count_watched(residua_solver *solver,
                                         residua_set set,
                                         residua_write_fn write,
                                         void *context,
                                         residua_write_fn at_least,
                                         void *at_least_context);

// Like residua_set_list, in whatever order is quickest. Of an infinite set, some solutions may
// never come. Needs the feature `counting`.
residua_status residua_set_list_any_order(residua_solver *solver,
                                          residua_set set,
                                          residua_solution_fn each,
                                          void *context);

// Compiles the assertions to an image for residua_monitor_from_bytes, under the limits, and writes
// it in one piece. The monitor's inputs are all declared constants, in order.
// Fails with RESIDUA_ERROR_REPEATED_NAME. Needs the feature `automata`.
residua_status residua_solver_compile(residua_solver *solver,
                                      residua_write_fn write,
                                      void *context);

// Validates an image of any alignment, in time linear in its length. The image is borrowed, and
// must stay unchanged for as long as the monitor is used.
//
// Fails with RESIDUA_MONITOR_NOT_AN_IMAGE, _VERSION, _TRUNCATED, _TRAILING_BYTES, _CHECKSUM or
// _MALFORMED. Other calls then refuse the monitor, like a zeroed one, as RESIDUA_ERROR_BAD_HANDLE.
residua_status residua_monitor_from_bytes(residua_monitor *monitor,
                                          const void *image,
                                          size_t length);

// The number of inputs.
residua_status residua_monitor_input_count(const residua_monitor *monitor, size_t *count);

// The input whose value comes at this place. Fails with RESIDUA_MONITOR_UNKNOWN_INPUT.
residua_status residua_monitor_input_at(const residua_monitor *monitor,
                                        size_t position,
                                        residua_monitor_input *input);

// The place of the input with this name. Fails with RESIDUA_MONITOR_UNKNOWN_INPUT.
residua_status residua_monitor_position(const residua_monitor *monitor,
                                        const char *name,
                                        size_t *position);

// The most steps that a check takes. A step handles one word or one decision.
residua_status residua_monitor_max_steps(const residua_monitor *monitor, uint64_t *steps);

// The words of working memory that a check needs.
residua_status residua_monitor_scratch_words(const residua_monitor *monitor, size_t *words);

// Puts named values into `values`, which has `count` places too, in the order of the inputs.
// Fails with RESIDUA_MONITOR_UNKNOWN_INPUT, _REPEATED_INPUT or _MISSING_INPUT.
residua_status residua_monitor_arrange(const residua_monitor *monitor,
                                       const residua_named_value *named,
                                       size_t count,
                                       int64_t *values);

// Whether the values, one per input, satisfy the formula. The verdict is exact for all values.
// Fails with RESIDUA_MONITOR_INPUT_COUNT or _NOT_BOOLEAN; or with _SCRATCH if the monitor needs
// more than RESIDUA_MONITOR_STACK_SCRATCH_WORDS.
residua_status residua_monitor_check(const residua_monitor *monitor,
                                     const int64_t *values,
                                     size_t count,
                                     bool *verdict);

// Like residua_monitor_check, in the caller's working memory, whose contents do not matter. Fails
// with RESIDUA_MONITOR_SCRATCH if `words` is below residua_monitor_scratch_words.
residua_status residua_monitor_check_in(const residua_monitor *monitor,
                                        const int64_t *values,
                                        size_t count,
                                        uint32_t *scratch,
                                        size_t words,
                                        bool *verdict);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* RESIDUA_H */
