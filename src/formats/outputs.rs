//! Staged writing: each file goes to a temporary beside its target, and all are renamed at the
//! end. An error, a full disk or Ctrl-C leaves the earlier output whole.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::source::{FileError, Files};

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
    /// The indices of the staged files, by their targets in lower case.
    by_name: HashMap<String, Vec<usize>>,
}

struct Staged {
    temporary: Temporary,
    /// As the user spelt it.
    path: PathBuf,
    /// With links followed, so that a link stays one.
    target: PathBuf,
}

impl Staged {
    /// `None` if the target is a pipe or a device, which is written at once.
    fn write(
        path: &Path,
        body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Option<Self>> {
        let target = resolve(path);
        let earlier = fs::metadata(&target).ok();
        match &earlier {
            Some(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            // Renaming would put a plain file in the place of a pipe or a device.
            Some(found) if !found.is_file() => {
                return fill(File::create(&target)?, body).map(|()| None);
            }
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
        Ok(Some(Self { temporary, path: path.to_owned(), target }))
    }

    /// Of two targets that differ at most in case, whether they are one file.
    fn has_target_of(&self, other: &Self) -> bool {
        // A file system that ignores case also finds a temporary under its name in capitals.
        let ignores_case = || {
            let name = self.temporary.0.file_name().unwrap_or_default().to_ascii_uppercase();
            other.target.with_file_name(name).exists()
        };
        self.target == other.target || ignores_case()
    }
}

/// Follows links, in the folders too if the file does not exist yet.
fn resolve(path: &Path) -> PathBuf {
    let path = Files::canonical(path);
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Files::canonical(folder).join(name),
        _ => path,
    }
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

    fn has_bytes_of(&self, other: &Self) -> io::Result<bool> {
        let open = |temporary: &Self| File::open(&temporary.0).map(BufReader::new);
        let (mut ours, mut theirs) = (open(self)?, open(other)?);
        loop {
            let (a, b) = (ours.fill_buf()?, theirs.fill_buf()?);
            let length = a.len().min(b.len());
            if length == 0 || a[..length] != b[..length] {
                return Ok(a.is_empty() && b.is_empty());
            }
            ours.consume(length);
            theirs.consume(length);
        }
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
        Self { files, staged: Vec::new(), by_name: HashMap::new() }
    }

    /// Stages one file, which `body` fills through a buffer. The file is closed on return. A run may
    /// name a file twice only if both give the same bytes.
    pub fn write(
        &mut self,
        path: &Path,
        body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        self.files.check_writable(path)?;
        let unwritable = |error| FileError::Unwritable(path.to_owned(), error);
        let Some(new) = Staged::write(path, body).map_err(unwritable)? else { return Ok(()) };
        let namesakes =
            self.by_name.entry(new.target.to_string_lossy().to_lowercase()).or_default();
        let mut earlier = namesakes.iter().map(|&index| &self.staged[index]);
        match earlier.find(|earlier| earlier.has_target_of(&new)) {
            Some(earlier)
                if earlier.temporary.has_bytes_of(&new.temporary).map_err(unwritable)? => {}
            Some(_) => return Err(FileError::Shared(new.path)),
            None => {
                namesakes.push(self.staged.len());
                self.staged.push(new);
            }
        }
        Ok(())
    }

    /// Puts all the files in place.
    pub fn commit(self) -> Result<(), FileError> {
        // A later frame may have read what an earlier one is about to replace.
        self.staged.iter().try_for_each(|staged| self.files.check_writable(&staged.path))?;
        // Holding the lock keeps Ctrl-C from parting an OBJ file from its materials.
        let mut pending = pending();
        for Staged { temporary, path, target } in &self.staged {
            fs::rename(&temporary.0, target)
                .map_err(|error| FileError::Unwritable(path.clone(), error))?;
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

#[cfg(test)]
mod tests {
    use std::io::ErrorKind;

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
        assert!(error.to_string().ends_with("kept.obj`: the disk is full"), "{error}");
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
        let refusal =
            |path: &Path| Outputs::new(&files).write(path, |_| Ok(())).unwrap_err().to_string();
        assert!(refusal(&input).contains("is an input"));
        assert!(refusal(folder.path()).contains("it is a folder"));
        assert!(refusal(&folder.path().join("absent/x.obj")).contains("there is no folder"));
    }

    #[test]
    fn a_file_may_be_named_twice_only_for_the_same_bytes() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
        fs::create_dir(folder.path().join("sub")).unwrap();
        let mut outputs = Outputs::new(&files);
        let mut write = |name, text: &str| {
            outputs.write(&folder.path().join(name), |out| out.write_all(text.as_bytes()))
        };
        let long = "x".repeat(20_000);
        write("a", &long).unwrap();
        write("./a", &long).unwrap();
        for other in ["", &long[1..], &format!("{long}x"), &format!("{}y", &long[1..])] {
            assert!(matches!(write("sub/../a", other), Err(FileError::Shared(_))));
        }
        outputs.commit().unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("a")).unwrap(), long);
        assert_eq!(count(folder.path()), 2);
    }

    #[test]
    fn names_that_differ_in_case_clash_where_the_file_system_ignores_it() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
        let [lower, upper] = ["a", "A"].map(|name| folder.path().join(name));
        let mut outputs = Outputs::new(&files);
        outputs.write(&lower, |out| write!(out, "lower")).unwrap();
        let name = outputs.staged[0].temporary.0.file_name().unwrap().to_ascii_uppercase();
        let in_capitals = folder.path().join(name);
        if !in_capitals.exists() {
            outputs.write(&upper, |out| write!(out, "upper")).unwrap();
            // This is how such a file system looks.
            fs::write(in_capitals, "").unwrap();
        }
        let clash = outputs.write(&upper, |out| write!(out, "upper"));
        assert!(matches!(clash, Err(FileError::Shared(_))));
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
