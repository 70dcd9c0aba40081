//! Streams that stall, close or never end.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;

use crate::common::MIB;
use crate::{Sandbox, assert_ended, wait_with_input_open};

#[test]
fn a_closed_pipe_stops_everything_quietly() {
    let s = Sandbox::large();
    for script in [
        "huff < /dev/zero",
        "huff -T1 < /dev/zero",
        "huff --flush 1 < /dev/zero",
        "huff decompress -c packed.huff",
    ] {
        let mut child = s.spawn(&format!("exec {script}"));
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = wait_with_input_open(child);
        assert!(
            output.status.signal() == Some(libc::SIGPIPE) && output.stderr.is_empty(),
            "{script}: {output:?}"
        );
    }
}

#[test]
fn an_error_ends_the_process_while_its_input_is_blocked() {
    let s = Sandbox::large();
    let mut packed = s.read("packed.huff");
    packed.truncate(packed.len() - 13);
    let in_last_block = packed.len() - 5000;
    packed[in_last_block] ^= 1;
    for threads in [1, 4] {
        let mut child = s.spawn(&format!("huff decompress -T{threads} - out"));
        child.stdin.as_mut().unwrap().write_all(&packed).unwrap();
        assert_ended(&wait_with_input_open(child), 1, "damaged block");
    }
    assert!(s.extras().is_empty());
}

#[test]
fn flushed_lines_pass_through_while_the_input_stays_open() {
    let s = Sandbox::new();
    for delay in [0, 20] {
        let mut child = s.spawn(&format!("huff compress --flush {delay} | huff decompress -T4"));
        for line in [b"first\n", b"other\n", b"third\n"] {
            let mut echo = [0; 6];
            child.stdin.as_mut().unwrap().write_all(line).unwrap();
            child.stdout.as_mut().unwrap().read_exact(&mut echo).unwrap();
            assert_eq!(&echo, line);
        }
        assert_ended(&child.wait_with_output().unwrap(), 0, "");
    }
}

#[test]
fn non_blocking_descriptors_are_waited_for() {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};

    let s = Sandbox::large();
    let ((stdin, mut to_huff), (mut from_huff, stdout)) =
        (std::io::pipe().unwrap(), std::io::pipe().unwrap());
    fcntl(&stdin, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
    fcntl(&stdout, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
    let child = s.command("huff -d").stdin(stdin).stdout(stdout).spawn().unwrap();
    let (packed, mut data) = (s.read("packed.huff"), Vec::new());
    std::thread::spawn(move || packed.chunks(999).try_for_each(|piece| to_huff.write_all(piece)));
    from_huff.read_to_end(&mut data).unwrap();
    assert_ended(&child.wait_with_output().unwrap(), 0, "");
    assert!(data == s.data);
}

#[test]
fn reports_and_messages_wait_for_a_non_blocking_pipe() {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};

    let s = Sandbox::new();
    s.write("many", huff::compress(b"x").repeat(5000));
    for script in ["huff info -v --json many", "huff test $(seq 5000) 2>&1; true"] {
        let (mut from_huff, stdout) = std::io::pipe().unwrap();
        fcntl(&stdout, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let child = s.command(script).stdout(stdout).spawn().unwrap();
        // Reading byte by byte is slow enough to keep the pipe full.
        let mut report = Vec::new();
        while from_huff.by_ref().take(1).read_to_end(&mut report).unwrap() > 0 {}
        assert_ended(&child.wait_with_output().unwrap(), 0, "");
        assert!(report == s.bytes(script), "{script}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_is_widened_only_once_it_has_carried_much() {
    use nix::fcntl::{FcntlArg, fcntl};

    let size = |pipe: &std::process::ChildStdin| fcntl(pipe, FcntlArg::F_GETPIPE_SZ).unwrap();
    let s = Sandbox::new();
    let mut child = s.spawn("huff > /dev/null");
    let mut stdin = child.stdin.take().unwrap();
    // More than the pipe holds, so huff has begun to read.
    stdin.write_all(&vec![0; 2 * MIB]).unwrap();
    assert_eq!(size(&stdin), fcntl(std::io::pipe().unwrap().0, FcntlArg::F_GETPIPE_SZ).unwrap());
    stdin.write_all(&vec![0; 8 * MIB]).unwrap();
    assert_eq!(size(&stdin) as usize, MIB);
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
#[ignore = "moves 5 GiB"]
fn five_gibibytes_through_a_pipe() {
    let s = Sandbox::large();
    // The length is odd, so each copy meets the blocks at another place.
    let piece = &s.data[..5 * MIB + 1];
    let mut child = s.spawn("huff compress | huff decompress");
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    std::thread::scope(|scope| {
        scope.spawn(move || (0..1024).for_each(|_| stdin.write_all(piece).unwrap()));
        let mut back = vec![0; piece.len()];
        for _ in 0..1024 {
            stdout.read_exact(&mut back).unwrap();
            assert!(back == piece);
        }
        assert_eq!(stdout.read(&mut back).unwrap(), 0);
        drop(stdout);
    });
    assert_ended(&child.wait_with_output().unwrap(), 0, "");
}
