//! Arguments, names and ordinary input.

use huff::Kernel;

use crate::Sandbox;

#[test]
fn names_are_derived_and_sources_kept() {
    let s = Sandbox::new();
    s.ok("huff compress in && huff decompress packed.huff && huff compress in a && huff decompress a b");
    assert_eq!(s.extras(), ["a", "b", "in.huff", "packed"]);
    assert!(s.unpacked("in.huff") == s.data && s.read("packed") == s.data && s.read("b") == s.data);
}

#[test]
fn stdin_and_stdout_have_several_spellings() {
    let s = Sandbox::large();
    for script in [
        "cat in | huff compress | huff decompress",
        "huff compress - - < in | huff decompress - -",
        "huff compress -c in | huff decompress --stdout",
        "huff < in | huff -d",
        "huff compress -ff -T1 -T2 -c in | huff -d",
        "huff -T1 --best < in | huff -dc -T3 --best",
        "huff compress /dev/stdin /dev/stdout < in | huff decompress /dev/fd/0 /dev/fd/1",
        "huff decompress -c <(huff compress -c <(cat in))",
    ] {
        assert!(s.bytes(script) == s.data, "{script}");
    }
    assert!(s.extras().is_empty());
}

#[test]
fn mistakes_in_usage_end_with_status_2() {
    let s = Sandbox::new();
    s.ok("cp packed.huff odd.bin");
    for (script, message) in [
        ("huff compress in a b", "--each"),
        ("huff compress -c in a", "--each"),
        ("huff compress --each", "required"),
        ("huff decompress odd.bin", "give OUT"),
        (r"huff completions $'x\ny'", r"x\ny"),
        ("huff -d compress in", "command first"),
        ("huff compress -T many in", "many"),
        ("huff compress $'--\\e[31m'", "[31m"),
    ] {
        let output = s.ends(script, 2, message);
        assert!(output.stdout.is_empty() && !output.stderr.contains(&0x1B));
    }
    assert_eq!(s.extras(), ["odd.bin"]);
}

#[test]
fn each_goes_on_past_a_failure() {
    let s = Sandbox::new();
    s.ends("cp in a; huff compress --each a missing in", 1, "missing: No such file");
    assert!(s.unpacked("a.huff") == s.data && s.unpacked("in.huff") == s.data);
    s.ends("rm a; huff decompress --each in a.huff", 1, "in: unknown suffix");
    assert_eq!(s.read("a"), s.data);
    assert_eq!(s.bytes("huff compress --each -c a in | huff -d"), s.data.repeat(2));
}

#[test]
fn tar_creates_and_extracts() {
    let s = Sandbox::large();
    s.ok("tar -I huff -cf all.tar.huff in && mkdir x && tar -I huff -xf all.tar.huff -C x");
    assert!(s.read("x/in") == s.data);
    s.ends("huff compress x", 1, "x: is a directory; pack it with `tar -I huff");
    s.ends("huff < x", 1, "tar -I huff");
    s.ends("huff compress -f in x", 1, "x: is a directory");
}

#[test]
fn awkward_names_work_and_are_escaped() {
    let s = Sandbox::new();
    s.ok("cp -- in -n && huff compress --rm -- -n && huff decompress -- -n.huff && cmp -- in -n");
    let long = "n".repeat(250);
    s.ok(&format!("cp in {long} && huff compress {long} && huff decompress {long}.huff {long}12345 && cmp in {long}12345"));
    s.ends(&format!("huff compress {long}12345"), 1, "File name too long");
    s.ends(r"huff compress $'a\e[2J\n\xFFb'", 1, r"a\x1b[2J\n\xffb: No such file");
    if cfg!(target_os = "linux") {
        s.ok(r"cp in $'\xFF\n' && huff compress --rm $'\xFF\n' && huff decompress $'\xFF\n.huff' && cmp in $'\xFF\n'");
    }
}

#[test]
fn links_fifos_and_proc_files_are_read_to_their_end() {
    let s = Sandbox::large();
    s.ok("ln -s in soft && ln in hard && mkfifo fifo && { cat in > fifo & huff compress --each soft hard fifo; }");
    assert!(["soft.huff", "hard.huff", "fifo.huff"].iter().all(|name| s.unpacked(name) == s.data));
    if cfg!(target_os = "linux") {
        s.ok("huff compress /proc/version version.huff");
        assert_eq!(s.unpacked("version.huff"), std::fs::read("/proc/version").unwrap());
    }
}

