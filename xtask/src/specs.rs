//! `cargo xtask specs`: compiles specifications to C, runs their tests on the emulated boards, and
//! measures flash and instructions on the Cortex-M4.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::commands::{read, run};
use crate::cross::Cross;
use crate::solvers::build;
use crate::targets::Targets;
use crate::{Result, root, table};

/// For the usual samples: the bytes of flash, without the compiler's helpers if so marked, and the
/// instructions.
const TARGETS: [(&str, u64, bool, u64); 7] = [
    ("battery", 1024, false, 1500),
    ("can", 384, false, 600),
    ("cart", 2048, false, 1000),
    ("climate", 1024, false, 3000),
    ("dma", 512, false, 20_000),
    ("pll", 512, false, 1000),
    ("uart", 256, true, 400),
];
const MOST_SECONDS: f64 = 10.0;

/// The machine, its memory map, and its compiler with the flags. The first is measured.
const BOARDS: [(&str, &str, &str); 4] = [
    ("netduinoplus2", "stm32f405", "arm-none-eabi-gcc -mthumb -mcpu=cortex-m4"),
    ("mps2-an505", "an505", "arm-none-eabi-gcc -mthumb -mcpu=cortex-m33"),
    ("microbit", "microbit", "arm-none-eabi-gcc -mthumb -mcpu=cortex-m0"),
    (
        "virt",
        "virt",
        "riscv64-unknown-elf-gcc -march=rv32imac -misa-spec=2.2 -mabi=ilp32 -msmall-data-limit=0",
    ),
];
const FLAGS: &str = "-std=c11 -Os -Wall -Wextra -Werror -ffreestanding -nostdlib -ffunction-sections \
                     -fdata-sections -Wl,--gc-sections,-z,noexecstack";

#[derive(clap::Args)]
pub struct Specs {
    /// Folders of .rsd files [default: firmware/specs]
    folders: Vec<PathBuf>,
    /// The command to measure [default: a release build]
    #[arg(long)]
    residua: Option<String>,
}

struct Bench {
    cross: Cross,
    runner: PathBuf,
    residua: String,
    folder: tempfile::TempDir,
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn compiler(&self, board: usize) -> Result<Command> {
        let mut words = BOARDS[board].2.split(' ').chain(FLAGS.split_whitespace());
        let mut compiler = self.cross.command(words.next().unwrap_or_default())?;
        compiler.args(words).arg(self.path("measured.c")).arg("-o").arg(self.path("program"));
        Ok(compiler)
    }

    /// Of the measured function and its tables, linked alone.
    fn flash(&self, helpers: &str) -> Result<u64> {
        run(self.compiler(0)?.args(["-Wl,-e,measured", helpers]))?;
        let listing = read(self.cross.command("arm-none-eabi-size")?.arg(self.path("program")))?;
        Ok(listing
            .split_whitespace()
            .find_map(|it| it.parse().ok())
            .ok_or("the program has no size")?)
    }

    /// Runs the tests, and gives what the program prints.
    fn boot(&self, board: usize) -> Result<String> {
        let (machine, memory, _) = BOARDS[board];
        let mut compiler = self.compiler(board)?;
        compiler.args([
            "c/measure.c",
            "c/board.c",
            "c/semihosting.c",
            "-lgcc",
            &format!("-Tmemory/{memory}.x"),
        ]);
        compiler.args([
            "-Tc/sections.ld",
            "-Wl,--defsym=least_stack=2048",
            "-DSPEC=it",
            "-DTEST=it_test",
        ]);
        compiler.args([
            "-DVECTORS=IT_VECTORS",
            "-DIT_TEST_NO_MAIN",
            &format!("-DTESTS={:?}", self.path("test.c")),
        ]);
        run(compiler.args((board == 0).then_some("-DCOUNTS")))?;
        read(
            self.cross
                .command(&self.runner)?
                .args(["--count-instructions", machine])
                .arg(self.path("program")),
        )
    }

    fn measure(&self, file: &Path, targets: &mut Targets) -> Result {
        let (name, mut compile) =
            (file.file_stem().unwrap_or_default().to_string_lossy(), Command::new(&self.residua));
        compile
            .arg("compile")
            .arg(file)
            .arg("-o")
            .arg(self.path("it.h"))
            .arg("--tests")
            .arg(self.path("test.c"));
        let (start, done) = (Instant::now(), compile.output()?);
        let (seconds, summary) = (start.elapsed().as_secs_f64(), String::from_utf8(done.stdout)?);
        if !done.status.success() {
            let said = String::from_utf8(done.stderr)?;
            println!(
                "{name} is refused after {}: {}",
                table::seconds(seconds),
                said.lines().next().unwrap_or_default()
            );
            return Ok(());
        }
        let calls = match (summary.contains("it_solve"), summary.contains("it_advance")) {
            (true, _) => "return it_solve(it);",
            (false, true) => {
                "const uint32_t broken = it_check(it) != 0; it_advance(it); return broken;"
            }
            (false, false) => "return it_check(it) != 0;",
        };
        fs::write(
            self.path("measured.c"),
            format!("#include \"it.h\"\nuint32_t measured(struct it *it) {{ {calls} }}\n"),
        )?;
        let (own, whole) =
            (self.flash("-Wl,--unresolved-symbols=ignore-all")?, self.flash("-lgcc")?);
        let instructions: u64 = self.boot(0)?.trim().parse()?;
        (1..BOARDS.len()).try_for_each(|board| self.boot(board).map(drop))?;

        let target = TARGETS.iter().find(|it| it.0 == name);
        let is_met = target.is_none_or(|&(_, flash, is_own, most)| if is_own { own } else { whole } <= flash && instructions <= most);
        let state = summary.split(' ').nth(1).unwrap_or_default();
        let row = [
            name.to_string(),
            format!("{own} B"),
            format!("{} B", whole - own),
            instructions.to_string(),
            format!("{state} B"),
            table::seconds(seconds),
            target.map_or(String::new(), |it| format!("{} B, {}", it.1, it.3)),
        ];
        targets.add(row.into(), is_met && seconds < MOST_SECONDS);
        Ok(())
    }
}

impl Specs {
    pub fn run(mut self) -> Result {
        if self.folders.is_empty() {
            self.folders.push(root().join("firmware/specs"));
        }
        let (residua, cross) = (self.residua.map_or_else(build, Ok)?, Cross::prepare()?);
        let bench = Bench { residua, runner: cross.runner()?, cross, folder: tempfile::tempdir()? };
        let mut targets = Targets::new(&[
            "File",
            "Flash",
            "Helpers",
            "Instructions",
            "State",
            "Compiling",
            "Target",
        ]);
        for folder in &self.folders {
            let mut files =
                fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<Result<Vec<_>>>()?;
            files.retain(|it| it.extension().is_some_and(|it| it == "rsd"));
            files.sort();
            files.iter().try_for_each(|file| bench.measure(file, &mut targets))?;
        }
        targets.finish("`solve`, or else `check` and `advance`, on an emulated Cortex-M4. The tests pass on four boards.")
    }
}
