//! gzip's forms, with no command word.

use huff::{Input, Level, Options};

use crate::{Sandbox, common};

#[test]
fn every_path_is_an_input_and_is_kept() {
    let s = Sandbox::new();
    s.ok("cp in a && huff in a && huff -dk packed.huff");
    assert_eq!(s.extras(), ["a", "a.huff", "in.huff", "packed"]);
    assert!(s.unpacked("a.huff") == s.data && s.read("packed") == s.data);
    s.ends("huff -d a.huff missing.huff", 1, "a: already exists");
    s.ok("huff -df --rm a.huff && huff --rm packed -fnq");
    assert_eq!(s.extras(), ["a", "in.huff"]);
    assert_eq!(s.bytes("huff -c in - < a | huff -dc - packed.huff"), s.data.repeat(3));
    assert_eq!(s.bytes("huff -dz --stdout --keep --no-name in | huff --decompress"), s.data);
    s.ends("huff in.huff", 0, "skipped, since it has the suffix already");
}

#[test]
fn the_digits_are_three_levels() {
    let sevenths = common::text(common::MIB / 8, 1).into_iter().map(|byte| f64::from(byte) / 7.0);
    let s = Sandbox::with(
        sevenths.flat_map(f64::to_le_bytes).chain(common::mixed(200_000, 3000)).collect(),
    );
    let at = |level| {
        Input::slice(&s.data).options(Options::new().level(level)).compress(Vec::new()).unwrap().0
    };
    let [fast, usual, best] = [Level::Fast, Level::Default, Level::Best].map(at);
    assert!(fast != usual && usual != best);
    for (flags, expected) in
        [("-1 -2 --fast -91", fast), ("-3 -4 -5 -6 -7 -k -96", usual), ("-8 -9 --best -19", best)]
    {
        for flag in flags.split(' ') {
            assert!(s.bytes(&format!("huff {flag} < in")) == expected, "{flag}");
            assert!(s.bytes(&format!("huff compress {flag} -c in")) == expected, "{flag}");
        }
    }
}

#[test]
fn files_are_tested_and_listed() {
    let s = Sandbox::new();
    s.ok("huff -t packed.huff && huff --test < packed.huff");
    s.ends("huff -t packed.huff in", 1, "in: not a huff file");
    let (listed, len) = (s.ok("huff -l packed.huff packed.huff"), s.read("packed.huff").len());
    let rows: Vec<Vec<_>> = listed.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!([rows[1][0], rows[1][1], rows[1][3]], [&len.to_string(), "5000", "packed.huff"]);
    assert_eq!([rows[3][1], rows[3][3]], ["10000", "(total)"]);
    assert!(s.extras().is_empty());
}

#[test]
fn dcf_with_paths_passes_other_data_through() {
    let s = Sandbox::large();
    assert!(s.bytes("cat in | huff -dcf in packed.huff - <(cat packed.huff)") == s.data.repeat(4));
    assert_eq!(s.ok("printf ab > short; : > empty; huff -dcf short empty"), "ab");
    s.ends("huff -dcf < in", 1, "not a huff file");
    s.ends("huff -dc in", 1, "not a huff file");
    s.ends("head -c 5000 packed.huff > cut; huff -dcf cut", 1, "truncated");
}

#[test]
fn folders_are_walked_for_regular_files_and_a_second_run_is_harmless() {
    let s = Sandbox::new();
    s.ok("mkdir -p d/e out && cp in d/a && cp in d/e/b && cp in out/c && ln -s ../in d/link && ln -s ../out d/far && mkfifo d/fifo");
    let tree = || s.ok("find d out -type f | sort | xargs");
    for _ in 0..2 {
        s.ok("huff -r --rm d");
        assert_eq!(tree(), "d/a.huff d/e/b.huff out/c\n");
    }
    s.ok("cp in d/plain && huff -tr d");
    for _ in 0..2 {
        s.ok("huff -dr --rm d");
        assert_eq!(tree(), "d/a d/e/b d/plain out/c\n");
    }
    s.ends("huff -r d/far", 0, "d/far: skipped, since -r follows no links");
    s.ends("ln -s ../out/c d/a.huff; huff -rf d", 1, "d/a.huff: is in the way");
    assert!(s.read("d/e/b") == s.data && s.read("out/c") == s.data);
}

#[test]
fn a_command_word_wins_over_a_file_except_after_a_flag() {
    let s = Sandbox::new();
    s.ok("cp in test && cp packed.huff info && huff test packed.huff && huff -q test packed.huff");
    assert_eq!(s.extras(), ["info", "test"]);
    assert_eq!(s.bytes("huff -t info && huff -dc info"), s.data);
    s.ok("huff -k test && huff ./info");
    assert!(s.unpacked("test.huff") == s.data && s.path("info.huff").exists());
}

#[test]
fn a_mistyped_command_does_nothing() {
    let s = Sandbox::new();
    for (typed, meant) in
        [("compres", "compress"), ("decomp", "decompress"), ("tets", "test"), ("Info", "info")]
    {
        s.ends(&format!("huff {typed} in"), 2, &format!("did you mean `huff {meant}`?"));
    }
    assert!(s.extras().is_empty());
    s.ok("cp in tests && huff tests");
    s.ends("huff absent in", 1, "absent: No such file");
    assert_eq!(s.extras(), ["in.huff", "tests", "tests.huff"]);
}

#[test]
fn tar_and_sort_can_call_it() {
    let s = Sandbox::large();
    s.ok("tar -I 'huff -9' -cf all in && tar -I 'huff -9' -xOf all | cmp - in");
    if cfg!(target_os = "linux") {
        s.ok("seq 200000 > lines && sort -S 100K --compress-program huff lines | cmp - <(sort lines)");
    }
}

#[test]
#[ignore = "needs logrotate and less"]
fn logrotate_and_less_can_call_it() {
    let s = Sandbox::new();
    let options =
        "compress\ncompresscmd huff\nuncompresscmd huff\ncompressext .huff\ncompressoptions -9";
    s.write("conf", format!("{} {{\nrotate 2\n{options}\n}}\n", s.path("log").display()));
    s.ok("cp in log && logrotate -f -s state conf");
    assert_eq!(s.unpacked("log.1.huff"), s.data);
    assert_eq!(s.bytes("LESSOPEN='|huff -dcf -- %s' less log.1.huff in"), s.data.repeat(2));
}

#[test]
fn each_is_suggested_only_where_it_exists() {
    let s = Sandbox::new();
    s.ends("huff in && huff in", 1, "in.huff: already exists; use -f to replace it\n");
    s.ends("huff compress in in.huff", 1, "use -f to replace it, or --each");
}

#[test]
fn a_file_that_is_named_counts_with_r_as_without() {
    let s = Sandbox::new();
    assert!(s.bytes("huff -rc packed.huff | huff -d") == s.read("packed.huff"));
    assert!(s.bytes("cp packed.huff odd && huff -drc odd") == s.data);
    s.ends("huff -r packed.huff", 0, "packed.huff: skipped");
    for options in ["-tr", "-lr", "-drc"] {
        s.ends(&format!("huff {options} in"), 1, "in: not a huff file");
    }
}