#[test]
fn content_is_bytes() {
    let s = Sandbox::with(b"\xEF\xBB\xBFone\r\ntwo\n\rthree\x1A\0\xFF\xFEa\0".repeat(50));
    assert_eq!(s.bytes("huff < in | huff -d"), s.data);
}

#[test]
fn what_follows_a_frame() {
    let s = Sandbox::new();
    assert_eq!(
        s.bytes("cat packed.huff <(huff < /dev/null) packed.huff | huff -d"),
        s.data.repeat(2)
    );
    for zeros in [1, 5, 10_240] {
        assert_eq!(
            s.bytes(&format!("cat packed.huff <(head -c {zeros} /dev/zero) | huff -d")),
            s.data
        );
        s.ends(
            &format!("cat packed.huff <(head -c {zeros} /dev/zero; echo) | huff -d"),
            1,
            "stdin: trailing bytes",
        );
    }
}

#[test]
fn bad_input_is_named_with_its_cause() {
    let s = Sandbox::new();
    let mut damaged = s.read("packed.huff");
    damaged[1000] ^= 1;
    let cases: [(&[u8], &str); 10] = [
        (b"", "not a huff file: it is empty"),
        (b"hello", "not a huff file"),
        (&damaged[..999], "truncated"),
        (&damaged, "damaged block"),
        (b"\x1F\x8B\x08\0\0\0", "not a huff file: it looks like gzip"),
        (b"\x28\xB5\x2F\xFD\x04", "not a huff file: it looks like zstd"),
        (b"\xFD7zXZ\0", "not a huff file: it looks like xz"),
        (b"BZh91AY", "not a huff file: it looks like bzip2"),
        (b"\x04\x22\x4D\x18\x64", "not a huff file: it looks like lz4"),
        (b"PK\x03\x04\x14", "not a huff file: it looks like zip"),
    ];
    for (bytes, cause) in cases {
        s.write("bad", bytes);
        s.ends("huff decompress bad out", 1, &format!("huff: bad: {cause}"));
    }
    s.ends("huff decompress bad", 1, "it looks like zip");
    assert_eq!(s.extras(), ["bad"]);
}

#[test]
fn a_kernel_can_be_forced() {
    let s = Sandbox::large();
    for name in ["portable", "avx2", "avx512", "neon"] {
        if name.parse::<Kernel>().is_ok() {
            assert!(s.ok(&format!("HUFF_KERNEL={name} huff --version")).contains(name));
            assert!(s.bytes(&format!("HUFF_KERNEL={name} huff < in")) == s.read("packed.huff"));
        } else {
            s.ends(&format!("HUFF_KERNEL={name} huff compress in"), 1, "this CPU does not support");
        }
    }
    s.ends("HUFF_KERNEL=mmx huff compress in", 1, "HUFF_KERNEL=mmx: no such kernel");
    assert!(s.ok("unset HUFF_KERNEL; huff --version").contains(Kernel::default().name()));
}

#[test]
fn every_command_has_examples_and_is_in_the_manual() {
    let s = Sandbox::new();
    let (manual, completions) = (s.ok("huff man"), s.ok("huff completions bash"));
    assert!(s.ok("huff --help").contains("Examples:") && manual.contains(".TH huff 1"));
    for command in
        ["compress", "decompress", "test", "recover", "info", "codes", "tree", "completions", "man"]
    {
        assert!(
            s.ok(&format!("huff {command} --help"))
                .contains(&format!("Examples:\n  huff {command}"))
        );
        assert!(
            manual.contains(&format!("HUFF {}", command.to_uppercase()))
                && completions.contains(command)
        );
    }
    assert!(manual.contains("range") && completions.contains("--range"));
    s.ok("huff completions bash | bash -n && huff completions zsh > /dev/null && huff completions fish > /dev/null");
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_compresses_one_file_on_many_workers() {
    let s = Sandbox::large();
    s.ok("parallel --will-cite --pipepart -a in --block 2M --recend '' -k -j3 huff compress > all.huff");
    assert!(s.unpacked("all.huff") == s.data);
    assert_eq!(s.json("huff info --json all.huff")["frames"], 3);
    // A colon is the login of this machine.
    s.ok("parallel --will-cite --pipepart -a in --block 2M --recend '' -k --halt now,fail=1 --sshlogin 2/: huff | huff -d | cmp - in");
}
