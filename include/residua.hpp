// Residua for C++17: owners for solvers and sets, and operators on terms, over residua.h.
// Each call has the meaning and the failures of the C call with the same verb.
//
// Nothing here throws of its own accord. An exception from a callback or from std::string ends the
// call, and is thrown again once the C call has returned.

#ifndef RESIDUA_HPP
#define RESIDUA_HPP

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "residua.h"

namespace residua {

inline const char *version() { return residua_version(); }

// How a call ended. True if it succeeded.
class Status {
public:
    Status(residua_status code = RESIDUA_OK) : code_(code) {}

    explicit operator bool() const { return code_ == RESIDUA_OK; }
    residua_status code() const { return code_; }
    bool is_limit() const { return residua_status_is_limit(code_); }
    const char *message() const { return residua_status_message(code_); }

private:
    residua_status code_;
};

// A value, or the status that says why there is none. `*` then gives `T{}`.
template <class T> class [[nodiscard]] Result {
public:
    Result(Status status, T value) : status_(status), value_(status ? std::move(value) : T{}) {}

    bool ok() const { return bool(status_); }
    Status status() const { return status_; }
    const T &operator*() const & { return value_; }
    T operator*() && { return std::move(value_); }
    const T *operator->() const { return &value_; }

    // A Result<bool> has no truth value, which could be taken for the value inside.
    template <class U = T, std::enable_if_t<!std::is_same_v<U, bool>, int> = 0>
    explicit operator bool() const {
        return ok();
    }

private:
    Status status_;
    T value_;
};

// The result of a check.
class [[nodiscard]] Answer {
public:
    explicit Answer(Result<residua_answer> result) : result_(result) {}

    bool is_sat() const { return *result_ == RESIDUA_SAT; }
    bool is_unsat() const { return *result_ == RESIDUA_UNSAT; }
    bool is_unknown() const { return *result_ == RESIDUA_UNKNOWN; }
    // Why it is unknown.
    Status reason() const { return result_.status(); }

private:
    Result<residua_answer> result_;
};

namespace detail {

// Calls a C function whose last parameter is its output.
template <class T, class Function, class... Arguments>
Result<T> ask(Function function, Arguments... arguments) {
    T value{};
    const Status status = function(arguments..., &value);
    return {status, value};
}

// Keeps an exception out of the library's frames.
class Barrier {
public:
    // False if this work, or earlier work, threw.
    template <class Work> bool run(Work work) noexcept {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
        try {
            if (!thrown_) work();
        } catch (...) {
            thrown_ = std::current_exception();
        }
        return !thrown_;
#else
        work();
        return true;
#endif
    }

    Status finish(Status status) const {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
        if (thrown_) std::rethrow_exception(thrown_);
#endif
        return status;
    }

private:
    std::exception_ptr thrown_;
};

// The context of a residua_write_fn that appends to a container.
template <class Container> struct Sink : Barrier {
    explicit Sink(Container &target) : out(target) {}

    static void write(void *context, const char *text, std::size_t length) noexcept {
        auto &self = *static_cast<Sink *>(context);
        self.run([&] { self.out.insert(self.out.end(), text, text + length); });
    }

    Container &out;
};

// Calls a C function whose last parameters are a residua_write_fn and its context.
template <class Container = std::string, class Function, class... Arguments>
Result<Container> collect(Function function, Arguments... arguments) {
    Container out;
    Sink<Container> sink(out);
    const Status status = sink.finish(function(arguments..., Sink<Container>::write, &sink));
    return {status, std::move(out)};
}

} // namespace detail

// A term of any sort, or poison. It is copied freely, and must not outlive its solver.
class Term {
public:
    Term() = default;
    Term(residua_solver *solver, residua_term handle) : solver_(solver), handle_(handle) {}

    residua_solver *solver() const { return solver_; }
    residua_term handle() const { return handle_; }
    // The handle for a call on `solver`: poison if the term is another solver's.
    residua_term handle_in(const residua_solver *solver) const {
        return solver == solver_ || !status() ? handle_ : residua_term{0};
    }

    Status status() const { return residua_term_status(handle_); }
    // Whether the two were built alike. `==` builds an equation.
    bool is_same(const Term &other) const {
        return solver_ == other.solver_ && handle_.bits == other.handle_.bits;
    }
    Result<residua_sort> sort() const {
        return detail::ask<residua_sort>(residua_term_sort, solver_, handle_);
    }
    Result<std::string> print() const {
        return detail::collect(residua_term_print, solver_, handle_);
    }

private:
    residua_solver *solver_ = nullptr;
    residua_term handle_{0};
};

// A term, a bool, or an integer of any built-in type up to 64 bits, as the argument of a call.
class Operand {
public:
    Operand(const Term &term) : term_(term) {}

