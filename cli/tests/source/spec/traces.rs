//! Traces, as spreadsheets and loggers save them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use tempfile::{TempDir, tempdir};

use super::command::residua;
use crate::{RESIDUA, write};

fn folder() -> TempDir {
    let folder = tempdir().unwrap();
    let text = "enum Mode { idle, run } input i16 flow[2] in -5000..=5000; input Mode mode; input bool on;
        output i16 both; require adds: both == flow[0] + flow[1]; require runs: on -> mode == Mode.run;";
    write(&folder, "it.rsd", text);
    folder
}

#[test]
fn outputs_are_solved_unless_the_trace_names_them() {
    let trace = "flow[0],flow[1],mode,on\n1,2,run,1\n1,2,idle,1\n9000,2,run,1\n";
    let wanted = "tick,both,broken\n0,3,\n1,,unsolved\n2,,unsolved\n";
    assert_eq!(residua(&folder(), "run it.rsd -", trace), (0, wanted.into()));
    let trace = "both,flow[0],flow[1],mode,on\n3,1,2,run,1\n4,1,2,idle,1\n0,9000,2,run,1\n";
    let wanted = "tick,both,broken\n0,3,\n1,4,adds runs\n2,0,out_of_range\n";
    assert_eq!(residua(&folder(), "run it.rsd -", trace), (0, wanted.into()));
}

#[test]
fn each_way_to_save_a_trace_reads_alike() {
    let folder = folder();
    let wide: Vec<u8> = "\u{feff}flow[0]\tflow[1]\tmode\ton\r\n1200\t-34\trun\tTRUE\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for trace in [
        &b"flow[0],flow[1],mode,on\n1200,-34,run,true"[..],
        b"sep=;\r\n\"Flow[0] (ml)\";flow[1] [ml];MODE;on;\r\n1 200;-34,0;Mode.run;WAHR;\r\n;;;;\r\n",
        b"Bench log, pump 3\n\ntime,on,note,mode,flow[1],flow[0]\n0.5,1,\"a, \"\"b\"\"\nc\",1,-34.00,\"1,200\"\n",
        b"# flow[0] flow[1] mode on\n  1.200e+03   -3.4e1 run  yes\n# done\n",
        b"flow[0], flow[1], mode, on\rflow[0], flow[1], mode, on\r0x4b0, -34, \"run\", 1\r",
        &wide,
    ] {
        let wanted = (0, "tick,both,broken\n0,1166,\n".to_owned());
        assert_eq!(residua(&folder, "run it.rsd -", trace), wanted, "{}", trace.escape_ascii());
    }
}

#[test]
fn a_bad_row_names_its_line_and_column() {
    let folder = folder();
    for (row, cause) in [
        ("1;2.5;run;1", "column 2: `flow[1]` is `2.5`, which is not a whole number"),
        (
            "1;2.000;run;1",
            "column 2: `flow[1]` is `2.000`, which has a decimal mark or one between",
        ),
        ("1;2.1E+03;run;1", "column 2: `flow[1]` is `2.1E+03`, which may have been rounded"),
        ("40000;2;run;1", "column 1: `flow[0]` is `40000`, but must be a whole number from -32768"),
        ("#N/A;2;run;1", "column 1: `flow[0]` is `#N/A`"),
        ("1;2;walk;1", "column 3: `mode` is `walk`, but must be one of `idle`, `run`"),
        ("1;2;run;2", "column 4: `on` is `2`"),
        ("1;2;run", "column 4: `on` has no value"),
        ("1;2;run;1;7", "column 5: the header has only 4 columns"),
        ("1;\"2;run;1", "column 2: this quote is never closed"),
    ] {
        let (status, said) = residua(
            &folder,
            "run it.rsd -",
            format!("flow[0];flow[1];mode;on\n\n1;2;run;1\n{row}\n"),
        );
        assert!(
            status == 1
                && said
                    .starts_with(&format!("tick,both,broken\n0,3,\nresidua: <stdin>:4: {cause}")),
            "{said}"
        );
    }
    for (header, cause) in [
        ("", "is empty"),
        ("flow[0],mode,on", "no column for `flow[1]`"),
        ("flow[0],flow[1],on,mode,on", "column 5: `on` is named twice"),
    ] {
        assert!(
            matches!(residua(&folder, "run it.rsd -", header), (1, said) if said.contains(cause)),
            "{header}"
        );
    }
}

#[test]
fn rows_are_answered_as_they_come_in_constant_memory() {
    let (folder, mut command) = (folder(), Command::new(RESIDUA));
    command.args(["run", "--memory=256K", "it.rsd", "-"]).current_dir(&folder);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    writeln!(input, "flow[0],flow[1],mode,on").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "tick,both,broken");
    for tick in 0..4000 {
        writeln!(input, "{tick},7,run,1").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("{tick},{},", tick + 7));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
