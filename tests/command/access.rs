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
