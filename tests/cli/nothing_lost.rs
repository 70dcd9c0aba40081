//! Outputs are whole or absent, and nothing else is harmed.

use std::fs;
use std::io::Read;
use std::os::unix::fs::FileTypeExt;

use crate::{Sandbox, assert_ended, wait_for};

#[test]
fn an_output_with_content_needs_force() {
    let s = Sandbox::new();
    s.ends("echo old > out; huff compress in out", 1, "out: already exists; use -f");
    assert_eq!(s.read("out"), b"old\n");
    s.ok("huff compress -f in out && touch empty && huff compress in empty");
    assert!(s.unpacked("out") == s.data && s.unpacked("empty") == s.data);
}

#[test]
fn a_second_compressed_file_is_not_taken_for_the_output() {
    let s = Sandbox::new();
    s.ends("cp packed.huff z.huff; huff decompress -f *.huff", 2, "z.huff: is compressed too");
    assert_eq!(s.unpacked("z.huff"), s.data);
    s.ok("huff compress z.huff && huff decompress -f z.huff.huff z.huff");
}

#[test]
fn one_file_is_never_both_input_and_output() {
    let s = Sandbox::new();
    s.ok("ln -s in soft && ln in hard && mkfifo fifo");
    for paths in [
        "in in",
        "in ./in",
        "in soft",
        "soft in",
        "in hard",
        "- in < in",
        "-c in >> in",
        "< in >> hard",
        "in /dev/fd/5 5>> in",
        "fifo fifo",
    ] {
        s.ends(&format!("huff compress -f --rm {paths}"), 1, "same file");
    }
    assert_eq!(s.extras(), ["fifo", "hard", "soft"]);
}

#[test]
fn a_failure_leaves_the_old_output_and_nothing_else() {
    let s = Sandbox::large();
    s.ok("echo old > out; head -c 2500000 packed.huff > cut");
    s.ends("huff compress -f missing out", 1, "missing: No such file");
    s.ends("huff decompress -f --rm cut out", 1, "cut: truncated");
    s.ends(
        "ulimit -f 2048; huff decompress -f --rm packed.huff out",
        1,
        "out: cannot write: File too large",
    );
    s.ends("huff compress in nowhere/out", 1, "nowhere/out: cannot create");
    // A descriptor that is open only for writing gives a read error.
    s.ends("huff compress -f - out 0> /dev/null", 1, "stdin: cannot read");
    assert!(s.extras() == ["cut", "out"] && s.read("out") == b"old\n");
}

#[test]
fn a_file_that_appears_meanwhile_is_not_replaced() {
    for before in ["", "touch out;"] {
        let s = Sandbox::new();
        let (child, _) = s.start_waiting(&format!("{before} huff compress - out"));
        s.write("out", "theirs");
        assert_ended(&child.wait_with_output().unwrap(), 1, "out: appeared or changed");
        assert!(s.extras() == ["out"] && s.read("out") == b"theirs");
    }
}

#[test]
fn symlinks_are_written_through() {
    let s = Sandbox::new();
    s.ok("mkdir d && echo old > d/old && ln -s old d/link && ln -s d/link chain && ln -s d/new dangling");
    s.ends("huff compress in chain", 1, "already exists");
    s.ok("huff compress -f in chain && huff compress in dangling && test -L chain -a -L d/link -a -L dangling");
    assert!(s.unpacked("d/old") == s.data && s.unpacked("d/new") == s.data);
    s.ends("ln -s loop loop; huff compress -f in loop", 1, "symbolic links");
}

