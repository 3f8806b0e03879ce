// The C++ wrapper, with exceptions and without.

#include <residua.hpp>

#include "check.h"

using residua::Solver;
using residua::Term;

static void operators(std::int64_t a, std::int64_t b) {
    Solver solver;
    const Term x = solver.declare("x"), y = solver.declare(std::string("y"));
    CHECK(solver.assert_formula(x == a && b == y) && solver.check().is_sat());
    const auto is = [&](const Term &term, std::int64_t value) {
        const Term number = *term.sort() == RESIDUA_SORT_INT ? term : ite(term, 1, 0);
        const auto found = solver.value_int(number);
        return found && *found == value;
    };
    CHECK(is(2 * x + y * 3 - 1, 2 * a + b * 3 - 1) && is(-x, -a) && is(1 - x, 1 - a));
    CHECK(is(x & y, a & b) && is(x | y, a | b) && is(x ^ y, a ^ b) && is(~x, ~a));
    CHECK(is(x <= y, a <= b) && is(x < y, a < b) && is(x >= y, a >= b) && is(x > y, a > b));
    CHECK(is(x != y, a != b) && is(!(x == y), a != b) && is((x < 0) == true, a < 0));
    CHECK(is(x < 0 || y < 0, a < 0 || b < 0) && is(x < 0 && y < 0, a < 0 && b < 0));
    CHECK(is(implies(x < 0, y < 0), a >= 0 || b < 0) && is(abs(x), a < 0 ? -a : a));
    CHECK(is(div(x, 4), (a - (a & 3)) / 4) && is(modulo(x, 4), a & 3));
    CHECK(is(divisible(x, 4), a % 4 == 0) && is(iand(2, x, y), a & b & 3));
    CHECK(is(is_power_of_two(x), a == 4) && is(solver.linear({{2, x}, {1, y}}, 7), 2 * a + b + 7));
    CHECK(is(solver.all_of({x < 0, y < 0}), a < 0 && b < 0));
    CHECK(is(solver.any_of({x < 0, y < 0}), a < 0 || b < 0));
    const Term k = solver.variable();
    CHECK(is(exists({k}, x == 2 * k), a % 2 == 0) && is(forall({k}, k < x || k > y), a > b));
    CHECK(is(eliminate_quantifiers(exists({k}, x == 2 * k)), a % 2 == 0));
    CHECK(*solver.value_decimal(solver.term(UINT64_MAX)) == "18446744073709551615");
}

static void failures() {
    Solver solver, other, none(0);
    const Term x = solver.declare("x"), stranger = other.declare("x");
    CHECK(solver && !none && none.check().reason().code() == RESIDUA_ERROR_NULL);
    GIVES(solver.assert_formula(x * x + 1 <= 3).code(), RESIDUA_ERROR_NOT_LINEAR);
    CHECK(std::string(solver.message()) == "residua_term_mul: the term is not linear");
    GIVES((x + stranger).status().code(), RESIDUA_ERROR_BAD_HANDLE);
    GIVES(solver.assert_formula(stranger > 0).code(), RESIDUA_ERROR_BAD_HANDLE);
    GIVES((x + Term()).status().code(), RESIDUA_ERROR_BAD_HANDLE);
    GIVES(solver.value_int(x).status().code(), RESIDUA_ERROR_NO_MODEL);
    GIVES(solver.pop().code(), RESIDUA_ERROR_NO_SCOPE);
}