    template <class T, std::enable_if_t<std::is_integral_v<T> && sizeof(T) <= 8, int> = 0>
    Operand(T value) : kind_(Kind::Signed), value_(static_cast<std::int64_t>(value)) {
        if (std::is_same_v<T, bool>) kind_ = Kind::Bool;
        if (std::is_unsigned_v<T> && value_ < 0) kind_ = Kind::Wrapped;
    }

    residua_solver *solver() const { return term_.solver(); }

    residua_term handle_in(residua_solver *solver) const {
        if (kind_ == Kind::Handle) return term_.handle_in(solver);
        if (kind_ == Kind::Bool) return residua_term_bool(solver, value_ != 0);
        if (kind_ == Kind::Signed) return residua_term_int(solver, value_);
        const residua_monomial wrap{-2, residua_term_int(solver, INT64_MIN)};
        return residua_term_linear(solver, &wrap, 1, value_);
    }

private:
    // A wrapped value is 2^64 more than it reads.
    enum class Kind { Handle, Bool, Signed, Wrapped };

    Term term_;
    Kind kind_ = Kind::Handle;
    std::int64_t value_ = 0;
};

namespace detail {

template <class Function> Term unary(Function function, const Term &term) {
    return {term.solver(), function(term.solver(), term.handle())};
}

template <class Function> Term binary(Function function, Operand left, Operand right) {
    residua_solver *solver = left.solver() ? left.solver() : right.solver();
    // In sequence, so that handles and models do not depend on the compiler.
    const residua_term first = left.handle_in(solver);
    return {solver, function(solver, first, right.handle_in(solver))};
}

inline std::vector<residua_term> handles(residua_solver *solver, const std::vector<Term> &terms) {
    std::vector<residua_term> all;
    all.reserve(terms.size());
    for (const Term &term : terms) all.push_back(term.handle_in(solver));
    return all;
}

template <class Function>
Term quantify(Function function, const std::vector<Term> &variables, const Term &body) {
    const auto bound = handles(body.solver(), variables);
    return {body.solver(), function(body.solver(), bound.data(), bound.size(), body.handle())};
}

} // namespace detail

inline Term operator+(Operand a, Operand b) { return detail::binary(residua_term_add, a, b); }
inline Term operator-(Operand a, Operand b) { return detail::binary(residua_term_sub, a, b); }
inline Term operator*(Operand a, Operand b) { return detail::binary(residua_term_mul, a, b); }
inline Term operator==(Operand a, Operand b) { return detail::binary(residua_term_eq, a, b); }
inline Term operator!=(Operand a, Operand b) { return detail::binary(residua_term_ne, a, b); }
inline Term operator<=(Operand a, Operand b) { return detail::binary(residua_term_le, a, b); }
inline Term operator<(Operand a, Operand b) { return detail::binary(residua_term_lt, a, b); }
inline Term operator>=(Operand a, Operand b) { return detail::binary(residua_term_ge, a, b); }
inline Term operator>(Operand a, Operand b) { return detail::binary(residua_term_gt, a, b); }
inline Term operator&(Operand a, Operand b) { return detail::binary(residua_term_bit_and, a, b); }
inline Term operator|(Operand a, Operand b) { return detail::binary(residua_term_bit_or, a, b); }
inline Term operator^(Operand a, Operand b) { return detail::binary(residua_term_bit_xor, a, b); }
inline Term operator-(const Term &a) { return detail::unary(residua_term_neg, a); }
inline Term operator~(const Term &a) { return detail::unary(residua_term_bit_not, a); }
inline Term operator!(const Term &a) { return detail::unary(residua_term_not, a); }

inline Term operator&&(Operand a, Operand b) {
    const auto both = [](residua_solver *solver, residua_term left, residua_term right) {
        const residua_term parts[] = {left, right};
        return residua_term_and(solver, parts, 2);
    };
    return detail::binary(both, a, b);
}

inline Term operator||(Operand a, Operand b) {
    const auto either = [](residua_solver *solver, residua_term left, residua_term right) {
        const residua_term parts[] = {left, right};
        return residua_term_or(solver, parts, 2);
    };
    return detail::binary(either, a, b);
}

// These are Euclidean, so they are not spelt `/` and `%`, which round toward zero.
inline Term div(Operand a, Operand by) { return detail::binary(residua_term_div, a, by); }
inline Term modulo(Operand a, Operand by) { return detail::binary(residua_term_modulo, a, by); }

inline Term divisible(Operand a, Operand by) {
    return detail::binary(residua_term_divisible, a, by);
}
inline Term implies(Operand a, Operand b) { return detail::binary(residua_term_implies, a, b); }
inline Term abs(const Term &a) { return detail::unary(residua_term_abs, a); }
inline Term is_power_of_two(const Term &a) {
    return detail::unary(residua_term_is_power_of_two, a);
}
inline Term eliminate_quantifiers(const Term &formula) {
    return detail::unary(residua_term_eliminate_quantifiers, formula);
}

inline Term iand(std::uint32_t width, Operand a, Operand b) {
    const auto low_bits = [width](residua_solver *solver, residua_term left, residua_term right) {
        return residua_term_iand(solver, width, left, right);
    };
    return detail::binary(low_bits, a, b);
}

inline Term ite(const Term &condition, Operand then, Operand otherwise) {
    residua_solver *solver = condition.solver();
    const residua_term first = then.handle_in(solver);
    const residua_term second = otherwise.handle_in(solver);
    return {solver, residua_term_ite(solver, condition.handle(), first, second)};
}

inline Term exists(const std::vector<Term> &variables, const Term &body) {
    return detail::quantify(residua_term_exists, variables, body);
}

inline Term forall(const std::vector<Term> &variables, const Term &body) {
    return detail::quantify(residua_term_forall, variables, body);
}

// A sort of any theory, or poison. It must not outlive its solver.
class Type {
public:
    Type() = default;
    Type(residua_solver *solver, residua_type handle) : solver_(solver), handle_(handle) {}

