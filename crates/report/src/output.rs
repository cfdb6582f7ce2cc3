//! Writing a file whole or not at all.

use std::path::{Path, PathBuf};

use honegumi_text::{Diagnostic, Origin, check_output_file};

/// Why a page or an export was not written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The input or the request is at fault.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The output could not be written.
    #[error("cannot write {}: {cause}\n  remedy: check the folder's permissions and free space", path.display())]
    Output {
        /// The output.
        path: PathBuf,
        /// What the system said.
        cause: String,
    },
}

/// Why filling a file stopped: a [`Diagnostic`] about the input, or else a fault in writing.
pub(crate) type Fault = Box<dyn std::error::Error>;

/// Has `fill` write a temporary file, which then takes the place of `output`.
pub(crate) fn replace<T>(
    output: &Path,
    input: &Path,
    fill: impl FnOnce(&Path) -> Result<T, Fault>,
) -> Result<T, Error> {
    let origin = Origin::file(output);
    let folder = check_output_file(output)?;
    if output.canonicalize().is_ok_and(|output| input.canonicalize().is_ok_and(|input| input == output)) {
        return Err(origin.error("the output would replace the input", "give `-o` another name").into());
    }
    if output.metadata().is_ok_and(|found| !found.is_file()) {
        return Err(origin.error("this is not an ordinary file", "give `-o` the name of a file").into());
    }
    let write = || -> Result<T, Fault> {
        std::fs::create_dir_all(folder)?;
        // Unlike the default temporary file, this one has the permissions of any new file.
        let create = |path: &Path| std::fs::File::create_new(path);
        let draft = tempfile::Builder::new().prefix(".honegumi-").suffix(".part").make_in(folder, create)?;
        let outcome = fill(draft.path())?;
        draft.as_file().sync_all()?;
        draft.persist(output)?;
        Ok(outcome)
    };
    write().map_err(|fault| match fault.downcast::<Diagnostic>() {
        Ok(diagnostic) => Error::Input(*diagnostic),
        Err(cause) => Error::Output { path: output.to_owned(), cause: cause.to_string() },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("report.html");
        std::fs::write(&output, "old").unwrap();
        let failed = replace(&output, Path::new("out.h5"), |draft| -> Result<(), Fault> {
            std::fs::write(draft, "half")?;
            Err("the disk is full".into())
        });
        assert!(failed.unwrap_err().to_string().contains("report.html: the disk is full"));
        assert_eq!(std::fs::read_to_string(&output).unwrap(), "old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
