//! `--output-dir`.

use crate::Sandbox;

impl Sandbox {
    /// With the files `d/a` and `d/e/b`.
    fn with_tree() -> Self {
        let s = Self::new();
        s.ok("mkdir -p d/e && echo a > d/a && echo b > d/e/b");
        s
    }

    fn files_in(&self, folder: &str) -> String {
        self.ok(&format!("cd {folder} && find * -type f | sort | xargs")).trim_end().to_owned()
    }
}

#[test]
fn named_files_go_straight_into_it_in_every_form() {
    let s = Sandbox::with_tree();
    s.ok("huff --output-dir o/p d/a && huff compress --output-dir o/p/ $PWD/in");
    s.ok("cd d && huff compress --each -S _z --output-dir ../o/p e/../e/b");
    assert_eq!(s.files_in("o"), "p/a.huff p/b_z p/in.huff");
    s.ok("huff -d --output-dir q o/p/a.huff && huff decompress --output-dir q o/p/in.huff");
    s.ok("ln -s q link && huff decompress --each --rm -S _z --output-dir link o/p/b_z");
    assert!(s.ok("cat q/a q/b") == "a\nb\n" && s.read("q/in") == s.data);
    assert_eq!(s.files_in("o"), "p/a.huff p/in.huff");
}

#[test]
fn a_walk_keeps_its_folders_as_cp_does() {
    let (named, nameless) = ("d/a.huff d/e/b.huff", "a.huff e/b.huff");
    for (root, expected) in [
        ("..", nameless),
        ("../.", nameless),
        ("../../d/./", nameless),
        ("../../d", named),
        ("$PWD/../../d/", named),
        (".", "b.huff"),
    ] {
        let s = Sandbox::with_tree();
        s.ok(&format!("cd d/e && huff -r --output-dir ../../o {root}"));
        assert_eq!(s.files_in("o"), expected, "{root}");
        assert!(s.extras() == ["d", "o"] && s.files_in("d") == "a e/b");
    }
    let s = Sandbox::with_tree();
    s.ok("huff -r --output-dir o d && huff -dr --output-dir back o/d && diff -r d back/d");
}

#[test]
fn a_run_never_takes_its_own_outputs() {
    let s = Sandbox::with_tree();
    s.ok(
        "mkdir d/z && ln -s d/z link && huff -r --output-dir link d && huff -rf --output-dir d/z d",
    );
    assert_eq!(s.files_in("d"), "a e/b z/d/a.huff z/d/e/b.huff");
    s.ok("mkdir -p t/z && huff < packed.huff > t/a.huff.huff && huff -dr --rm --output-dir t/z t");
    assert_eq!(s.files_in("t"), "z/t/a.huff");
    s.ends("huff compress --each --output-dir o in o/in.huff", 1, "was just written from in");
    assert_eq!(s.files_in("o"), "in.huff");
}

#[test]
fn two_inputs_never_share_an_output() {
    let s = Sandbox::with_tree();
    for flags in ["", "-f", "-f --rm"] {
        let script =
            format!("rm -rf o; echo other > a; cp in c; huff {flags} --output-dir o a c d/a");
        s.ends(&script, 1, "d/a: would share the output o/a.huff with a");
        assert!(s.ok("cat a d/a") == "other\na\n" && s.files_in("o") == "c.huff");
    }
    s.ok("huff --output-dir o a a");
    // One output under two names.
    s.ok("echo 1 | huff > x_z && echo 2 | huff > x.huff");
    s.ends("huff -df --rm -S _z x_z ./x.huff", 1, "./x.huff: would share the output ./x with x_z");
    assert_eq!(s.ok("huff -dcf x x.huff"), "1\n2\n");
}

#[test]
fn an_output_never_replaces_another_input() {
    let s = Sandbox::with_tree();
    s.ok("mkdir o && echo precious > o/a.huff");
    for inputs in ["d/a o/a.huff", "o/a.huff d/a"] {
        let script = format!("huff compress --each -f --output-dir o {inputs}");
        s.ends(&script, 1, "d/a: its output o/a.huff would replace the input o/a.huff");
        assert_eq!(s.read("o/a.huff"), b"precious\n");
    }
    s.ends("huff --output-dir o d/a", 1, "o/a.huff: already exists");
}

