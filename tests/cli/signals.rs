//! Being told to stop.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::{Sandbox, assert_ended, wait_for, wait_with_input_open};

#[test]
fn signals_leave_the_old_output_and_nothing_else() {
    let s = Sandbox::large();
    s.write("out", "old");
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGKILL] {
        // The tests may have been started with this signal ignored, which a shell cannot undo.
        let script = r#"exec perl -e '$SIG{$_} = "DEFAULT" for qw(INT TERM HUP); exec @ARGV' huff compress -f - out"#;
        let (child, temporary) = s.start_waiting(script);
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        assert_eq!(wait_with_input_open(child).status.signal(), Some(signal as i32));
        assert_eq!(temporary.exists(), signal == Signal::SIGKILL);
        assert_eq!(s.read("out"), b"old");
    }
}

#[test]
fn ignored_signals_stay_ignored() {
    let s = Sandbox::large();
    let (mut child, _) = s.start_waiting("trap '' HUP INT; exec huff compress - out");
    for signal in [Signal::SIGHUP, Signal::SIGINT] {
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        child.stdin.as_mut().unwrap().write_all(&s.data).unwrap();
    }
    assert_ended(&child.wait_with_output().unwrap(), 0, "");
    assert!(s.unpacked("out") == s.data.repeat(3));
}

#[test]
fn a_signal_just_before_the_end_of_the_input_still_counts() {
    for s in [Sandbox::new(), Sandbox::with(vec![1; 3 << 20])] {
        s.write("out", "old");
        for options in ["-T1", "-T4", "--flush 5"].repeat(20) {
            let (mut child, _) = s.start_waiting(&format!("exec huff compress -f {options} - out"));
            kill(Pid::from_raw(child.id() as i32), Signal::SIGTERM).unwrap();
            drop(child.stdin.take());
            assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
            assert!(s.read("out") == b"old" && s.extras() == ["out"]);
        }
    }
}

#[test]
#[ignore = "needs root"]
fn the_first_process_of_a_container_ends_with_a_status() {
    let s = Sandbox::new();
    s.ends("unshare -pf huff < /dev/urandom | head -c1", 128 + libc::SIGPIPE, "");
    let (child, _) = s.start_waiting("exec unshare -pf huff compress - out");
    let children = format!("/proc/{0}/task/{0}/children", child.id());
    let huff = wait_for(|| std::fs::read_to_string(&children).ok()?.trim().parse().ok());
    kill(Pid::from_raw(huff), Signal::SIGTERM).unwrap();
    assert_ended(&wait_with_input_open(child), 128 + libc::SIGTERM, "");
    assert!(s.extras().is_empty());
}

#[test]
#[ignore = "needs root"]
fn nohup_works_without_proc() {
    let s = Sandbox::new();
    let script =
        "exec unshare -m bash -c 'mount -t tmpfs none /proc && exec nohup huff compress - out'";
    let (child, _) = s.start_waiting(script);
    kill(Pid::from_raw(child.id() as i32), Signal::SIGHUP).unwrap();
    assert_ended(&child.wait_with_output().unwrap(), 0, "");
    assert_eq!(s.unpacked("out"), s.data);
}
