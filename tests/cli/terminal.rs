//! What changes at a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

use crate::Sandbox;

impl Sandbox {
    /// Starts a script whose stdout and stderr are a new terminal, which is also descriptor 8.
    /// Its stdin is a pipe from the test.
    fn at_terminal(&self, script: &str) -> (Child, File) {
        let terminal = nix::pty::openpty(None, None).unwrap();
        let mut command = self.command(&format!("exec 8>&1; {script}; echo \" exit=$?.\""));
        command
            .stdin(std::process::Stdio::piped())
            .stdout(terminal.slave.try_clone().unwrap())
            .stderr(terminal.slave)
            .env("TERM", "xterm");
        (command.spawn().unwrap(), terminal.master.into())
    }

    fn screen(&self, script: &str) -> String {
        let (mut child, mut terminal) = self.at_terminal(script);
        let screen = read_until(&mut terminal, " exit=") + &read_until(&mut terminal, ".");
        child.wait().unwrap();
        screen
    }
}

fn read_until(terminal: &mut File, end: &str) -> String {
    let mut screen = Vec::new();
    while !screen.ends_with(end.as_bytes()) {
        let mut byte = [0];
        terminal.read_exact(&mut byte).unwrap();
        screen.extend(byte);
    }
    String::from_utf8_lossy(&screen).into_owned()
}

#[test]
fn compressed_bytes_and_terminals_need_force() {
    let s = Sandbox::new();
    for (script, expected) in [
        (
            "huff compress -c in",
            "will not write compressed data to a terminal; redirect it, or use -f\r\n exit=1.",
        ),
        ("huff < in", "to a terminal; redirect it, or use -f\r\n exit=1."),
        ("huff -d <&8", "from a terminal; name a file, or use -f\r\n exit=1."),
        ("huff test <&8", "from a terminal; name a file, or use -f\r\n exit=1."),
        ("huff compress -cf in", " exit=0."),
        ("huff decompress -c packed.huff", " exit=0."),
    ] {
        let screen = s.screen(script);
        assert!(screen.ends_with(expected), "{script}: {screen}");
    }
}

#[test]
fn bare_huff_prints_help() {
    let s = Sandbox::new();
    let screen = s.screen("huff <&8 && echo");
    assert!(screen.contains("Usage: huff") && screen.contains("Examples:"), "{screen}");
    assert!(s.screen("huff <&8 > out").ends_with(" exit=2.") && s.read("out").is_empty());
}

#[test]
fn a_summary_is_for_people_unless_overridden() {
    let s = Sandbox::new();
    assert!(s.screen("huff compress in a").starts_with("in -> a: 4.9 KiB -> 2."));
    assert_eq!(s.screen("huff compress -q in b && huff < in > c"), " exit=0.");
    s.ends("huff compress -v in d", 0, "in -> d: 4.9 KiB -> ");
}

#[test]
fn long_work_shows_rate_ratio_and_time_left() {
    let s = Sandbox::large();
    // Nothing reads the FIFO until the bar has been seen.
    let (mut child, mut terminal) = s
        .at_terminal("mkfifo fifo; huff compress in fifo & { read; cat <&7 > out; } 7< fifo; wait");
    let bar = read_until(&mut terminal, " left");
    assert!(bar.contains("[=") && bar.contains("iB/s") && bar.contains("size ~"), "{bar}");
    child.stdin.take().unwrap().write_all(b"\n").unwrap();
    read_until(&mut terminal, "in -> fifo: 6.0 MiB");
    assert!(child.wait().unwrap().success() && s.unpacked("out") == s.data);
}

#[test]
fn a_base_that_saved_nothing_is_pointed_out() {
    let s = Sandbox::new();
    s.ok("cp in old && echo other > other && huff --base other in");
    for options in ["", "--flush 9000"] {
        let screen = |base| s.screen(&format!("huff compress {options} --base {base} < in > out"));
        assert!(screen("other").contains("--base other saved nothing"));
        assert!(!screen("old").contains("saved nothing"));
    }
}
