//! Limits on memory, and mounts that lack what a disk has.

use crate::Sandbox;
use crate::common::{self, MIB};

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_memory_means_fewer_threads_or_a_clean_failure() {
    let s = Sandbox::with(common::mixed(12 * MIB, 100_000));
    s.write("old", &s.data[3 * MIB..]);
    let scripts =
        ["compress in", "compress --best in", "compress --base old in", "decompress packed.huff"];
    let mut failures = 0;
    for (script, mib) in scripts.into_iter().flat_map(|s| [12, 16, 24, 128, 512].map(|m| (s, m))) {
        let limited = format!("ulimit -v {}; huff {script} out -T64", mib << 10);
        let output = s.command(&limited).output().unwrap();
        if output.status.success() {
            s.ok("huff -dcf --base old out | cmp - in && rm out");
        } else if output.status.code() != Some(127) {
            // With 127, the loader could not even map the program.
            assert!(mib < 128, "{limited}");
            crate::assert_ended(&output, 1, "out of memory");
            failures += 1;
        }
        assert_eq!(s.extras(), ["old"], "{limited}");
    }
    assert!(failures > 0);
}

fn with_failing(calls: &str, script: &str) -> String {
    format!("strace -f -o /dev/null -e inject={calls} {script}")
}

#[test]
#[ignore = "needs strace"]
fn zeros_are_written_where_holes_are_refused() {
    let zeros = vec![0; 300_000];
    let s = Sandbox::with([&zeros[..], b"one", &zeros, b"two", &zeros].concat());
    for refusal in [
        "ftruncate:error=EPERM",
        "ftruncate:retval=0",
        "ftruncate:error=EPERM:when=2+",
        "write:error=ESPIPE:when=1",
        "write:error=EINVAL:when=2",
    ] {
        s.ok(&with_failing(refusal, "huff decompress -f packed.huff out"));
        assert!(s.read("out") == s.data, "{refusal}");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_mount_with_no_rename_is_told_to_use_stdout() {
    let s = Sandbox::new();
    let script = with_failing("rename,renameat,renameat2,link,linkat:error=ENOSYS", "huff in");
    s.ends(&script, 1, "use -c");
    assert!(s.extras().is_empty());
}