#[test]
fn fifos_and_descriptors_are_written_in_place() {
    let s = Sandbox::new();
    s.ok("mkfifo -m 620 fifo; cat fifo > got & huff compress in fifo; wait; test -p fifo && ls -l fifo | grep -q ^prw--w----");
    assert_eq!(s.unpacked("got"), s.data);
    for output in ["/dev/stdout", "/dev/fd/1", "/dev/fd/7 7>&1"] {
        s.ok(&format!(
            "{{ echo before; huff decompress packed.huff {output}; echo after; }} > log"
        ));
        assert_eq!(s.read("log"), [b"before\n", &s.data[..], b"after\n"].concat());
    }
    s.ends("huff compress in /dev/fd/9", 1, "descriptor 9 is not open");
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_to_a_file_without_a_name_is_refused() {
    let s = Sandbox::new();
    s.ends(
        "exec 5> gone; rm gone; huff compress --rm in /proc/$$/fd/5 || exit",
        1,
        "cannot be replaced",
    );
    assert!(s.extras().is_empty());
}

/// Makes a device node, which needs root, or else a link to the system's own.
#[cfg(target_os = "linux")]
#[test]
fn devices_are_written_in_place() {
    let s = Sandbox::new();
    s.ok("for d in null:3 full:7; do n=${d%:*}; (mknod -m 666 $n c 1 ${d#*:} && : > $n) 2> /dev/null || ln -sf /dev/$n $n; done");
    s.ends("huff compress --rm in null", 0, "in: kept");
    s.ends("huff decompress -f --rm packed.huff full", 1, "full: cannot write: No space left");
    s.ends("huff codes in > full", 1, "stdout: cannot write: No space left");
    s.ends("huff --help > full", 1, "stdout: cannot write");
    assert_eq!(s.extras(), ["full", "null"]);
    assert!(fs::metadata(s.path("null")).unwrap().file_type().is_char_device());
    s.ok("ls -lL null | grep -q ^crw-rw-rw-");
    // No driver has this number, which is set aside for local use.
    if s.command("mknod disk b 120 250").output().unwrap().status.success() {
        s.ends("huff compress in disk", 1, "disk: is a block device; use -f");
    }
}

#[test]
fn rm_removes_only_a_file_that_became_a_file() {
    let s = Sandbox::new();
    s.ok(
        "cp in a && huff compress --rm a && test ! -e a && huff decompress --rm a.huff && cmp a in",
    );
    s.ends("huff compress --rm -c in > b", 0, "in: kept");
    s.ends("huff compress --rm in /dev/stdout > c", 0, "in: kept");
    s.ends("mkfifo fifo; cat in > fifo & huff compress --rm fifo d", 0, "fifo: kept");
    s.ends("ln -s /dev/stdin stdin; huff compress --rm stdin e < in", 0, "stdin: kept");
    assert_eq!(s.extras(), ["a", "b", "c", "d", "e", "fifo", "stdin"]);
}

#[test]
fn rm_keeps_a_source_that_changed() {
    let s = Sandbox::new();
    // A hole takes no room, and long enough to read for the change to come in time.
    let file = fs::File::create(s.path("big")).unwrap();
    file.set_len(1 << 40).unwrap();
    let child = s.spawn("huff compress --rm big");
    wait_for(|| s.extras().into_iter().find(|name| name.starts_with(".huff-")));
    file.set_len(10).unwrap();
    assert_ended(
        &child.wait_with_output().unwrap(),
        1,
        "big: not removed: it changed while it was read",
    );
    assert_eq!(s.extras(), ["big", "big.huff"]);
}

#[test]
fn a_file_that_grows_is_read_to_its_end() {
    let s = Sandbox::with(crate::common::noise(8 << 20, 1));
    // The full pipe holds huff up long before the end of the file.
    let mut child = s.spawn("huff compress -T1 -c in");
    let mut packed = vec![0];
    child.stdout.as_mut().unwrap().read_exact(&mut packed).unwrap();
    s.ok("echo more >> in");
    packed.extend(child.wait_with_output().unwrap().stdout);
    assert!(huff::decompress(&packed, usize::MAX).unwrap() == s.read("in"));
}

#[test]
fn a_second_input_that_is_taken_for_the_output_is_kept() {
    let s = Sandbox::new();
    s.ok("cp in a.bin; echo second > b.bin; echo other > b.bin.old");
    s.ends("huff compress -f --rm *.bin", 0, "kept as b.bin.old2");
    assert!(s.unpacked("b.bin") == s.data && s.read("b.bin.old2") == b"second\n");
    // Neither an earlier output nor a file of another suffix is a second input.
    s.ok(
        "cp in a.bin; huff compress -f a.bin b.bin; echo old > c.out; huff compress -f a.bin c.out",
    );
    s.ends("cp packed.huff a.bin; huff decompress -f a.bin b.bin", 0, "kept as b.bin.old3");
    assert!(s.read("b.bin") == s.data && s.unpacked("b.bin.old3") == s.data);
    assert_eq!(s.extras(), ["a.bin", "b.bin", "b.bin.old", "b.bin.old2", "b.bin.old3", "c.out"]);
}

#[test]
fn an_impossible_output_fails_before_the_input_is_read() {
    let s = Sandbox::new();
    s.ok("ln -s absent/ link");
    for output in ["absent/", "absent/.", "absent/..", "link", "in/"] {
        let ended = crate::wait_with_input_open(s.spawn(&format!("huff compress -f - {output}")));
        assert_ended(&ended, 1, output);
    }
    assert_eq!(s.extras(), ["link"]);
}

#[test]
fn rm_removes_a_large_padded_file_that_threads_have_read() {
    let s = Sandbox::large();
    s.ok("cat packed.huff <(head -c 3000 /dev/zero) > a.huff; huff decompress -T2 --rm a.huff");
    assert!(s.extras() == ["a"] && s.read("a") == s.data);
}