    // These three belong to every solver.
    static Type boolean() { return {nullptr, residua_type_bool()}; }
    static Type integer() { return {nullptr, residua_type_int()}; }
    static Type declared_at(std::uint8_t at) { return {nullptr, residua_type_declared_at(at)}; }

    residua_type handle() const { return handle_; }
    residua_type handle_in(const residua_solver *solver) const {
        return !solver_ || solver == solver_ || !status() ? handle_ : residua_type{0};
    }
    Status status() const { return residua_type_status(handle_); }
    bool is_same(const Type &other) const {
        return handle_.bits == other.handle_in(solver_ ? solver_ : other.solver_).bits;
    }

private:
    residua_solver *solver_ = nullptr;
    residua_type handle_{0};
};

// A declared function, a constructor or a selector, or poison. It must not outlive its solver.
class Function {
public:
    Function() = default;
    Function(residua_solver *solver, residua_function handle) : solver_(solver), handle_(handle) {}

    residua_function handle() const { return handle_; }
    residua_function handle_in(const residua_solver *solver) const {
        return solver == solver_ || !status() ? handle_ : residua_function{0};
    }
    Status status() const { return residua_function_status(handle_); }

    Term apply(const std::vector<Term> &arguments) const {
        const auto all = detail::handles(solver_, arguments);
        return {solver_, residua_term_apply(solver_, handle_, all.data(), all.size())};
    }
    template <class... Operands> Term operator()(const Operands &...operands) const {
        return apply({Term(solver_, Operand(operands).handle_in(solver_))...});
    }

private:
    residua_solver *solver_ = nullptr;
    residua_function handle_{0};
};

// One line in the description of datatypes. Each belongs to the last one of the kind above it.
struct Part {
    static Part datatype(std::string name) { return {RESIDUA_PART_DATATYPE, std::move(name), {}}; }
    static Part constructor(std::string name) {
        return {RESIDUA_PART_CONSTRUCTOR, std::move(name), {}};
    }
    static Part field(std::string name, Type sort) {
        return {RESIDUA_PART_FIELD, std::move(name), sort};
    }