static void scopes_and_cores() {
    char buffer[128 * 1024];
    Solver first(buffer, sizeof buffer);
    const Term x = first.declare("x");
    Solver solver = std::move(first);
    {
        const residua::Scope scope(solver);
        std::vector<Term> holes;
        for (int at = 0; at < 20; ++at) holes.push_back(x != at);
        CHECK(scope && solver.assert_tracked(0 <= x && x < 20));
        CHECK(solver.check_assuming(holes).is_unsat() && solver.unsat_core()->size() == 21);
    }
    std::string out;
    CHECK(solver.run("(assert (> x 30)) (check-sat)", out) && out == "sat\n");
    CHECK(solver.constant("x").is_same(x) && *(x <= 3).print() == "(<= x 3)");
    const auto objective = solver.minimize(x);
    int slices = 1;
    while (!solver.check_slice(1).is_sat()) CHECK(++slices < 1000);
    CHECK(slices > 1 && *solver.value_int(x) == 31);
    CHECK(solver.check().is_sat() && *solver.value_int(x) == 31 && *solver.value_bool(x > 0));
    CHECK(solver.optimum(*objective) && *solver.statistic(RESIDUA_STATISTIC_FUEL) > 0);
}

static void limits() {
    Solver solver;
    assert_endless(solver.get());
    CHECK(solver.set_fuel(1000) && solver.check().reason().code() == RESIDUA_LIMIT_FUEL);
    CHECK(solver.set_fuel(std::nullopt) && solver.set_timeout(std::chrono::milliseconds(-1)));
    CHECK(solver.check().reason().code() == RESIDUA_LIMIT_TIMEOUT && solver.set_timeout({}));
    int polls = 0;
    const auto hook = [&] { return ++polls == 2; };
    CHECK(solver.set_interrupt(hook) && solver.check().reason().is_limit() && polls == 2);
    CHECK(solver.clear_interrupt() && solver.interrupt() && solver.check().is_unknown());
}

static void sets_and_monitors() {
    Solver solver;
    const Term x = solver.declare("x"), y = solver.declare("y");
    CHECK(solver.assert_formula(0 <= x && x <= y && y < 4));
    const residua::Set triangle = *solver.solutions(), row = *solver.set_of(y == 3, {y});
    CHECK(*triangle.count() == 10 && *triangle.intersection(row)->count_decimal() == "4");
    int listed = 0;
    CHECK(triangle.list_any_order([&](const residua::Solution &) { return ++listed > 0; }));
    CHECK(listed == 10 && *triangle.count_watched([](const std::string &) {}) == "10");
    CHECK(*triangle.contains({1, 2}) && *triangle.complement()->contains({2, 1}));
    CHECK(triangle.project({1})->variable(0)->name == "y" && *triangle.dimension() == 2);
    CHECK(*triangle.maximize(x + y) == "6" && !*row.complement()->minimize(y));
    CHECK(*triangle.subset(*triangle.union_with(row)) && !*triangle.equiv(row));
    CHECK(*row.states(RESIDUA_AUTOMATON_MINIMAL) > 0 && row.draw(RESIDUA_AUTOMATON_MINIMAL, 99));
    std::string witness;
    const auto keep = [&](const residua::Solution &it) { witness = *it.print(); };
    CHECK(!*triangle.subset(row, keep) && witness == "x=0 y=0");
    std::int64_t sum = 0;
    const auto add_y = [&](const residua::Solution &it) { return sum += *it.value_int(1), true; };
    CHECK(triangle.list(add_y) && sum == 20);

    const auto before = *solver.statistic(RESIDUA_STATISTIC_MEMORY);
    for (int at = 0; at < 10; ++at) CHECK(triangle.complement());
    CHECK(*solver.statistic(RESIDUA_STATISTIC_MEMORY) == before);

#ifdef __cpp_exceptions
    int thrown = 0;
    try {
        triangle.list([](const residua::Solution &) -> bool { throw 7; });
    } catch (int number) {
        thrown = number;
    }
    CHECK(thrown == 7 && *triangle.count() == 10);
#endif

    const auto image = *solver.compile();
    const auto monitor = residua::Monitor::from_bytes(image.data(), image.size());
    CHECK(monitor && *monitor->position("y") == 1 && *monitor->max_steps() > 0);
    CHECK(*monitor->check({1, 2}) && !*monitor->check({2, 1}) && !monitor->check({1}).ok());
    CHECK(!residua::Monitor::from_bytes(image.data(), image.size() - 1));
}

