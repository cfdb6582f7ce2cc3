//! Submitting a study to Slurm: a job array of shards, and a job that collects them.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use honegumi_analysis::Analysis;
use honegumi_store::write_atomically;

use crate::batch::check_budget;
use crate::folder::Claim;
use crate::{Error, Study};

const ARRAY: &str = include_str!("array.sh");
const COLLECT: &str = "#!/bin/bash\n#SBATCH --job-name=honegumi-collect\n#SBATCH --output=collect.log\n";
/// Clusters commonly refuse larger arrays.
const MOST_SHARDS: usize = 1000;

/// How to submit a study.
#[derive(Clone, Debug)]
pub struct Submission {
    /// The `honegumi` command, as the compute nodes see it.
    pub program: PathBuf,
    /// The size of the array; `None` is as many shards as can each fill `width`.
    pub shards: Option<NonZeroUsize>,
    /// The most runs that a shard advances together.
    pub width: NonZeroUsize,
    /// The bytes that those runs may take; `None` leaves that to each shard.
    pub memory: Option<u64>,
    /// The processors of each shard; `None` leaves that to Slurm.
    pub cpus: Option<NonZeroUsize>,
    /// Whether to keep the work that the folder already holds.
    pub resume: bool,
    /// Further options of `honegumi batch` for each shard.
    pub batch_options: Vec<String>,
    /// Further options of `sbatch`, such as `--time=4:00:00`, for both jobs.
    pub sbatch_options: Vec<OsString>,
}

/// The jobs of a study.
#[derive(Clone, Debug)]
pub struct Submitted {
    /// The size of the array.
    pub shards: usize,
    /// The array's job id.
    pub array: String,
    /// The collecting job's id.
    pub collect: String,
    /// Where the scripts and logs are.
    pub logs: PathBuf,
}

/// Checks the model, writes the job scripts into `output/slurm`, and submits them.
pub fn submit(study: &Study, output: &Path, submission: &Submission) -> Result<Submitted, Error> {
    let analysis = Analysis::new(study.model.clone())?;
    check_budget(submission.memory, study, &analysis)?;
    let series = study.plan.series(None).len();
    let shards =
        submission.shards.map_or(series.div_ceil(submission.width.get()).min(MOST_SHARDS), usize::from);
    let shards = shards.min(series);

    let claim = Claim::new(output, &study.plan, &study.files, None, submission.resume)?;
    let logs = output.join("slurm");
    let failed = |error| Error::write(&logs, error);
    std::fs::create_dir_all(&logs).map_err(failed)?;
    let (file, folder) = (absolute(&study.files[0]).map_err(failed)?, absolute(output).map_err(failed)?);
    let program = submission.program.as_os_str();

    let width = format!("--width={}", submission.width);
    let batch =
        [program, "batch".as_ref(), file.as_ref(), "--output".as_ref(), folder.as_ref(), width.as_ref()];
    let memory = submission.memory.map(|bytes| format!("--memory={bytes}B"));
    let batch =
        words(batch.into_iter().chain(memory.iter().chain(&submission.batch_options).map(OsStr::new)));
    let (head, body) = ARRAY.split_once("# SETTINGS\n").expect("the script marks the place");
    let cpus = submission.cpus.map_or(String::new(), |cpus| format!("#SBATCH --cpus-per-task={cpus}\n"));
    let settings = format!("{cpus}#SBATCH --array=1-{shards}\n\nshards={shards}\nbatch=(");
    let script = [head.as_bytes(), settings.as_bytes(), &batch, b")\n", body.as_bytes()];
    write_atomically(&logs.join("array.sh"), &script, false)?;
    let collect = words([program, "collect".as_ref(), folder.as_ref()]);
    write_atomically(&logs.join("collect.sh"), &[COLLECT.as_bytes(), b"\nexec ", &collect, b"\n"], false)?;

    // Earlier results go only once Slurm has said that it would take the job.
    let sbatch = |ours: &[&str]| sbatch(&logs, &submission.sbatch_options, ours);
    sbatch(&["--test-only", "array.sh"])?;
    if !submission.resume {
        claim.start_afresh()?;
    }
    drop(claim);
    let array = sbatch(&["array.sh"])?;
    let collect = sbatch(&["--cpus-per-task=1", &format!("--dependency=afterany:{array}"), "collect.sh"])
        .map_err(|error| {
            Error::System(
                format!("{error}\n  job {array} was submitted; run `honegumi collect` when it ends").into(),
            )
        })?;
    Ok(Submitted { shards, array, collect, logs })
}

/// Runs `sbatch` in `folder` and gives the job's id.
fn sbatch(folder: &Path, users: &[OsString], ours: &[&str]) -> Result<String, Error> {
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(users).args(ours).current_dir(folder).stdin(Stdio::null());
    let output = command.output().map_err(|error| {
        Error::System(
            format!("cannot run `sbatch`: {error}\n  remedy: submit from a login node of the cluster").into(),
        )
    })?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(Error::System(format!("`sbatch` refused the job: {}", message.trim()).into()));
    }
    let answer = String::from_utf8_lossy(&output.stdout);
    Ok(answer.trim().lines().last().and_then(|line| line.split(';').next()).unwrap_or_default().to_owned())
}

/// Words that the shell takes literally, whatever they hold.
fn words<'a>(words: impl IntoIterator<Item = &'a OsStr>) -> Vec<u8> {
    let quote = |word: &OsStr| {
        let pieces: Vec<&[u8]> = word.as_encoded_bytes().split(|&byte| byte == b'\'').collect();
        [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(&b' ')
}