    residua_part_kind kind;
    std::string name;
    Type sort;
};

// Like `*`, `div` and `modulo`, for any two integers.
inline Term power(Operand a, Operand k) { return detail::binary(residua_term_power, a, k); }
inline Term product(Operand a, Operand b) { return detail::binary(residua_term_product, a, b); }
inline Term quotient(Operand a, Operand by) { return detail::binary(residua_term_quotient, a, by); }
inline Term remainder(Operand a, Operand by) {
    return detail::binary(residua_term_remainder, a, by);
}

inline Term select(const Term &array, Operand index) {
    return detail::binary(residua_term_select, array, index);
}

inline Term store(const Term &array, Operand index, Operand value) {
    residua_solver *solver = array.solver();
    const residua_term place = index.handle_in(solver);
    return {solver, residua_term_store(solver, array.handle(), place, value.handle_in(solver))};
}

// The same for an array with several indices.
inline Term select_at(const Term &array, const std::vector<Term> &indices) {
    residua_solver *solver = array.solver();
    const auto all = detail::handles(solver, indices);
    return {solver, residua_term_select_at(solver, array.handle(), all.data(), all.size())};
}

inline Term store_at(const Term &array, const std::vector<Term> &indices, Operand value) {
    residua_solver *solver = array.solver();
    const auto all = detail::handles(solver, indices);
    return {solver, residua_term_store_at(solver, array.handle(), all.data(), all.size(),
                                          value.handle_in(solver))};
}

// The array that has `body` at these indices.
inline Term lambda(const std::vector<Term> &variables, const Term &body) {
    return detail::quantify(residua_term_lambda, variables, body);
}

inline Term is_made_by(const Term &value, const Function &constructor) {
    residua_solver *solver = value.solver();
    return {solver, residua_term_is_made_by(solver, value.handle(), constructor.handle_in(solver))};
}

inline Term update_field(const Term &value, const Function &selector, Operand field) {
    residua_solver *solver = value.solver();
    const residua_function which = selector.handle_in(solver);
    return {solver, residua_term_update_field(solver, value.handle(), which, field.handle_in(solver))};
}

inline Term forall_matching(const std::vector<Term> &variables, const Term &body,
                            const std::vector<std::vector<Term>> &patterns) {
    residua_solver *solver = body.solver();
    std::vector<std::vector<residua_term>> groups;
    std::vector<residua_pattern> all;
    for (const auto &pattern : patterns) groups.push_back(detail::handles(solver, pattern));
    for (const auto &group : groups) all.push_back({group.data(), group.size()});
    const auto bound = detail::handles(solver, variables);
    return {solver, residua_term_forall_matching(solver, bound.data(), bound.size(), body.handle(),
                                                 all.data(), all.size())};
}

// A variable of a set.
struct Variable {
    std::string name;
    residua_sort sort;
};

namespace detail {

template <class Function, class... Arguments>
Result<Variable> describe(Function function, Arguments... arguments) {
    residua_sort sort{};
    auto name = collect([&](residua_write_fn write, void *context) {
        return function(arguments..., write, context, &sort);
    });
    return {name.status(), Variable{*name, sort}};
}

} // namespace detail

// One member of a set, lent to a callback.
class Solution {
public:
    explicit Solution(const residua_solution *solution) : solution_(solution) {}
    Solution(const Solution &) = delete;
    Solution &operator=(const Solution &) = delete;

