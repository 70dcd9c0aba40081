//! The command, run as a real process in a folder of its own.
#![cfg(unix)]

mod access;
mod bare;
mod base;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod holes;
mod inspect;
mod limits;
mod nothing_lost;
mod output_dir;
mod pictures;
mod pipes;
mod recover;
mod rsyncable;
mod signals;
mod suffix;
mod teach;
mod teach_chars;
mod teach_columns;
mod teach_paste;
mod teach_refusals;
mod terminal;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

const HUFF: &str = env!("CARGO_BIN_EXE_huff");

/// A folder that starts with a text file `in`, and its compressed form `packed.huff`.
struct Sandbox {
    folder: tempfile::TempDir,
    data: Vec<u8>,
}

impl Sandbox {
    fn new() -> Self {
        Self::with(common::text(5000, 1))
    }

    /// Several blocks, and more than a pipe holds.
    fn large() -> Self {
        Self::with(common::mixed(6 * common::MIB, 100_000))
    }

    fn with(data: Vec<u8>) -> Self {
        let sandbox = Self { folder: tempfile::tempdir().unwrap(), data };
        sandbox.write("in", &sandbox.data);
        sandbox.write("packed.huff", huff::compress(&sandbox.data));
        sandbox
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn unpacked(&self, name: impl AsRef<Path>) -> Vec<u8> {
        huff::decompress(&self.read(name), usize::MAX).unwrap()
    }

    /// All the folder's entries but the first two, which must still be there.
    #[track_caller]
    fn extras(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.retain(|name| name != "in" && name != "packed.huff");
        names.sort();
        assert!(self.read("in") == self.data && self.path("packed.huff").exists());
        names
    }

    /// A bash script with `huff` on its path.
    fn command(&self, script: &str) -> Command {
        let path = format!(
            "{}:{}",
            Path::new(HUFF).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-o", "pipefail", "-c", script])
            .current_dir(self.path(""))
            .env("PATH", path)
            .env("LC_ALL", "C");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Starts a script that reads from the test.
    fn spawn(&self, script: &str) -> Child {
        self.command(script).stdin(Stdio::piped()).spawn().unwrap()
    }

    /// Runs a script that must succeed in silence, and returns its stdout.
    #[track_caller]
    fn bytes(&self, script: &str) -> Vec<u8> {
        let Output { status, stdout, stderr } = self.command(script).output().unwrap();
        assert!(
            status.success() && stderr.is_empty(),
            "{script}: {status}: {}",
            String::from_utf8_lossy(&stderr)
        );
        stdout
    }

    #[track_caller]
    fn ok(&self, script: &str) -> String {
        String::from_utf8(self.bytes(script)).unwrap()
    }

    #[track_caller]
    fn json(&self, script: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(script)).unwrap()
    }

    /// Runs a script that must end with this status and say this on stderr.
    #[track_caller]
    fn ends(&self, script: &str, status: i32, message: &str) -> Output {
        let output = self.command(script).output().unwrap();
        assert_ended(&output, status, message);
        output
    }

    /// Starts a script whose huff has made its temporary file and waits for more input.
    fn start_waiting(&self, script: &str) -> (Child, PathBuf) {
        let mut child = self.spawn(script);
        child.stdin.as_mut().unwrap().write_all(&self.data).unwrap();
        let temporary =
            wait_for(|| self.extras().into_iter().find(|name| name.starts_with(".huff-")));
        (child, self.path(temporary))
    }
}

#[track_caller]
fn assert_ended(output: &Output, status: i32, message: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && said.contains(message),
        "{}: {said}",
        output.status
    );
}

/// Polls until something happens. The deadline only turns a hang into a failure.
#[track_caller]
fn wait_for<T>(mut happened: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = happened() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Waits for a child to end by itself, with its stdin still open.
#[track_caller]
fn wait_with_input_open(mut child: Child) -> Output {
    wait_for(|| child.try_wait().unwrap());
    child.wait_with_output().unwrap()
}
