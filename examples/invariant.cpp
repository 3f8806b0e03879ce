// A model checker that proves a loop safe for any number of rounds, by interpolation (McMillan):
//
//     int x = 0, y = 0;
//     while (more()) { x += y; y += 1; }
//     assert(x >= 0);
//
// If no run of some length is unsafe, an interpolant after its first step covers the states that
// one step reaches, and forgets what safety does not rest on. Those states are added to the start
// until no new ones come, and then they are an invariant.
//
//     c++ -std=c++17 invariant.cpp $(pkg-config --cflags --libs residua) -o invariant

#include <cstdlib>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

#include <residua.hpp>

using residua::Solver;
using residua::Term;

using State = std::vector<Term>;

struct Loop {
    std::vector<std::string> variables;
    std::function<Term(const State &)> is_initial;
    std::function<Term(const State &, const State &)> is_round;
    std::function<Term(const State &)> is_safe;
};

class Checker {
public:
    explicit Checker(const Loop &loop) : loop_(loop) {
        solver_.set_timeout(std::chrono::seconds(60));
        for (const auto &name : loop.variables) now_.push_back(solver_.declare(name));
    }

    void verify(int most_rounds) {
        if (has_model(loop_.is_initial(now_) && !loop_.is_safe(now_))) return report("unsafe at the start");
        for (int rounds = 1; rounds <= most_rounds; ++rounds) {
            if (try_runs(rounds)) return;
        }
        report("no invariant was found");
    }

private:
    // Returns whether runs of this length settle the question.
    bool try_runs(int rounds) {
        const State before = fresh_state();
        const Term goes_wrong = fails_within(now_, rounds - 1);
        Term reached = loop_.is_initial(now_);
        for (int images = 0;; ++images) {
            // Over the integers the images may never close. Longer runs may give better ones.
            if (images == 4 * rounds) return false;
            const bool is_exact = images == 0;
            const Term step = at(reached, before) && loop_.is_round(before, now_);
            std::vector<Term> image;
            if (is_sat(solver_.interpolants({step, goes_wrong}, image))) {
                if (is_exact) report("unsafe after " + std::to_string(rounds) + " rounds");
                return is_exact;
            }
            if (!has_model(image[0] && !reached)) break;
            reached = reached || image[0];
        }
        const auto invariant = solver_.simplify(reached).print();
        if (!invariant) fail();
        report("safe, with the invariant " + *invariant);
        return true;
    }

    Term fails_within(const State &state, int rounds) {
        if (rounds == 0) return !loop_.is_safe(state);
        const State next = fresh_state();
        return !loop_.is_safe(state) || (loop_.is_round(state, next) && fails_within(next, rounds - 1));
    }

    // Says of `state` what the formula says of the declared variables.
    Term at(Term formula, const State &state) {
        for (std::size_t place = 0; place < state.size(); ++place) {
            formula = formula && now_[place] == state[place];
        }
        return residua::exists(now_, formula);
    }

    State fresh_state() {
        State state;
        while (state.size() < now_.size()) state.push_back(solver_.variable());
        return state;
    }

    bool has_model(const Term &formula) { return is_sat(solver_.check_assuming({formula})); }

    bool is_sat(const residua::Answer &answer) {
        if (answer.is_unknown()) fail();
        return answer.is_sat();
    }

    static void report(const std::string &verdict) { std::cout << verdict << '\n'; }

    [[noreturn]] void fail() {
        std::cerr << solver_.message() << '\n';
        std::exit(1);
    }

    const Loop &loop_;
    Solver solver_;
    State now_;
};

int main() {
    Loop loop{{"x", "y"},
              [](const State &s) { return s[0] == 0 && s[1] == 0; },
              [](const State &s, const State &next) { return next[0] == s[0] + s[1] && next[1] == s[1] + 1; },
              [](const State &s) { return s[0] >= 0; }};
    std::cout << "x >= 0: ";
    Checker(loop).verify(20);
    loop.is_safe = [](const State &s) { return s[0] + s[1] != 10; };
    std::cout << "x + y != 10: ";
    Checker(loop).verify(20);
}