    std::size_t dimension() const {
        return *detail::ask<std::size_t>(residua_solution_dimension, solution_);
    }
    Result<Variable> variable(std::size_t at) const {
        return detail::describe(residua_solution_variable, solution_, at);
    }
    Result<std::int64_t> value_int(std::size_t at) const {
        return detail::ask<std::int64_t>(residua_solution_value_int, solution_, at);
    }
    Result<std::string> value_decimal(std::size_t at) const {
        return detail::collect(residua_solution_value_decimal, solution_, at);
    }
    Result<std::string> print() const { return detail::collect(residua_solution_print, solution_); }

private:
    const residua_solution *solution_;
};

// Owns a set of solutions. It must be destroyed before its solver, and not inside a callback.
class Set {
public:
    Set() = default;
    Set(residua_solver *solver, residua_set handle) : solver_(solver), handle_(handle) {}
    Set(Set &&other) noexcept { *this = std::move(other); }
    Set &operator=(Set &&other) noexcept {
        std::swap(solver_, other.solver_);
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Set() {
        if (handle_.bits != 0) residua_set_free(solver_, handle_);
    }

    residua_set handle() const { return handle_; }

    Result<std::size_t> dimension() const { return ask<std::size_t>(residua_set_dimension); }
    Result<Variable> variable(std::size_t at) const {
        return detail::describe(residua_set_variable, solver_, handle_, at);
    }
    // RESIDUA_INFINITE if there is no end to them.
    Result<std::uint64_t> count() const { return ask<std::uint64_t>(residua_set_count); }
    Result<std::string> count_decimal() const {
        return detail::collect(residua_set_count_decimal, solver_, handle_);
    }
    Result<bool> contains(const std::vector<std::int64_t> &values) const {
        return ask<bool>(residua_set_contains, values.data(), values.size());
    }

    // Calls `bool each(const Solution &)` for as long as it returns true.
    template <class Each> Status list(Each each) const {
        Visitor<Each> visitor(each);
        return visitor.finish(residua_set_list(solver_, handle_, visitor.visit, &visitor));
    }

    // The same, in whatever order is quickest.
    template <class Each> Status list_any_order(Each each) const {
        Visitor<Each> visitor(each);
        return visitor.finish(residua_set_list_any_order(solver_, handle_, visitor.visit, &visitor));
    }

    // Like count_decimal. Calls `at_least(std::string)` with ever greater lower bounds on the way.
    template <class AtLeast> Result<std::string> count_watched(AtLeast at_least) const {
        Watcher<AtLeast> watcher(at_least);
        return detail::collect([&](residua_write_fn write, void *context) {
            const residua_status status =
                residua_set_count_watched(solver_, handle_, write, context, watcher.show, &watcher);
            return watcher.finish(status).code();
        });
    }

    // If the result is false, `witness(const Solution &)` is shown why.
    template <class Witness> Result<bool> subset(const Set &other, Witness witness) const {
        return compare(residua_set_subset, other, witness);
    }
    template <class Witness> Result<bool> equiv(const Set &other, Witness witness) const {
        return compare(residua_set_equiv, other, witness);
    }
    Result<bool> subset(const Set &other) const { return subset(other, [](const Solution &) {}); }
    Result<bool> equiv(const Set &other) const { return equiv(other, [](const Solution &) {}); }

    Result<Set> union_with(const Set &other) const { return derive(residua_set_union, of(other)); }
    Result<Set> intersection(const Set &other) const {
        return derive(residua_set_intersection, of(other));
    }
    Result<Set> complement() const { return derive(residua_set_complement); }
    Result<Set> project(const std::vector<std::size_t> &kept) const {
        return derive(residua_set_project, kept.data(), kept.size());
    }

    // The best value in decimal, or nothing if there is always a better one.
    Result<std::optional<std::string>> minimize(const Term &term) const {
        return optimize(residua_set_minimize, term);
    }
    Result<std::optional<std::string>> maximize(const Term &term) const {
        return optimize(residua_set_maximize, term);
    }

    Result<std::size_t> states(residua_automaton automaton) const {
        return ask<std::size_t>(residua_set_states, automaton);
    }
    Result<std::string> draw(residua_automaton automaton, std::size_t limit) const {
        return detail::collect(residua_set_draw, solver_, handle_, automaton, limit);
    }

private:
    template <class Each> struct Visitor : detail::Barrier {
        explicit Visitor(Each &target) : each(target) {}

        static bool visit(void *context, const residua_solution *solution) noexcept {
            auto &self = *static_cast<Visitor *>(context);
            bool goes_on = false;
            return self.run([&] { goes_on = self.each(Solution(solution)); }) && goes_on;
        }

        Each &each;
    };

    template <class AtLeast> struct Watcher : detail::Barrier {
        explicit Watcher(AtLeast &target) : at_least(target) {}

        static void show(void *context, const char *text, std::size_t length) noexcept {
            auto &self = *static_cast<Watcher *>(context);
            self.run([&] { self.at_least(std::string(text, length)); });
        }

        AtLeast &at_least;
    };

    // No set has zero bits, so another solver's set is refused.
    residua_set of(const Set &other) const {
        return other.solver_ == solver_ ? other.handle_ : residua_set{0};
    }

    template <class T, class Function, class... Arguments>
    Result<T> ask(Function function, Arguments... arguments) const {
        return detail::ask<T>(function, solver_, handle_, arguments...);
    }

    template <class Function, class... Arguments>
    Result<Set> derive(Function function, Arguments... arguments) const {
        const auto made = ask<residua_set>(function, arguments...);
        return {made.status(), Set(solver_, *made)};
    }

    template <class Function, class Witness>
    Result<bool> compare(Function function, const Set &other, Witness &witness) const {
        auto once = [&](const Solution &solution) {
            witness(solution);
            return false;
        };
        Visitor<decltype(once)> visitor(once);
        const auto holds = ask<bool>(function, of(other), visitor.visit, &visitor);
        return {visitor.finish(holds.status()), *holds};
    }

    template <class Function>
    Result<std::optional<std::string>> optimize(Function function, const Term &term) const {
        residua_optimum optimum = RESIDUA_OPTIMUM_UNBOUNDED;
        const auto best = detail::collect([&](residua_write_fn write, void *context) {
            return function(solver_, handle_, term.handle_in(solver_), write, context, &optimum);
        });
        if (optimum == RESIDUA_OPTIMUM_UNBOUNDED) return {best.status(), std::nullopt};
        return {best.status(), *best};
    }

    residua_solver *solver_ = nullptr;
    residua_set handle_{0};
};

// Owns a solver. It is false if there was no room for one, and its calls then fail.
class Solver {
public:
    // Grows on the heap to at most 4 GiB.
    Solver() : Solver(static_cast<std::size_t>(std::min<std::uint64_t>(4ull << 30, SIZE_MAX))) {}
    explicit Solver(std::size_t max_bytes) : solver_(residua_solver_new(max_bytes)) {}
    Solver(void *buffer, std::size_t bytes) : solver_(residua_solver_new_in(buffer, bytes)) {}
    Solver(Solver &&other) noexcept : solver_(std::exchange(other.solver_, nullptr)) {}
    Solver &operator=(Solver &&other) noexcept {
        std::swap(solver_, other.solver_);
        return *this;
    }
    ~Solver() { residua_solver_free(solver_); }

