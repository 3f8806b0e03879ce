// A bounded model checker with induction, applied to a ring buffer with 8-bit counters:
//
//     uint8_t head, tail;
//     void put(item x) { if (head - tail < 4) slots[head++ % 4] = x; }
//     item get()       { if (head != tail) return slots[tail++ % 4]; ... }
//
// C promotes the counters to int, so `head - tail` goes negative when `head` wraps, and `put`
// overwrites an unread item. The checker prints the shortest such run, and proves the repair.
//
//     c++ -std=c++17 bmc.cpp $(pkg-config --cflags --libs residua) -o bmc

#include <cstdlib>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include <residua.hpp>

using residua::Solver;
using residua::Term;

using State = std::map<std::string, Term>;

struct Action {
    std::string name;
    std::function<Term(const State &)> guard;
    // The new values of the variables that change.
    std::function<State(const State &)> effect;
};

struct System {
    std::vector<std::string> variables;
    std::function<Term(const State &)> is_initial;
    std::vector<Action> actions;
    std::function<Term(const State &)> is_safe;
};

[[noreturn]] static void fail(Solver &solver) {
    std::cerr << solver.message() << '\n';
    std::exit(1);
}

// The runs of a system, one step longer with each `extend`.
class Unrolling {
public:
    explicit Unrolling(const System &system) : system_(system) {
        solver_.set_timeout(std::chrono::seconds(60));
        states_.push_back(fresh_state());
    }

    const State &last() const { return states_.back(); }

    void require(const Term &formula) {
        if (!solver_.assert_formula(formula)) fail(solver_);
    }

    void extend() {
        const State next = fresh_state();
        const Term choice = solver_.variable();
        std::vector<Term> moves;
        for (const Action &action : system_.actions) {
            Term move = choice == moves.size();
            move = move && action.guard(last());
            State values = action.effect(last());
            values.insert(last().begin(), last().end());
            for (const auto &[name, value] : values) move = move && next.at(name) == value;
            moves.push_back(move);
        }
        require(solver_.any_of(moves));
        choices_.push_back(choice);
        states_.push_back(next);
    }

    bool can_end_unsafe() {
        const residua::Answer answer = solver_.check_assuming({!system_.is_safe(last())});
        if (answer.is_unknown()) fail(solver_);
        return answer.is_sat();
    }

    void print_run() {
        for (std::size_t step = 0; step < states_.size(); ++step) {
            std::cout << "  ";
            std::cout << (step ? system_.actions.at(value(choices_[step - 1])).name : "start");
            for (const auto &name : system_.variables) {
                std::cout << ' ' << name << '=' << value(states_[step].at(name));
            }
            std::cout << '\n';
        }
    }

private:
    State fresh_state() {
        State state;
        for (const auto &name : system_.variables) state[name] = solver_.variable();
        return state;
    }

    std::int64_t value(const Term &term) {
        const auto result = solver_.value_int(term);
        if (!result) fail(solver_);
        return *result;
    }

    const System &system_;
    Solver solver_;
    std::vector<State> states_;
    std::vector<Term> choices_;
};

// Looks for a short unsafe run from the start. If there is none, and no run of that length from
// anywhere leaves the safe states, then no run ever does.
static void verify(const System &system, int bound) {
    Unrolling from_start(system), from_anywhere(system);
    from_start.require(system.is_initial(from_start.last()));
    for (int steps = 0; steps <= bound; ++steps) {
        if (from_start.can_end_unsafe()) {
            std::cout << "unsafe after " << steps << " steps\n";
            return from_start.print_run();
        }
        from_anywhere.require(system.is_safe(from_anywhere.last()));
        from_anywhere.extend();
        if (!from_anywhere.can_end_unsafe()) {
            std::cout << "safe, by " << steps + 1 << "-induction\n";
            return;
        }
        from_start.extend();
    }
    std::cout << "safe for " << bound << " steps\n";
}

static Term as_uint8(const Term &value) { return residua::modulo(value, 256); }

static System ring_buffer(bool is_repaired) {
    constexpr int slots = 4;
    const auto gap = [](const State &s) { return s.at("head") - s.at("tail"); };
    const auto advance = [](const char *counter) {
        return [counter](const State &s) { return State{{counter, as_uint8(s.at(counter) + 1)}}; };
    };
    const auto has_room = [=](const State &s) {
        return (is_repaired ? as_uint8(gap(s)) : gap(s)) < slots;
    };
    const auto has_item = [=](const State &s) { return as_uint8(gap(s)) != 0; };
    // Empty, after any amount of use.
    const auto is_initial = [=](const State &s) {
        return gap(s) == 0 && s.at("head") == as_uint8(s.at("head"));
    };
    const auto is_safe = [=](const State &s) { return as_uint8(gap(s)) <= slots; };
    return {{"head", "tail"},
            is_initial,
            {{"put", has_room, advance("head")}, {"get", has_item, advance("tail")}},
            is_safe};
}

int main() {
    std::cout << "head - tail < 4: ";
    verify(ring_buffer(false), 10);
    std::cout << "(uint8_t)(head - tail) < 4: ";
    verify(ring_buffer(true), 10);
}
