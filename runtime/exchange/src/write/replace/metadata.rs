//! What a file has beside its content: owner, permissions, extended attributes and other names.

#[cfg(not(unix))]
pub use elsewhere::*;
#[cfg(unix)]
pub use unix::*;

#[cfg(unix)]
mod unix {
    use std::collections::BTreeMap;
    use std::ffi::OsString;
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

    use xattr::FileExt;

    /// Options for a file that nobody else can open before it has its permissions.
    pub fn private() -> OpenOptions {
        let mut options = File::options();
        options.mode(0o600);
        options
    }

    pub fn has_other_names(file: &File) -> io::Result<bool> {
        Ok(file.metadata()?.nlink() > 1)
    }

    /// Only what differs is set, since some file systems refuse to set anything.
    pub fn copy(old: &File, new: &File) -> io::Result<()> {
        let wanted = old.metadata()?;
        let given = new.metadata()?;
        if (given.uid(), given.gid()) != (wanted.uid(), wanted.gid()) {
            fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
        }

        copy_attributes(old, new)?;

        // This is last, since a new owner or access list changes the mode.
        if new.metadata()?.mode() != wanted.mode() {
            new.set_permissions(wanted.permissions())?;
        }
        Ok(())
    }

    fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
        let wanted = attributes(old)?;
        // A new file can inherit an access list or a label from its folder.
        let inherited = attributes(new)?;

        for name in inherited.keys().filter(|&name| !wanted.contains_key(name)) {
            new.remove_xattr(name)?;
        }
        for (name, value) in &wanted {
            if inherited.get(name) != Some(value) {
                new.set_xattr(name, value)?;
            }
        }
        Ok(())
    }

    fn attributes(file: &File) -> io::Result<BTreeMap<OsString, Vec<u8>>> {
        let names = match file.list_xattr() {
            Err(error) if super::super::is_unsupported(&error) => return Ok(BTreeMap::new()),
            names => names?,
        };

        let mut attributes = BTreeMap::new();
        for name in names {
            if let Some(value) = file.get_xattr(&name)? {
                attributes.insert(name, value);
            }
        }
        Ok(attributes)
    }
}

/// The standard library shows only the permissions here.
#[cfg(not(unix))]
mod elsewhere {
    use std::fs::{File, OpenOptions};
    use std::io;

    pub fn private() -> OpenOptions {
        File::options()
    }

    pub fn has_other_names(_: &File) -> io::Result<bool> {
        Ok(false)
    }

    pub fn copy(old: &File, new: &File) -> io::Result<()> {
        new.set_permissions(old.metadata()?.permissions())
    }
}