    explicit operator bool() const { return solver_ != nullptr; }
    // For the C calls.
    residua_solver *get() const { return solver_; }
    const char *message() { return residua_solver_message(solver_); }

    Term declare(const char *name, residua_sort sort = RESIDUA_SORT_INT) {
        return own(residua_term_declare(solver_, name, sort));
    }
    Term declare(const std::string &name, residua_sort sort = RESIDUA_SORT_INT) {
        return declare(name.c_str(), sort);
    }
    Term variable(residua_sort sort = RESIDUA_SORT_INT) {
        return own(residua_term_variable(solver_, sort));
    }
    Term constant(const std::string &name) {
        return own(residua_term_constant(solver_, name.c_str()));
    }
    // A bool or an integer as a term.
    Term term(Operand value) { return own(value.handle_in(solver_)); }
    Term decimal(const std::string &text) {
        return own(residua_term_decimal(solver_, text.c_str()));
    }
    Term linear(const std::vector<std::pair<std::int64_t, Term>> &monomials,
                std::int64_t offset = 0) {
        const auto all = of(monomials);
        return own(residua_term_linear(solver_, all.data(), all.size(), offset));
    }
    // The sum of the weights of those formulas that hold.
    Term tally(const std::vector<std::pair<std::int64_t, Term>> &formulas) {
        const auto all = of(formulas);
        return own(residua_term_tally(solver_, all.data(), all.size()));
    }
    Term simplify(const Term &term) { return own(residua_term_simplify(solver_, of(term))); }
    // The term for which a set or a monitor was last refused.
    Result<std::string> refused_term() { return detail::collect(residua_solver_refused_term, solver_); }
    Term all_of(const std::vector<Term> &parts) {
        const auto all = detail::handles(solver_, parts);
        return own(residua_term_and(solver_, all.data(), all.size()));
    }
    Term any_of(const std::vector<Term> &parts) {
        const auto all = detail::handles(solver_, parts);
        return own(residua_term_or(solver_, all.data(), all.size()));
    }

    Type declare_type(const std::string &name) {
        return {solver_, residua_type_declare(solver_, name.c_str())};
    }
    Type array_type(const Type &index, const Type &element) {
        return {solver_, residua_type_array(solver_, of(index), of(element))};
    }
    Type array_type_over(const std::vector<Type> &indices, const Type &element) {
        std::vector<residua_type> all;
        for (const Type &sort : indices) all.push_back(of(sort));
        return {solver_, residua_type_array_over(solver_, all.data(), all.size(), of(element))};
    }
    // One sort for each Part::datatype.
    Result<std::vector<Type>> declare_datatypes(const std::vector<Part> &parts) {
        std::vector<residua_part> all;
        std::vector<residua_type> made;
        for (const Part &part : parts) {
            all.push_back({part.kind, part.name.c_str(), of(part.sort)});
            if (part.kind == RESIDUA_PART_DATATYPE) made.push_back({0});
        }
        const Status status =
            residua_type_declare_datatypes(solver_, all.data(), all.size(), made.data());
        std::vector<Type> sorts;
        for (const residua_type sort : made) sorts.emplace_back(solver_, sort);
        return {status, std::move(sorts)};
    }
    Type type_of(const Term &given) { return {solver_, residua_type_of(solver_, of(given))}; }
    Function declare_function(const std::string &name, const std::vector<Type> &domain,
                              const Type &range) {
        std::vector<residua_type> all;
        for (const Type &sort : domain) all.push_back(of(sort));
        return {solver_,
                residua_function_declare(solver_, name.c_str(), all.data(), all.size(), of(range))};
    }
    [[nodiscard]] Status define_function(const Function &function,
                                         const std::vector<Term> &parameters, Operand body) {
        const auto all = detail::handles(solver_, parameters);
        return residua_function_define(solver_, function.handle_in(solver_), all.data(), all.size(),
                                       body.handle_in(solver_));
    }
    Function constructor(const Type &datatype, std::size_t at) {
        return {solver_, residua_function_constructor(solver_, of(datatype), at)};
    }
    Function selector(const Function &made_by, std::size_t at) {
        return {solver_, residua_function_selector(solver_, made_by.handle_in(solver_), at)};
    }
    Term declare_typed(const std::string &name, const Type &sort) {
        return own(residua_term_declare_typed(solver_, name.c_str(), of(sort)));
    }
    Term variable_typed(const Type &sort) {
        return own(residua_term_variable_typed(solver_, of(sort)));
    }
    Term constant_array(const Type &index, Operand value) {
        return own(residua_term_constant_array(solver_, of(index), value.handle_in(solver_)));
    }

