//! Saving changes the content of a file, and nothing else about it.

use std::fs::{self, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use express_schema::part21::{self, ErrorKind, File};
use suite::written;
use tempfile::TempDir;

use crate::{Measure, SCHEMA, SizedNote, with_raw};

const NOBODY: u32 = 65_534;
/// Tells a test that it is running in a child, and where to save.
const TARGET: &str = "SAVE_TO";

fn sound() -> File {
    part21::read(SCHEMA, with_raw(&[b"n"])).unwrap()
}

/// It fails only after much has been written.
fn unwritable() -> File {
    let mut file = part21::read(SCHEMA, with_raw(&[&b"note"[..]; 20_000])).unwrap();
    file.model.insert(SizedNote { text: String::new(), size: Measure::LengthMeasure(f64::NAN) });
    file
}

fn old_file() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stp");
    fs::write(&path, "old").unwrap();
    (folder, path)
}

fn content(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn is_root() -> bool {
    tempfile::tempfile().unwrap().metadata().unwrap().uid() == 0
}

/// Runs the current test again, in a child that saves to `target`.
fn child(target: &Path) -> Command {
    let mut command = Command::new("/proc/self/exe");
    command.args(["--exact", std::thread::current().name().unwrap()]).env(TARGET, target);
    command
}

/// Runs `check` on an old file, as a user whom permissions bind.
fn as_ordinary_user(file_mode: u32, folder_mode: u32, check: impl FnOnce(&Path)) {
    if let Some(target) = std::env::var_os(TARGET) {
        return check(target.as_ref());
    }

    let (folder, path) = old_file();
    set_mode(&path, file_mode);
    set_mode(folder.path(), folder_mode);
    if is_root() {
        let output = child(&path).uid(NOBODY).gid(NOBODY).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(report.contains("1 passed"), "{report}");
    } else {
        check(&path);
    }

    set_mode(folder.path(), 0o700);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

/// A failed save changes nothing. One that succeeds may make the file longer or shorter.
fn assert_saves(path: &Path) {
    let identity = || fs::metadata(path).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = identity();

    assert_eq!(unwritable().save(path).unwrap_err().kind(), ErrorKind::Unwritable);
    assert_eq!(content(path), "old");

    for file in [part21::read(SCHEMA, with_raw(&[&b"long"[..]; 9])).unwrap(), sound()] {
        file.save(path).unwrap();
        assert_eq!((content(path), identity()), (written(&file), before));
    }
}

#[test]
fn the_owner_and_the_mode_are_kept_and_the_change_is_atomic() {
    let (_folder, path) = old_file();
    if is_root() {
        chown(&path, Some(1234), Some(5678)).unwrap();
    }
    set_mode(&path, 0o640);
    let earlier_reader = fs::File::open(&path).unwrap();

    assert_saves(&path);
    assert_eq!(std::io::read_to_string(earlier_reader).unwrap(), "old");
}

#[test]
fn extended_attributes_are_kept_and_none_is_inherited() {
    // In the kernel's format: the owner and the user 1234 may write, and all may read.
    let entries: [(u16, u16, u32); 5] =
        [(1, 6, !0), (2, 6, 1234), (4, 4, !0), (16, 6, !0), (32, 4, !0)];
    let mut access_list = 2u32.to_le_bytes().to_vec();
    for (tag, permissions, id) in entries {
        access_list.extend(
            [&tag.to_le_bytes()[..], &permissions.to_le_bytes(), &id.to_le_bytes()].concat(),
        );
    }

    let (folder, path) = old_file();
    let set = |path: &Path, name: &str, value: &[u8]| {
        // Not every file system has them.
        let outcome = xattr::set(path, name, value).map_err(|error| error.kind());
        assert!(matches!(outcome, Ok(()) | Err(std::io::ErrorKind::Unsupported)), "{outcome:?}");
    };
    set(&path, "user.status", b"approved");
    set(folder.path(), "system.posix_acl_default", &access_list);

    let attributes = || {
        ["user.status", "system.posix_acl_access"]
            .map(|name| xattr::get(&path, name).ok().flatten())
    };
    let before = attributes();
    assert_saves(&path);
    assert_eq!(attributes(), before);

    set(&path, "system.posix_acl_access", &access_list);
    let before = attributes();
    sound().save(&path).unwrap();
    assert_eq!(attributes(), before);
}

#[test]
fn every_hard_link_has_the_new_content() {
    let (folder, path) = old_file();
    let other = folder.path().join("b.stp");
    fs::hard_link(&path, &other).unwrap();

    assert_saves(&path);
    assert_eq!(content(&other), written(&sound()));
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_link_stays_a_link_even_if_it_dangles() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("sub")).unwrap();
    symlink("sub/second", at("first")).unwrap();
    symlink("../a.stp", at("sub/second")).unwrap();

    sound().save(at("first")).unwrap();
    assert_eq!(content(&at("a.stp")), written(&sound()));
    fs::write(at("a.stp"), "old").unwrap();
    assert_saves(&at("first"));
    assert!(at("first").is_symlink() && at("sub/second").is_symlink());

    for (name, target) in [("circle", "circle"), ("astray", "no folder/a.stp")] {
        symlink(target, at(name)).unwrap();
        assert_eq!(sound().save(at(name)).unwrap_err().kind(), ErrorKind::Io);
        assert!(at(name).is_symlink());
    }
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_saved() {
    as_ordinary_user(0o666, 0o555, assert_saves);
}

#[test]
fn a_shared_file_keeps_an_owner_that_cannot_be_given_to_a_new_one() {
    as_ordinary_user(0o666, 0o777, assert_saves);
}

#[test]
fn a_read_only_file_is_refused() {
    as_ordinary_user(0o444, 0o777, |path| {
        assert_eq!(sound().save(path).unwrap_err().kind(), ErrorKind::Io);
        assert_eq!(content(path), "old");
    });
}

#[test]
fn a_log_behind_standard_output_only_grows() {
    if let Some(target) = std::env::var_os(TARGET) {
        return sound().save(target).unwrap();
    }

    // It is not opened to append, so the child's own output goes wherever its position is.
    let (_folder, path) = old_file();
    let log = fs::File::create(&path).unwrap();
    assert!(child("/dev/stdout".as_ref()).stdout(log).status().unwrap().success());

    let log = content(&path);
    let (before, after) = log.split_once(&written(&sound())).expect(&log);
    assert!(before.contains("running 1 test") && after.contains("1 passed"), "{log}");
}

#[test]
fn a_file_behind_any_descriptor_only_grows() {
    let (_folder, path) = old_file();
    let log = fs::File::options().append(true).open(&path).unwrap();
    let descriptor = format!("/dev/fd/{}", log.as_raw_fd());

    assert!(unwritable().save(&descriptor).is_err());
    sound().save(&descriptor).unwrap();
    assert_eq!(content(&path), format!("old{}", written(&sound())));
}
