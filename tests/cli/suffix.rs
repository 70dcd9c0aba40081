//! `-S`.

use crate::Sandbox;

#[test]
fn a_suffix_is_taken_as_typed_in_every_form() {
    let s = Sandbox::new();
    s.ok("huff -S .hf in && huff -kS_z in && huff compress --suffix=.a.b in");
    s.ok("huff compress --each -S -z in");
    assert_eq!(s.extras(), ["in-z", "in.a.b", "in.hf", "in_z"]);
    s.ok("mkdir d && mv in?* d && cd d && huff -d --rm -S .hf in.hf && huff -df --rm -S _z in_z");
    s.ok("cd d && huff decompress -f --rm -S .a.b in.a.b && rm in");
    s.ok("cd d && huff decompress --each --rm --suffix -z in-z");
    assert!(s.ok("ls d") == "in\n" && s.read("d/in") == s.data);
    s.ok(r"cp in $'\xff' && huff --rm -S _z $'\xff' && huff -d -S _z $'\xff_z' && cmp in $'\xff'");
}

#[test]
fn a_suffix_cannot_be_empty_or_hold_a_slash() {
    let s = Sandbox::new();
    s.ends("huff -f --rm -S '' in", 2, "another name than its input");
    s.ends("huff compress -S /x in", 2, "cannot name a folder");
    assert!(s.extras().is_empty());
}

#[test]
fn the_usual_suffix_counts_too_and_the_longer_wins() {
    let s = Sandbox::new();
    s.ends("huff -S .hf packed.huff", 0, "packed.huff: skipped");
    s.ends("cp in a.hf; huff -S .hf a.hf", 0, "a.hf: skipped");
    s.ok("huff -d -S ff packed.huff && cp packed.huff b.x.huff && huff -d -S .x.huff b.x.huff");
    assert_eq!(s.extras(), ["a.hf", "b", "b.x.huff", "packed"]);
    s.ends("cp packed.huff _z; huff decompress -S _z _z", 2, "unknown suffix, not _z or .huff");
}

#[test]
fn a_walk_picks_files_by_it() {
    let s = Sandbox::new();
    s.ok("mkdir -p d/e && cp in d/e/a && cp packed.huff d/b.huff");
    s.ok("huff -r --rm -S _z d && huff -r --rm -S _z d");
    assert_eq!(s.ok("find d -type f | sort | xargs"), "d/b.huff d/e/a_z\n");
    assert!(s.ok("huff -lr -S _z d").contains("a_z") && !s.ok("huff -lr d").contains("a_z"));
    s.ends("cp in d/bad_z; huff -tr d && huff -tr -S _z d", 1, "d/bad_z: not a huff file");
    s.ok("rm d/bad_z && huff -dr --rm -S _z d");
    assert_eq!(s.ok("find d -type f | sort | xargs"), "d/b d/e/a\n");
}

#[test]
fn no_input_is_lost_to_another() {
    let s = Sandbox::new();
    s.ok("echo a | huff > a_z && echo b | huff > b_z && cp b_z a.huff");
    s.ends("huff decompress -f -S _z a_z b_z", 2, "b_z: is compressed too");
    s.ends("huff -df --rm -S _z a_z a.huff", 1, "a_z: would share the output a with a.huff");
    assert_eq!(s.extras(), ["a.huff", "a_z", "b_z"]);
    assert_eq!(s.ok("huff -dc a_z b_z"), "a\nb\n");
    s.ok("huff -c a_z > a_z_z && huff -df -S _z a_z_z");
    assert_eq!(s.extras(), ["a.huff", "a_z", "a_z_z", "b_z"]);
}
