//! Staged writing: each file goes to a temporary beside its target, and all are renamed at the
//! end. An error, a full disk or Ctrl-C leaves the earlier output whole.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::source::Files;

/// The temporaries of the whole process.
static PENDING: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn pending() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary. The caller must then exit: from here on, writers wait for ever, so
/// that none leaves a new temporary behind.
pub(crate) fn discard_pending() {
    let pending = pending();
    for temporary in pending.iter() {
        let _ = fs::remove_file(temporary);
    }
    std::mem::forget(pending);
}

/// The files of one run. Dropping it without [`Self::commit`] removes them.
pub(crate) struct Outputs<'a> {
    files: &'a Files,
    staged: Vec<Staged>,
}

struct Staged {
    temporary: Temporary,
    /// As the user spelt it.
    path: PathBuf,
    /// With links followed, so that a link stays one.
    target: PathBuf,
}

struct Temporary(PathBuf);

impl Temporary {
    fn beside(target: &Path) -> io::Result<(File, Self)> {
        let folder = target.parent().unwrap_or(target);
        let mut pending = pending();
        // Made by `File`, it gets ordinary permissions, not a temporary's private ones.
        let made = tempfile::Builder::new()
            .prefix(".lsc-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, path) = made.keep()?;
        pending.insert(path.clone());
        Ok((file, Self(path)))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut pending = pending();
        if pending.remove(&self.0) {
            let _ = fs::remove_file(&self.0);
        }
    }
}

impl<'a> Outputs<'a> {
    pub fn new(files: &'a Files) -> Self {
        Self { files, staged: Vec::new() }
    }

    /// Stages one file, which `body` fills through a buffer. The file is closed on return.
    pub fn write(
        &mut self,
        path: &Path,
        body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), String> {
        self.files.check_writable(path)?;
        self.stage(path, body).map_err(|error| explain(path, &error))
    }

    fn stage(
        &mut self,
        path: &Path,
        body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let target = Files::canonical(path);
        let earlier = fs::metadata(&target).ok();
        match &earlier {
            Some(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            // Renaming would put a plain file in the place of a pipe or a device.
            Some(found) if !found.is_file() => return fill(File::create(&target)?, body),
            Some(found) if found.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ => {}
        }
        let (file, temporary) = Temporary::beside(&target)?;
        if let Some(earlier) = earlier {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(earlier.permissions());
        }
        fill(file, body)?;
        self.staged.push(Staged { temporary, path: path.to_owned(), target });
        Ok(())
    }

    /// Puts all the files in place.
    pub fn commit(self) -> Result<(), String> {
        // A later frame may have read what an earlier one is about to replace.
        self.staged.iter().try_for_each(|staged| self.files.check_writable(&staged.path))?;
        // Holding the lock keeps Ctrl-C from parting an OBJ file from its materials.
        let mut pending = pending();
        for Staged { temporary, path, target } in &self.staged {
            fs::rename(&temporary.0, target).map_err(|error| explain(path, &error))?;
            pending.remove(&temporary.0);
        }
        Ok(())
    }
}

fn fill(file: File, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    body(&mut out)?;
    out.flush()
}

fn explain(path: &Path, error: &io::Error) -> String {
    let cause = match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            format!("there is no folder `{}`", path.parent().unwrap_or(path).display())
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    };
    format!("cannot write `{}`: {cause}", path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(folder: &Path) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn files_appear_only_on_commit() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
        let frame = |number: usize| folder.path().join(format!("{number}.txt"));
        let mut outputs = Outputs::new(&files);
        // More than the usual limit on open files.
        for number in 0..1100 {
            outputs.write(&frame(number), |out| write!(out, "{number}")).unwrap();
        }
        assert!(!frame(0).exists());
        outputs.commit().unwrap();
        assert_eq!(fs::read_to_string(frame(1099)).unwrap(), "1099");
        assert_eq!(count(folder.path()), 1100);
    }

    #[test]
    fn a_full_disk_leaves_the_earlier_file_and_no_temporary() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
        let path = folder.path().join("kept.obj");
        fs::write(&path, "earlier").unwrap();
        let mut outputs = Outputs::new(&files);
        outputs.write(&path, |out| out.write_all(b"later")).unwrap();
        let error = outputs.write(&path, |_| Err(ErrorKind::StorageFull.into())).unwrap_err();
        assert!(error.ends_with("kept.obj`: the disk is full"), "{error}");
        drop(outputs);
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(count(folder.path()), 1);
    }

    #[test]
    fn inputs_folders_and_missing_folders_are_refused() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
        let input = folder.path().join("input.obj");
        fs::write(&input, "").unwrap();
        files.read_path(&input).unwrap();
        let refusal = |path: &Path| Outputs::new(&files).write(path, |_| Ok(())).unwrap_err();
        assert!(refusal(&input).contains("is an input"));
        assert!(refusal(folder.path()).contains("it is a folder"));
        assert!(refusal(&folder.path().join("absent/x.obj")).contains("there is no folder"));
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_permissions_are_ordinary() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
        let [plain, link, new] = ["plain", "link", "new"].map(|name| folder.path().join(name));
        fs::write(&plain, "").unwrap();
        std::os::unix::fs::symlink(&plain, &link).unwrap();
        let mut outputs = Outputs::new(&files);
        for path in [&link, &new] {
            outputs.write(path, |out| out.write_all(b"text")).unwrap();
        }
        outputs.commit().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&plain).unwrap(), "text");
        assert_eq!(new.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
    }
}