    // `assert` is a macro of the C library.
    [[nodiscard]] Status assert_formula(const Term &formula) {
        return residua_solver_assert(solver_, of(formula));
    }
    [[nodiscard]] Status assert_tracked(const Term &formula) {
        return residua_solver_assert_tracked(solver_, of(formula));
    }
    [[nodiscard]] Status push() { return residua_solver_push(solver_); }
    Status pop() { return residua_solver_pop(solver_); }
    Status reset() { return residua_solver_reset(solver_); }

    Answer check() { return Answer(ask<residua_answer>(residua_solver_check)); }
    Answer check_slice(std::uint64_t fuel) {
        return Answer(ask<residua_answer>(residua_solver_check_slice, fuel));
    }
    Answer check_assuming(const std::vector<Term> &assumptions) {
        const auto all = detail::handles(solver_, assumptions);
        return Answer(ask<residua_answer>(residua_solver_check_assuming, all.data(), all.size()));
    }
    Result<std::vector<Term>> unsat_core() {
        std::vector<residua_term> members(16);
        std::size_t count = 0;
        const auto fill = [&] {
            return residua_solver_unsat_core(solver_, members.data(), members.size(), &count);
        };
        Status status = fill();
        if (status.code() == RESIDUA_ERROR_CAPACITY) {
            members.resize(count);
            status = fill();
        }
        std::vector<Term> core;
        for (std::size_t at = 0; status && at < count; ++at) core.push_back(own(members[at]));
        return {status, std::move(core)};
    }
    Status set_proofs(bool on) { return residua_solver_set_proofs(solver_, on); }
    Result<std::string> proof() { return detail::collect(residua_solver_write_proof, solver_); }
    // If the parts have no model together, `found` gets one formula for each cut between two.
    Answer interpolants(const std::vector<Term> &parts, std::vector<Term> &found) {
        const auto all = detail::handles(solver_, parts);
        std::vector<residua_term> cuts(all.empty() ? 0 : all.size() - 1);
        const Answer answer(
            ask<residua_answer>(residua_solver_interpolants, all.data(), all.size(), cuts.data()));
        found.clear();
        for (std::size_t at = 0; answer.is_unsat() && at < cuts.size(); ++at) {
            found.push_back(own(cuts[at]));
        }
        return answer;
    }

    Result<bool> value_bool(const Term &formula) {
        return ask<bool>(residua_solver_value_bool, of(formula));
    }
    Result<std::int64_t> value_int(const Term &integer) {
        return ask<std::int64_t>(residua_solver_value_int, of(integer));
    }
    Result<std::string> value_decimal(const Term &integer) {
        return detail::collect(residua_solver_value_decimal, solver_, of(integer));
    }
    Term value_term(const Term &given) { return own(residua_term_value(solver_, of(given))); }

    Result<std::size_t> minimize(const Term &objective) {
        return ask<std::size_t>(residua_solver_minimize, of(objective));
    }
    Result<std::size_t> maximize(const Term &objective) {
        return ask<std::size_t>(residua_solver_maximize, of(objective));
    }
    Result<residua_optimum> optimum(std::size_t objective) {
        return ask<residua_optimum>(residua_solver_optimum, objective);
    }

    Result<std::size_t> assert_soft(const Term &formula, std::int64_t weight = 1,
                                    const std::string &group = "") {
        return ask<std::size_t>(residua_solver_assert_soft, of(formula), weight, group.c_str());
    }
    Status set_priority(residua_priority priority) {
        return residua_solver_set_priority(solver_, priority);
    }
    // The least and the greatest that the best value can be; also after a limit.
    Result<std::pair<std::optional<Term>, std::optional<Term>>> objective_bounds(std::size_t at) {
        residua_bounds bounds = {};
        const Status status = residua_solver_objective_bounds(solver_, at, &bounds);
        std::pair<std::optional<Term>, std::optional<Term>> ends;
        if (bounds.has_low) ends.first = own(bounds.low);
        if (bounds.has_high) ends.second = own(bounds.high);
        return {status, std::move(ends)};
    }

    Result<Set> solutions() { return own(ask<residua_set>(residua_solver_solutions)); }
    Result<Set> set_of(const Term &formula, const std::vector<Term> &variables) {
        const auto all = detail::handles(solver_, variables);
        return own(ask<residua_set>(residua_set_of, of(formula), all.data(), all.size()));
    }
    Result<std::vector<unsigned char>> compile() {
        return detail::collect<std::vector<unsigned char>>(residua_solver_compile, solver_);
    }

