//! The C is right where `int` has 16 bits: its tests pass on an emulated AVR.

use residua::{Language, Solver, Spec};

use super::generate::{Family, generate};
use crate::{attempt, has, printed, write};

const MAIN: &str = r#"
#include <avr/interrupt.h>
#include <avr/sleep.h>
#define IT_TEST_NO_MAIN
#include "test.c"
_Static_assert(sizeof(int) == 2, "");
int main(void) {
    UCSR0B = 1 << TXEN0;
    for (const char *text = it_test() == 0 ? "passed\n\n" : "failed\n\n"; *text; text++) {
        while (!(UCSR0A & 1 << UDRE0)) {}
        UDR0 = *text;
    }
    cli();
    sleep_mode();
}
"#;

#[test]
fn the_tests_pass_with_a_16_bit_int() {
    if !has("AVR", &["avr-gcc", "simavr"]) {
        return;
    }
    let own = [
        include_str!("../../../../firmware/specs/motor.rsd"),
        include_str!("../../../../firmware/specs/timer.rsd"),
    ];
    let random = (0..residua_tests::cases(8)).map(|seed| generate(Family::Any, seed).to_string());
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "main.c", MAIN);
    for text in own.map(String::from).into_iter().chain(random) {
        let save = |code: residua::Code<'_>| {
            write(&folder, "it.h", code.text());
            write(&folder, "test.c", code.tests().unwrap());
        };
        Solver::new()
            .unwrap()
            .compile_spec(&Spec::new("it", &text).tests("it.h"), Language::C, |_| {}, save)
            .unwrap();
        let flags = "-mmcu=atmega1284p -std=gnu11 -Os -Wall -Wextra -Werror main.c -o main.elf";
        printed(&folder, "avr-gcc", &flags.split(' ').collect::<Vec<_>>(), "");
        let done = attempt(
            &folder,
            "timeout",
            &["60", "simavr", "-m", "atmega1284p", "-f", "16000000", "main.elf"],
            b"",
        );
        let said = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
        assert!(said.contains("passed"), "{said}\n{text}");
    }
}