#[test]
fn no_link_in_it_leads_an_output_away() {
    let s = Sandbox::with_tree();
    s.ok("mkdir o away && ln -s ../away o/d && ln -s ../away/in o/in.huff");
    s.ends("huff -rf --output-dir o d", 1, "o/d: is in the way, and is a link");
    s.ends("huff compress -f --output-dir o in", 1, "o/in.huff: is in the way");
    assert_eq!(s.ok("ls away"), "");
}

#[test]
fn mistakes_make_no_folder() {
    let s = Sandbox::with_tree();
    for (arguments, status, message) in [
        ("-c in", 2, "cannot be used with"),
        ("-t packed.huff", 2, "cannot be used with"),
        ("-l packed.huff", 2, "cannot be used with"),
        ("compress -c in", 2, "cannot be used with"),
        ("compress in out", 2, "--output-dir and OUT both"),
        ("decompress --range 0:1 packed.huff", 2, "--range needs OUT"),
        ("< in", 2, "stdin has no name"),
        ("absent", 1, "absent: No such file"),
        ("d", 1, "d: is a directory"),
        ("-d in", 1, "unknown suffix"),
    ] {
        s.ends(&format!("huff {arguments} --output-dir o"), status, message);
    }
    s.ends("huff --output-dir in d/a", 1, "--output-dir in: is not a folder");
    s.ends("huff --output-dir in/o d/a", 1, "in: cannot make this folder");
    assert_eq!(s.extras(), ["d"]);
}

#[test]
fn new_folders_show_no_name_that_was_hidden() {
    let s = Sandbox::with_tree();
    let modes = |folders: &str| s.ok(&format!("ls -ld {folders} | cut -c2-10 | xargs"));
    s.ok("chmod 755 . && chmod 550 d && chmod 700 d/e && umask 022 && huff -r --output-dir o d");
    assert_eq!(modes("o o/d o/d/e"), "rwxr-xr-x rwxr-x--- rwx------\n");
    s.ok(
        "chmod 755 d; umask 022; mkdir r; huff --output-dir p in d/e/b; huff --output-dir r d/e/b",
    );
    s.ok("umask 027; huff -r --output-dir q d/.");
    assert_eq!(modes("p q r"), "rwx------ rwxr-x--- rwxr-xr-x\n");
}

#[test]
#[ignore = "needs setfacl"]
fn an_access_list_does_not_open_a_new_folder() {
    let s = Sandbox::with_tree();
    s.ok("mkdir o && setfacl -dm u:1234:rx o && chmod 750 d && huff -r --output-dir o d");
    assert!(!s.ok("getfacl -an o/d").contains("1234"));
}

#[test]
#[ignore = "needs strace"]
fn rm_waits_until_new_folders_are_synced() {
    let s = Sandbox::with_tree();
    s.ok("strace -fy -o log -e trace=fsync,unlink,unlinkat huff -r --rm --output-dir o d/e");
    let log = s.ok("sed /unlink/q log");
    for folder in ["", "o", "o/e"] {
        let folder = s.path(folder).canonicalize().unwrap();
        assert!(log.contains(&format!("<{}>", folder.display())), "{log}");
    }
}

#[test]
fn an_input_that_is_skipped_or_refused_is_not_replaced_either() {
    let s = Sandbox::with_tree();
    s.ok("echo old | huff > a.huff && huff d/e/b && echo precious > b");
    s.ends("huff -f --rm --output-dir . d/a a.huff", 1, "would replace the input a.huff");
    s.ends("huff -df --output-dir . d/e/b.huff b", 1, "would replace the input b");
    assert_eq!(s.ok("huff -dc a.huff && cat b d/a"), "old\nprecious\na\n");
}
