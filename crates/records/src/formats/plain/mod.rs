//! Plain numbers: columns with or without times, or one series written across the lines.

mod clock;
mod grid;
mod titles;

use honegumi_text::{Delimiter, Diagnostic};

use self::titles::Role;
use super::labels::{column_unit, leading_count, time_step};
use super::{Contents, Line, Source, Trace};

pub(super) use grid::Grid;

pub(super) fn parse(source: &Source<'_>) -> Result<Contents, Diagnostic> {
    let start = source.lines.iter().position(grid::is_data).ok_or_else(|| {
        let remedy =
            "use a PEER, K-NET, KiK-net, JMA, ESM, CSMIP or COSMOS file, or plain columns of numbers";
        source.file.error("this is not a ground-motion record: it has no rows of numbers", remedy)
    })?;
    let above = &source.lines[..start];
    let mut grid = Grid::read(source, &source.lines[start..])?;
    let titles = titles::titles(above, &grid);
    let mut traces = match &titles {
        Some(titles) if grid.width == 1 || are_column_names(titles, &grid) => {
            columns(source, &grid, titles, &above[start - 1])?
        }
        _ => untitled(source, &mut grid)?,
    };

    // Free text speaks for the columns only if no title gives a unit.
    let notes = &above[..start - usize::from(titles.is_some() && grid.width > 1 && traces.len() > 1)];
    let unit =
        if traces.iter().any(|trace| trace.unit.is_some()) { None } else { source.described_unit(notes)? };
    let step =
        noted(above, &["dt", "time step", "timestep"]).and_then(|line| Some((time_step(line.text)?, line)));
    let count = noted(above, &["npts"]).and_then(|line| Some((leading_count(line.text)?, line)));
    for trace in &mut traces {
        trace.unit = trace.unit.or(unit);
        if let Some((step, line)) = step {
            let dt = *trace.dt.get_or_insert(step);
            if (dt - step).abs() > 1e-3 * dt {
                return Err(source.error(
                    &line,
                    format!("this line gives a step of {step} s, but the times are {dt} s apart"),
                    "correct one of them",
                ));
            }
        }
        if let Some((count, line)) = count.filter(|(count, _)| *count != trace.samples.len()) {
            let cause = format!("this line promises {count} samples, but there are {}", trace.samples.len());
            return Err(source.error(
                &line,
                cause,
                "if the file is truncated, fetch it again; if not, correct the count",
            ));
        }
    }
    let title = above[..start - usize::from(titles.is_some() && grid.width > 1)]
        .iter()
        .find(|line| Delimiter::declared(line.text).is_none());
    let title = title.map_or("", |line| line.text.trim_matches(['#', '%', '!', ',', ';', '"'])).to_owned();
    Ok(Contents { format: "plain columns", title, traces })
}

/// The value of a note such as `dt = 0.02`.
fn noted<'a>(lines: &[Line<'a>], keys: &[&str]) -> Option<Line<'a>> {
    lines.iter().find_map(|line| {
        let text = keys.iter().find_map(|key| {
            let rest = line.after(key)?;
            let before = &line.text[..line.text.len() - rest.len() - key.len()];
            Some(rest.trim_start())
                .filter(|rest| rest.starts_with(['=', ':']) && !before.ends_with(char::is_alphabetic))
        })?;
        Some(Line { text, ..*line })
    })
}

/// A title may happen to have as many words as a line has values, so words alone do not make columns.
fn are_column_names(titles: &[String], grid: &Grid) -> bool {
    let plain_words =
        grid.delimiter == Delimiter::Spaces && titles.iter().all(|title| column_unit(title).is_none());
    let has_times = titles
        .iter()
        .enumerate()
        .any(|(index, title)| titles::role(title) == Role::Time && clock::rises(&grid.column(index)));
    !plain_words
        || has_times
        || titles.iter().all(|title| title.len() <= 3 || title.to_lowercase().starts_with("acc"))
}

