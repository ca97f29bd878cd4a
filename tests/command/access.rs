//! Who may read an output.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::Path;

use crate::{Folder, lines, succeed, under_way};

fn mode(path: impl AsRef<Path>) -> u32 {
    fs::metadata(path).unwrap().mode() & 0o7777
}

fn set_mode(path: &str, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_new_output_is_no_more_open_than_its_inputs_and_the_umask() {
    let folder = Folder::new("modes");
    set_mode(&folder.write("public", "1"), 0o666);
    let inputs = [
        folder.write("json", "1 2"),
        folder.write("file", succeed(&["pack"], "1")),
    ];
    for (input_mode, expected) in [
        (0o600, 0o600),
        (0o660, 0o640),
        (0o444, 0o644),
        (0o777, 0o644),
    ] {
        inputs.iter().for_each(|input| set_mode(input, input_mode));
        for command in [
            "pack json",
            "pack < json",
            "pack public json public",
            "pack json --append",
            "pack json --live",
            "unpack file",
            "train json",
        ] {
            folder.run(&format!("umask 022; rm -f out; elias {command} -o out"));
            assert_eq!(mode(folder.path("out")), expected, "{command}");
        }
    }
    folder.run("umask 002; echo 1 | elias pack -o piped");
    assert_eq!(mode(folder.path("piped")), 0o664);
}

#[test]
fn a_draft_is_as_private_as_its_input() {
    let folder = Folder::new("draft");
    set_mode(&folder.write("json", "1"), 0o600);
    let (mut child, stdin) = under_way(
        folder.shell("umask 0; elias pack json - -o out"),
        lines(20_000),
    );
    let modes = folder
        .0
        .read_dir()
        .unwrap()
        .map(|it| mode(it.unwrap().path()));
    assert!(modes.eq([0o600, 0o600]));
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn modes_stay_with_their_owner_and_group() {
    let folder = Folder::new("owner");
    let (json, old) = (folder.write("json", "1"), folder.write("old", ""));
    for (path, mode) in [(&json, 0o640), (&old, 0o662)] {
        // Only the superuser may. For anyone else, this tests their own ids.
        drop(chown(path, Some(4321), Some(8765)));
        set_mode(path, mode);
    }
    let before = fs::metadata(&old).unwrap();
    folder.run("umask 022; elias pack json -o old; elias pack json -o new");
    let [old, new] = ["old", "new"].map(|name| fs::metadata(folder.path(name)).unwrap());
    assert_eq!(
        (old.uid(), old.gid(), old.mode()),
        (before.uid(), before.gid(), before.mode())
    );
    assert_eq!((new.gid(), new.mode() & 0o777), (before.gid(), 0o640));
}

/// The ways to create `shared/out` from `json`, or from `file` which is `json` packed.
const CREATORS: [&str; 6] = [
    "pack json",
    "pack json --append",
    "pack json --live",
    "pack json public",
    "unpack file",
    "train json",
];

/// Runs each of `CREATORS` on inputs of `input_mode`, and returns the output's mode and group.
fn created_in_shared(folder: &Folder, umask: &str, input_mode: u32) -> (u32, u32) {
    let public = folder.write("public", "3");
    drop(chown(&public, None, Some(7654)));
    set_mode(&public, 0o664);
    set_mode(&folder.write("json", "1 2"), input_mode);
    set_mode(&folder.write("file", succeed(&["pack"], "1 2")), input_mode);
    let results = CREATORS.map(|command| {
        folder.run(&format!(
            "umask {umask}; rm -f shared/out; elias {command} -o shared/out"
        ));
        assert_eq!(fs::read_dir(folder.path("shared")).unwrap().count(), 1);
        let out = folder.path("shared/out");
        (mode(&out), fs::metadata(&out).unwrap().gid())
    });
    assert_eq!(results, [results[0]; CREATORS.len()]);
    results[0]
}

#[test]
fn a_shared_folder_gives_its_group_but_no_private_input() {
    let folder = Folder::new("team");
    let shared = folder.path("shared");
    fs::create_dir(&shared).unwrap();
    // Only the superuser may. For anyone else, the team is their own group.
    let is_other_group = chown(&shared, None, Some(8765)).is_ok();
    set_mode(&shared, 0o2775);
    let team = fs::metadata(&shared).unwrap().gid();
    let for_group = if is_other_group { 0o600 } else { 0o660 };
    for (input_mode, expected) in [(0o664, 0o664), (0o600, 0o600), (0o660, for_group)] {
        assert_eq!(
            created_in_shared(&folder, "002", input_mode),
            (expected, team)
        );
    }
    chown(folder.path("json"), None, Some(team)).unwrap();
    folder.run("umask 002; rm shared/out; elias pack json -o shared/out");
    assert_eq!(mode(folder.path("shared/out")), 0o660);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs setfacl, from the package acl"]
fn a_default_acl_holds_whatever_the_umask() {
    let folder = Folder::new("acl");
    folder.run("mkdir shared; setfacl -dm \"u:$(id -u):rw,o::-\" shared");
    for umask in ["022", "077"] {
        // Under an ACL, the group's bits are the mask that limits its named users.
        for (input_mode, expected) in [(0o664, 0o660), (0o660, 0o660), (0o600, 0o600)] {
            assert_eq!(created_in_shared(&folder, umask, input_mode).0, expected);
        }
    }
}

#[test]
fn an_unlinked_input_such_as_a_long_here_string_sets_no_limit() {
    let folder = Folder::new("here-string");
    for command in ["pack", "pack /dev/stdin", "train"] {
        set_mode(&folder.write("json", "1 2"), 0o600);
        folder.run(&format!(
            "umask 022; exec < json; rm -f json out; elias {command} -o out"
        ));
        assert_eq!(mode(folder.path("out")), 0o644);
    }
}
