//! Permissions, owners and times.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;

use crate::{HUFF, Sandbox};

impl Sandbox {
    fn metadata(&self, name: impl AsRef<std::path::Path>) -> Metadata {
        fs::metadata(self.path(name)).unwrap()
    }

    fn mode(&self, name: impl AsRef<std::path::Path>) -> u32 {
        self.metadata(name).mode() & 0o7777
    }
}

#[test]
fn mode_and_time_carry_over_both_ways() {
    let s = Sandbox::new();
    s.ok("chmod 4751 in && touch -t 200102030405 in && umask 077 && huff compress in a && huff decompress a b");
    for name in ["a", "b"] {
        assert_eq!(s.mode(name), 0o751);
        assert_eq!(s.metadata(name).modified().unwrap(), s.metadata("in").modified().unwrap());
    }
}

#[test]
fn a_pipe_follows_the_umask_and_is_private_until_it_is_done() {
    let s = Sandbox::new();
    let (child, temporary) = s.start_waiting("umask 027; huff compress - out");
    assert_eq!(s.mode(temporary), 0o600);
    assert!(child.wait_with_output().unwrap().status.success());
    assert_eq!(s.mode("out"), 0o640);
}

#[test]
fn nothing_becomes_more_readable() {
    let s = Sandbox::new();
    s.ok("umask 022; chmod 644 in; touch a b; chmod 600 a b; huff compress in a; cat in | huff compress - b");
    s.ok("umask 022; chmod 600 in; huff compress - c < in");
    assert_eq!(["a", "b", "c"].map(|name| s.mode(name)), [0o600; 3]);
}

#[test]
#[ignore = "needs root"]
fn owners_carry_over_where_that_is_allowed() {
    use std::os::unix::process::CommandExt;

    let s = Sandbox::new();
    s.ok(&format!(
        "chown 1234:5678 in && chmod 640 in && huff compress in a && cp '{HUFF}' . && chmod 777 ."
    ));
    assert_eq!((s.metadata("a").uid(), s.metadata("a").gid(), s.mode("a")), (1234, 5678, 0o640));
    // This user cannot keep the group, so its own group must not get that one's rights.
    assert!(s.command("./huff compress in b").uid(1234).gid(99).output().unwrap().status.success());
    assert_eq!((s.metadata("b").uid(), s.metadata("b").gid(), s.mode("b")), (1234, 99, 0o600));
}

#[test]
#[ignore = "needs setfacl"]
fn access_lists_never_widen_an_output() {
    let s = Sandbox::new();
    s.ok("cp in listed && chmod 600 listed && setfacl -m u:1234:r listed && huff compress listed");
    assert_eq!((s.mode("listed"), s.mode("listed.huff")), (0o640, 0o600));
    s.ok("touch empty && chmod 600 empty && setfacl -m u:1234:r empty && huff compress in empty");
    s.ok("umask 022; huff compress - redirected < listed");
    assert_eq!((s.mode("empty"), s.mode("redirected")), (0o600, 0o600));
    s.ok("mkdir open && setfacl -d -m u:1234:r open && chmod 640 in && huff compress in open/out");
    assert!(s.mode("open/out") == 0o640 && !s.ok("getfacl -n open/out").contains("user:1234"));
}

#[test]
#[ignore = "needs strace"]
fn rm_waits_until_the_output_and_its_folder_are_synced() {
    let s = Sandbox::new();
    s.ok("strace -f -o log -e trace=fsync,rename,renameat,renameat2,unlink,unlinkat huff compress --rm in");
    let log = String::from_utf8(s.read("log")).unwrap();
    let calls = log.lines().filter_map(|line| {
        ["fsync", "rename", "unlink"].into_iter().find(|call| line.contains(call))
    });
    assert_eq!(calls.collect::<Vec<_>>(), ["fsync", "rename", "fsync", "unlink"]);
}

#[test]
#[ignore = "needs strace"]
fn rm_tells_a_folder_that_cannot_be_synced_from_a_failed_write() {
    let s = Sandbox::new();
    let failing = |error| {
        format!("strace -f -o log -e inject=fsync:error={error}:when=2 huff compress -f --rm a")
    };
    s.ends(&format!("cp in a; {}", failing("EIO")), 1, "a.huff: cannot sync its folder");
    s.ok(&format!("test -e a && {} && test ! -e a", failing("EINVAL")));
    assert_eq!(s.unpacked("a.huff"), s.data);
}

#[test]
#[ignore = "needs root"]
fn folders_that_cannot_be_read_or_reached_still_take_outputs() {
    let s = Sandbox::new();
    s.ok(&format!(
        "chmod 700 . && mkdir -m 1733 drop && cp '{HUFF}' drop && install -o 1234 in drop"
    ));
    let as_user = "cd drop && setpriv --reuid 1234 --regid 99 --clear-groups ./huff compress";
    s.ok(&format!("{as_user} --rm in && test ! -e in"));
    assert_eq!(s.unpacked("drop/in.huff"), s.data);
    let child = s.spawn(&format!("touch drop/theirs; {as_user} - theirs"));
    crate::assert_ended(&crate::wait_with_input_open(child), 1, "belongs to another user");
}

#[test]
#[ignore = "needs root"]
fn a_mounted_output_fails_before_the_input_is_read() {
    let s = Sandbox::new();
    let child = s.spawn("touch a b; unshare -m bash -c 'mount --bind a b && huff compress - b'");
    crate::assert_ended(&crate::wait_with_input_open(child), 1, "b: is a mount point");
}

#[test]
#[ignore = "needs root"]
fn whoever_placed_an_empty_file_does_not_get_the_output() {
    let s = Sandbox::new();
    s.ok("install -o 1234 -g 1234 -m 660 /dev/null out; umask 007; cat in | huff compress - out");
    assert_eq!((s.metadata("out").uid(), s.metadata("out").gid(), s.mode("out")), (0, 0, 0o600));
}
