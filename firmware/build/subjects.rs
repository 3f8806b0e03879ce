//! Builds the C functions that the `cost` example measures, and a table of them.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use residua::{IntType, Language, Source};

use crate::{Result, monitors};

/// A function, its monitor, and inputs for which that is true.
const SUBJECTS: [(&str, &str, IntType, &[i64]); 9] = [
    ("tank_by_hand", "tank", IntType::I16, &[500, 100, 4]),
    ("tank_check", "tank", IntType::I16, &[500, 100, 4]),
    ("tank_choose", "tank", IntType::I16, &[500, 100, 4]),
    ("heater_check", "heater", IntType::I16, &[200, 20, 5]),
    ("follow_check", "follow", IntType::I16, &[200, 50, 50]),
    ("slot_check", "slot", IntType::U32, &[1025, 1, 8]),
    ("fence_check", "fence", IntType::I16, &[1000, 260, 50]),
    ("region_check", "region", IntType::U32, &[0x4000, 1000, 0x8000]),
    ("battery_check", "battery", IntType::I16, &[3700, 3700, 3700, 3700, 3700, 3700, 200, 25]),
];

const FLAGS: &str = "-mthumb -mcpu=cortex-m4 -std=c99 -Os -Wall -Wextra -Werror \
                     -ffunction-sections -fdata-sections -Imonitors";

fn output(command: &mut Command) -> Result<String> {
    let done = command.output()?;
    if !done.status.success() {
        return Err(String::from_utf8_lossy(&done.stderr).into());
    }
    Ok(String::from_utf8(done.stdout)?)
}

/// The function, its tables and the compiler's helpers that it calls, linked alone.
fn flash(function: &str, object: &Path) -> Result<u32> {
    let program = object.with_extension("elf");
    let mut link = Command::new("arm-none-eabi-gcc");
    link.args(FLAGS.split(' ')).arg(format!("-Wl,--gc-sections,-e,address_of_{function}"));
    output(link.arg("-nostdlib").arg(object).args(["-lgcc", "-o"]).arg(&program))?;
    let listing = output(Command::new("arm-none-eabi-size").arg(program))?;
    let text = listing.split_whitespace().find_map(|word| word.parse::<u32>().ok());
    Ok(text.ok_or("the program has no size")? - 4)
}

/// `call_F(real, values)` calls the function, or in just the same way one that returns at once.
fn caller(function: &str, int: IntType, inputs: usize) -> String {
    let int = if int == IntType::U32 { "uint32_t" } else { "int16_t" };
    let mut arguments: Vec<_> = (0..inputs).map(|at| format!("({int})values[{at}]")).collect();
    arguments.extend(function.ends_with("_choose").then(|| format!("&({int}){{0}}")));
    let arguments = arguments.join(", ");
    format!(
        "__typeof__(&{function}) const address_of_{function} = {function};
         bool call_{function}(bool real, const int64_t *values) {{
             static __typeof__(&{function}) const both[] = {{(__typeof__(&{function}))idle, {function}}};
             return both[real]({arguments});
         }}\n"
    )
}

pub fn build(out: &Path) -> Result<()> {
    let mut code = String::from("#include \"tank_by_hand.h\"\n");
    code += "__attribute__((naked)) static void idle(void) { __asm__(\"movs r0, #0; bx lr\"); }\n";
    for (function, name, int, safe) in SUBJECTS {
        if function.ends_with("_check") {
            let source = Source::new(Language::C, name).default_type(int);
            let source = if name == "tank" { source.choose("valve") } else { source };
            code += &monitors::code(name, &source)?;
        }
        code += &caller(function, int, safe.len());
    }
    let (file, object) = (out.join("subjects.c"), out.join("subjects.o"));
    fs::write(&file, code)?;
    let mut compile = Command::new("arm-none-eabi-gcc");
    output(compile.args(FLAGS.split(' ')).arg("-c").arg(file).arg("-o").arg(&object))?;
    println!("cargo::rustc-link-arg-examples={}", object.display());

    let mut table = String::from("&[");
    for (function, name, int, safe) in SUBJECTS {
        writeln!(
            table,
            "Subject {{ name: {function:?}, flash: {}, image: &{:?}, values: {:?}, safe: &{safe:?}, \
             call: {{ unsafe extern \"C\" {{ fn call_{function}(real: bool, values: *const i64) \
             -> bool; }} call_{function} }} }},",
            flash(function, &object)?,
            monitors::image(name)?,
            int.values(),
        )?;
    }
    Ok(fs::write(out.join("subjects.rs"), table + "]")?)
}
