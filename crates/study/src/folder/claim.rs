//! Taking a folder for a study, or for one shard of it.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use honegumi_store::{Destination, Lock, StudySummary, is_same_file, write_atomically};
use honegumi_text::{Origin, check_output_folder};

use super::{Folder, PLAN, SUMMARY};
use crate::Error;
use crate::plan::{Plan, RUNS, Shard};

/// The right to run a share of a study. Shards hold a folder together; a whole study holds it alone.
pub struct Claim {
    pub folder: Folder,
    /// The result of the stages before the studied one.
    pub before: PathBuf,
    /// The folder as it was, if it held a study.
    old: Option<Folder>,
    shard: Option<Shard>,
    _folder_lock: File,
    _shard_lock: Option<Lock>,
}

impl Claim {
    /// Takes the folder without changing any result in it. Only a whole study that starts afresh may
    /// differ from the one that the folder holds.
    pub fn new(
        path: &Path,
        plan: &Plan,
        inputs: &[PathBuf],
        shard: Option<Shard>,
        resume: bool,
    ) -> Result<Self, Error> {
        let origin = Origin::file(path);
        check_output_folder(&path.join(RUNS))?;
        for name in [PLAN, SUMMARY, StudySummary::FILE] {
            if let Some(input) = inputs.iter().find(|input| is_same_file(input, &path.join(name))) {
                let cause = format!("the output would overwrite the input {}", input.display());
                return Err(origin.error(cause, "name another folder").into());
            }
        }
        let failed = |error| Error::write(path, error);
        fs::create_dir_all(path.join(RUNS)).map_err(failed)?;
        let busy = || {
            origin
                .error("another process is running this study", "wait for it to end, or name another folder")
        };
        let lock =
            File::options().create(true).truncate(false).read(true).write(true).open(path.join(".lock"));
        let lock = lock.map_err(failed)?;
        if let Err(TryLockError::WouldBlock) =
            if shard.is_some() { lock.try_lock_shared() } else { lock.try_lock() }
        {
            return Err(busy().into());
        }
        let shard_lock = match shard {
            Some(shard) => Some(
                Lock::try_take(&path.join(format!(".lock-{}", shard.label())))
                    .map_err(failed)?
                    .ok_or_else(busy)?,
            ),
            None => None,
        };

        let _turn = turn(path)?;
        let old = Folder::saved(path)?;
        let mut folder = Folder { path: path.to_owned(), plan: plan.clone() };
        match &old {
            None => folder.save_plan()?,
            Some(old) if resume || shard.is_some() => {
                plan.fingerprint.check(&old.plan.fingerprint, path).map_err(|refusal| match shard {
                    Some(_) => refusal.with_remedy("give every shard the same input, or name another folder"),
                    None => refusal,
                })?;
                // Intensities worked out on another machine could differ in their last digit.
                folder.plan = old.plan.clone();
            }
            Some(_) => {}
        }
        let before =
            path.join(shard.map_or("before.h5".into(), |shard| format!("before-{}.h5", shard.label())));
        Ok(Self { folder, before, old, shard, _folder_lock: lock, _shard_lock: shard_lock })
    }

    /// Removes what an earlier study left of this share, and nothing else. Gives the number of its runs.
    pub fn start_afresh(&self) -> Result<usize, Error> {
        let (Some(old), path) = (&self.old, &self.folder.path) else { return Ok(0) };
        let _turn = turn(path)?;
        self.folder.remove_index()?;
        let runs: BTreeSet<_> =
            names(&path.join(RUNS))?.iter().filter_map(|name| old.plan.owner(name, self.shard)).collect();
        let mut results: BTreeSet<_> =
            runs.iter().map(|file| path.join(file)).chain([self.before.clone()]).collect();
        if self.shard.is_none() {
            let shards_before = |name: &String| {
                let label = name.strip_prefix("before-")?.split_once(".h5")?.0;
                label
                    .replace("-of-", "/")
                    .parse::<Shard>()
                    .ok()
                    .map(|_| path.join(format!("before-{label}.h5")))
            };
            results.extend(names(path)?.iter().filter_map(shards_before));
        }
        results.iter().try_for_each(|result| Destination::claim(result, &[])?.discard())?;
        self.folder.save_plan()?;
        Ok(runs.len())
    }
}

impl Folder {
    fn save_plan(&self) -> Result<(), Error> {
        let path = self.path.join(PLAN);
        let text = serde_json::to_vec_pretty(&self.plan).map_err(|error| Error::write(&path, error))?;
        Ok(write_atomically(&path, &[&text], true)?)
    }
}

/// Waits for the brief right to change the files that all shards share.
pub(super) fn turn(path: &Path) -> Result<Lock, Error> {
    Lock::take(&path.join(".lock-index")).map_err(|error| Error::write(path, error))
}

fn names(folder: &Path) -> Result<Vec<String>, Error> {
    let entries = fs::read_dir(folder).map_err(|error| Error::write(folder, error))?;
    Ok(entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect())
}