    // Appends the replies to `out`, errors included.
    [[nodiscard]] Status run(std::string_view script, std::string &out) {
        detail::Sink<std::string> sink(out);
        return sink.finish(
            residua_solver_run(solver_, script.data(), script.size(), sink.write, &sink));
    }

    Status set_fuel(std::optional<std::uint64_t> fuel) {
        return residua_solver_set_fuel(solver_, fuel.value_or(RESIDUA_NO_LIMIT));
    }
    Status set_timeout(std::optional<std::chrono::microseconds> timeout) {
        return residua_solver_set_timeout(solver_, ticks(timeout));
    }
    Status set_deadline(std::optional<std::chrono::microseconds> from_now) {
        return residua_solver_set_deadline(solver_, ticks(from_now));
    }
    Status set_stack(std::size_t bytes) { return residua_solver_set_stack(solver_, bytes); }
    Status set_engine(residua_engine engine) { return residua_solver_set_engine(solver_, engine); }
    Status set_technique(residua_technique technique, bool on) {
        return residua_solver_set_technique(solver_, technique, on);
    }
    Status set_abstract(bool on) { return residua_solver_set_abstract(solver_, on); }
    Status set_matching_only(bool on) { return residua_solver_set_matching_only(solver_, on); }
    Status set_validate(bool validate) { return residua_solver_set_validate(solver_, validate); }

    // The solver refers to `bool hook()` until it is replaced. It must not throw.
    template <class Hook> Status set_interrupt(Hook &hook) {
        const auto poll = [](void *it) noexcept -> bool { return (*static_cast<Hook *>(it))(); };
        return residua_solver_set_interrupt(solver_, poll,
                                            const_cast<std::remove_const_t<Hook> *>(&hook));
    }
    Status clear_interrupt() { return residua_solver_set_interrupt(solver_, nullptr, nullptr); }
    // Any thread may call these two.
    Status interrupt() { return residua_solver_interrupt(solver_); }
    Status resume() { return residua_solver_resume(solver_); }

    Result<std::uint64_t> statistic(residua_statistic which) {
        return ask<std::uint64_t>(residua_solver_statistic, which);
    }
    Result<std::uint64_t> fuel_of(residua_engine engine) {
        return ask<std::uint64_t>(residua_solver_fuel_of, engine);
    }

private:
    static std::uint64_t ticks(std::optional<std::chrono::microseconds> span) {
        if (!span) return RESIDUA_NO_LIMIT;
        return span->count() < 0 ? 0 : static_cast<std::uint64_t>(span->count());
    }

    residua_term of(const Term &given) const { return given.handle_in(solver_); }
    residua_type of(const Type &given) const { return given.handle_in(solver_); }
    std::vector<residua_monomial> of(const std::vector<std::pair<std::int64_t, Term>> &pairs) const {
        std::vector<residua_monomial> all;
        all.reserve(pairs.size());
        for (const auto &it : pairs) all.push_back({it.first, of(it.second)});
        return all;
    }
    Term own(residua_term handle) { return {solver_, handle}; }
    Result<Set> own(Result<residua_set> made) { return {made.status(), Set(solver_, *made)}; }

    template <class T, class Function, class... Arguments>
    Result<T> ask(Function function, Arguments... arguments) {
        return detail::ask<T>(function, solver_, arguments...);
    }

    residua_solver *solver_;
};

// Pushes now, and pops when it ends. It is false if the push failed.
class [[nodiscard]] Scope {
public:
    explicit Scope(Solver &solver) : solver_(solver.get()), status_(solver.push()) {}
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope() {
        if (status_) residua_solver_pop(solver_);
    }

    explicit operator bool() const { return bool(status_); }
    Status status() const { return status_; }

private:
    residua_solver *solver_;
    Status status_;
};

// A validated monitor image, which it borrows.
class Monitor {
public:
    static Result<Monitor> from_bytes(const void *image, std::size_t length) {
        Monitor made;
        const Status status = residua_monitor_from_bytes(&made.monitor_, image, length);
        return {status, made};
    }

    // For the C calls.
    const residua_monitor *get() const { return &monitor_; }

    Result<std::size_t> position(const char *name) const {
        return detail::ask<std::size_t>(residua_monitor_position, get(), name);
    }
    Result<std::uint64_t> max_steps() const {
        return detail::ask<std::uint64_t>(residua_monitor_max_steps, get());
    }
    Result<bool> check(const std::int64_t *values, std::size_t count) const {
        return detail::ask<bool>(residua_monitor_check, get(), values, count);
    }
    Result<bool> check(std::initializer_list<std::int64_t> values) const {
        return check(values.begin(), values.size());
    }

private:
    residua_monitor monitor_{};
};

} // namespace residua

#endif // RESIDUA_HPP