/// Side-by-side columns. A title may be empty.
fn columns(
    source: &Source<'_>,
    grid: &Grid,
    titles: &[String],
    header: &Line<'_>,
) -> Result<Vec<Trace>, Diagnostic> {
    grid.require_width(source, titles.len())?;
    let mut roles: Vec<Role> = titles.iter().map(|title| titles::role(title)).collect();
    for (index, role) in roles.iter_mut().enumerate() {
        let lone_time = *role == Role::Time && grid.width == 1 && !clock::rises(&grid.values);
        if lone_time || (*role == Role::Counter && (grid.width == 1 || !clock::counts(&grid.column(index)))) {
            *role = Role::Acceleration;
        }
    }
    if grid.width > 1 && !roles.contains(&Role::Time) {
        let first = usize::from(roles[0] == Role::Counter && grid.width > 2);
        if roles[first] == Role::Acceleration
            && column_unit(&titles[first]).is_none()
            && clock::rises(&grid.column(first))
        {
            roles[first] = Role::Time;
        }
    }

    let mut dt = None;
    for index in (0..grid.width).filter(|&index| roles[index] == Role::Time && grid.lines.len() > 1) {
        let place = |row: usize| source.file.at(grid.lines[row]);
        let step = clock::even_step(&grid.column(index), place)?;
        // Steps of 1 or more, with no unit, may be milliseconds or sample numbers.
        let step = titles::seconds(&titles[index]).or((step < 1.0).then_some(1.0)).map(|unit| step * unit);
        if dt.is_some() && step != dt {
            return Err(source.error(
                header,
                "the time columns have different steps",
                "keep one record in a file",
            ));
        }
        dt = step;
    }

    let trace = |index: usize| Trace {
        name: if grid.width == 1 { "" } else { titles::name(&titles[index]) }.to_owned(),
        dt,
        unit: column_unit(&titles[index])
            .filter(|_| grid.width > 1 || titles[0].split_whitespace().count() <= 2),
        samples: grid.column(index),
    };
    let traces: Vec<Trace> =
        (0..grid.width).filter(|&index| roles[index] == Role::Acceleration).map(trace).collect();
    match roles.iter().find_map(|role| if let Role::Other(quantity) = role { Some(*quantity) } else { None })
    {
        Some(quantity) if traces.is_empty() || quantity == "a spectrum" => {
            Err(source.not_acceleration(header, quantity))
        }
        _ => Ok(traces),
    }
}

/// With no titles, the numbers must show their own layout.
fn untitled(source: &Source<'_>, grid: &mut Grid) -> Result<Vec<Trace>, Diagnostic> {
    let first = Line { number: grid.lines[0], text: "" };
    if grid.width > 1 && clock::rises(&grid.column(0)) && (grid.width < 4 || is_even(source, grid)) {
        // Pairs of time and value, several to a line.
        let times: Vec<f64> = grid.values.iter().step_by(2).copied().collect();
        if grid.width > 2 && grid.width.is_multiple_of(2) && times.windows(2).all(|pair| pair[1] > pair[0]) {
            grid.lines =
                grid.lines.iter().flat_map(|&line| std::iter::repeat_n(line, grid.width / 2)).collect();
            grid.width = 2;
        }
        return columns(source, grid, &vec![String::new(); grid.width], &first);
    }

    // A record changes less from one sample to the next than over a whole line of them.
    let roughness = |lag: usize| {
        let changes =
            grid.values.iter().zip(&grid.values[lag.min(grid.values.len())..]).map(|(a, b)| (a - b).powi(2));
        changes.clone().sum::<f64>() / changes.count().max(1) as f64
    };
    let side_by_side = grid.lines.len() > 10 && roughness(grid.width) < 0.5 * roughness(1);
    if grid.width > 1 && grid.lines.len() > 1 && (side_by_side || (grid.width < 4 && grid.is_full())) {
        let cause = format!(
            "the {} columns have no titles and no rising times, so they may be channels or one series",
            grid.width
        );
        let remedy = "put a title above each column, such as `time, acc (g)` or `NS, EW, UD`, or write one value a line";
        return Err(source.error(&first, cause, remedy));
    }
    let following = grid.values.len() as f64 - 1.0;
    if following > 20.0 && [following, following - 1.0].contains(&grid.values[0]) {
        return Err(source.error(
            &first,
            "the first number looks like a count of the samples",
            "begin header lines with #",
        ));
    }
    Ok(vec![Trace { name: String::new(), dt: None, unit: None, samples: std::mem::take(&mut grid.values) }])
}

/// Wide rows that rise at first may be a short series, so their first column is times only if it is long or even.
fn is_even(source: &Source<'_>, grid: &Grid) -> bool {
    grid.lines.len() > 20
        || (grid.lines.len() > 2 && clock::even_step(&grid.column(0), |_| source.file.clone()).is_ok())
}