static void preferences() {
    residua::Solver solver;
    const auto x = solver.declare("x", RESIDUA_SORT_INT);
    CHECK(solver.assert_formula(solver.simplify(solver.tally({{2, x > 0}, {3, x > 5}}) <= 2)));
    CHECK(solver.set_priority(RESIDUA_PRIORITY_LEX) && solver.assert_soft(x < 0, 4));
    const std::size_t wishes = *solver.assert_soft(x > 1, 7);
    CHECK(solver.check().is_sat());
    CHECK(*solver.value_int(*solver.objective_bounds(wishes)->first) == 4);
}

static void theories() {
    using residua::Part;
    using residua::Type;
    Solver solver, other;
    const Type integer = Type::integer();
    const auto made = solver.declare_datatypes(
        {Part::datatype("List"), Part::constructor("nil"), Part::constructor("cons"),
         Part::field("head", integer), Part::field("tail", Type::declared_at(0))});
    CHECK(made && made->size() == 1);
    const Type list = made->front();
    const auto cons = solver.constructor(list, 1), head = solver.selector(cons, 0);
    const auto size = solver.declare_function("size", {list}, integer);
    const Term l = solver.declare_typed("l", list), any = solver.variable_typed(list);
    const Term x = solver.declare("x"), a = solver.declare_typed("a", solver.array_type(integer, list));
    CHECK(solver.type_of(l).is_same(list) && !list.is_same(solver.declare_type("Thing")));
    CHECK(solver.assert_formula(forall_matching({any}, size(any) >= 0, {{size(any)}})));
    CHECK(solver.check_assuming({size(select(a, x)) < 0}).is_unsat());
    CHECK(solver.check_assuming({select(store(a, 1, l), x) != l, x == 1}).is_unsat());
    CHECK(solver.check_assuming({is_made_by(l, cons), head(l) == product(x, x), x == -3}).is_sat());
    CHECK(*solver.value_int(quotient(head(l), x)) == -3 && *solver.value_int(remainder(7, x)) == 1);
    CHECK(*solver.value_int(head(update_field(l, head, 4))) == 4);
    CHECK(*solver.value_term(cons(x, solver.constructor(list, 0)())).print() == "(cons (- 3) nil)");
    CHECK(*solver.value_int(select(solver.constant_array(integer, 5), x)) == 5);
    const Term grid = solver.declare_typed("grid", solver.array_type_over({integer, integer}, integer));
    CHECK(solver.check_assuming({select_at(store_at(grid, {x, x}, 1), {x, x}) != 1}).is_unsat());
    CHECK(solver.check_assuming({select(lambda({x}, x + 1), 4) != 5}).is_unsat());
    const auto length = solver.declare_function("length", {list}, integer);
    const Term longer = 1 + length(solver.selector(cons, 1)(any));
    CHECK(solver.define_function(length, {any}, ite(is_made_by(any, cons), longer, 0)));
    CHECK(solver.check_assuming({length(l) == 3}).is_sat() && *solver.value_int(length(cons(x, l))) == 4);
    GIVES(solver.define_function(length, {any}, 0).code(), RESIDUA_ERROR_BAD_HANDLE);
    GIVES(size(x).status().code(), RESIDUA_ERROR_WRONG_SORT);
    GIVES(other.declare_typed("l", list).status().code(), RESIDUA_ERROR_BAD_HANDLE);
    GIVES(other.selector(cons, 0).status().code(), RESIDUA_ERROR_BAD_HANDLE);
    CHECK(solver.set_abstract(true));
    CHECK(solver.set_matching_only(false));
}

int main() {
    for (std::int64_t a : {-7, 4, 6}) {
        for (std::int64_t b : {-2, 4, 9}) operators(a, b);
    }
    failures();
    scopes_and_cores();
    limits();
    preferences();
    theories();
    sets_and_monitors();
}
