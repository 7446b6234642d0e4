//! Gives the bundled schemas files, so that an editor can go to them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use express_schema_bundled::{FILES, File};

/// A folder in the user's cache. Nothing is put there until a place in it is asked for.
pub fn folder() -> PathBuf {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let cache = named.map(PathBuf::from).find(|folder| folder.is_absolute());
    let cache =
        cache.or_else(|| Some(env::home_dir()?.join(".cache"))).unwrap_or_else(env::temp_dir);
    cache.join("express-schema").join(env!("CARGO_PKG_VERSION"))
}

/// The bundled file that `path` stands for, if it is in `folder`.
pub fn file_at(path: &Path, folder: &Path) -> Option<&'static File> {
    let name = path.strip_prefix(folder).ok()?;
    FILES.iter().find(|file| name == Path::new(file.name))
}

/// Makes `path` a read-only copy of `file`, unless it is one.
pub fn write(file: &File, path: &Path) -> io::Result<()> {
    match fs::read(path) {
        Ok(bytes) if bytes == file.text.as_bytes() => return Ok(()),
        Ok(_) => fs::remove_file(path)?,
        Err(_) => fs::create_dir_all(path.parent().unwrap_or(path))?,
    }
    fs::write(path, file.text)?;

    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions)
}
