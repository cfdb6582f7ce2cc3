//! Keeping two processes from one output.

use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// A lock file. The system releases it when its process dies, so it never goes stale.
#[derive(Debug)]
pub struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    /// Takes the lock, or gives `None` if another holds it.
    pub fn try_take(path: &Path) -> io::Result<Option<Self>> {
        loop {
            let file = File::options().create(true).truncate(false).write(true).open(path)?;
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Ok(None),
                // A file system without locks, such as Lustre mounted without `flock`, must still be usable.
                Err(TryLockError::Error(error)) if error.kind() == io::ErrorKind::Unsupported => {}
                Err(TryLockError::Error(error)) => return Err(error),
            }
            // The last holder may have removed the file between our opening and locking it.
            let held = file.metadata()?;
            if fs::metadata(path).is_ok_and(|named| same_file(&named, &held)) {
                return Ok(Some(Self { path: path.to_owned(), file }));
            }
        }
    }

    /// Waits for the lock.
    pub fn take(path: &Path) -> io::Result<Self> {
        loop {
            match Self::try_take(path)? {
                Some(lock) => return Ok(lock),
                None => std::thread::sleep(std::time::Duration::from_millis(20)),
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}

/// Whether two paths name one existing file, through whatever links.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    matches!((fs::metadata(first), fs::metadata(second)), (Ok(first), Ok(second)) if same_file(&first, &second))
}

fn same_file(first: &fs::Metadata, second: &fs::Metadata) -> bool {
    (first.dev(), first.ino()) == (second.dev(), second.ino())
}
