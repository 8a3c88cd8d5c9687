//! Files appear whole or not at all.

use std::fs;
use std::io::Write;

use automata_core::format::SavedFile;

#[test]
fn the_old_file_stays_until_the_commit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, "old").unwrap();
    let started = || {
        let mut file = SavedFile::create(&path).unwrap();
        file.write_all(b"new").and_then(|()| file.sync()).unwrap();
        file
    };
    drop(started());
    assert_eq!(
        (fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()),
        (b"old".into(), 1)
    );
    started().commit().unwrap();
    assert_eq!(
        (fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()),
        (b"new".into(), 1)
    );
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let link = folder.path().join("link");
    fs::write(&path, "old")
        .and_then(|()| fs::set_permissions(&path, fs::Permissions::from_mode(0o640)))
        .unwrap();
    symlink(&path, &link).unwrap();
    SavedFile::create(&link).unwrap().commit().unwrap();
    let metadata = fs::metadata(&path).unwrap();
    assert!(
        link.is_symlink() && metadata.len() == 0 && metadata.permissions().mode() & 0o777 == 0o640
    );
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link");
    std::os::unix::fs::symlink("file", &link).unwrap();
    SavedFile::create(&link).unwrap().commit().unwrap();
    assert!(link.is_symlink() && folder.path().join("file").is_file());
}

/// Root may write anything, so the answer is compared with the system's.
#[cfg(unix)]
#[test]
fn a_file_is_replaced_only_if_it_may_be_written() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
    assert_eq!(
        SavedFile::create(&path).is_ok(),
        fs::File::options().write(true).open(&path).is_ok()
    );
}
