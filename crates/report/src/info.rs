//! A result in a few lines of text.

use std::path::Path;

use honegumi_text::Diagnostic;

use crate::page::sizes;
use crate::source::{Entity, Read, Source, Stage};
use crate::text::{count, number, thousands};

/// Summarises a result file: the model's size, and each stage's status, figures, warnings and fields.
/// With `datasets`, it lists every dataset with its shape and units.
pub fn info(path: &Path, datasets: bool) -> Result<String, Diagnostic> {
    let source = Source::open(path)?;
    let results = &source.results;
    let mut lines: Vec<_> =
        Some(results.title.clone()).filter(|title| !title.is_empty()).into_iter().collect();
    lines.push(format!("status:  {}", results.status.name()));
    lines.push(format!("model:   {}", sizes(&source.structure).join(", ")));
    lines.push(format!("units:   {}, {}, s", results.force_unit, results.length_unit));
    lines.push(format!("program: {}", results.program));
    lines.extend(source.shortfalls());
    for stage in source.stages()? {
        lines.push(String::new());
        describe(&stage, &mut lines)?;
    }
    if datasets {
        lines.push(String::new());
        for path in results.datasets("")? {
            let mut layout = results.layout(&path)?;
            layout.units.dedup();
            let shape: Vec<_> = layout.shape.iter().map(usize::to_string).collect();
            lines.push(format!("{path:<52} {:<22} {}", shape.join(" × "), layout.units.join(", ")));
        }
    }
    // The user's text must not steer the terminal.
    let printable = |line: &String| line.trim_end().replace(|letter: char| letter.is_control(), " ") + "\n";
    Ok(lines.iter().map(printable).collect())
}

fn describe(stage: &Stage<'_>, lines: &mut Vec<String>) -> Read<()> {
    let (summary, results) = (stage.summary, &stage.source.results);
    let size = match stage.progress.last() {
        Some(&last) if stage.is_dynamic() => {
            format!("{} to {} s", count(stage.progress.len(), "row"), number(last))
        }
        _ if stage.has_modes() => count(stage.eigenvalues()?.len(), "mode"),
        _ => count(stage.progress.len(), "row"),
    };
    lines.push(format!("{} ({}): {}, {size}", summary.name, summary.kind, summary.status.name()));
    for figure in &summary.figures {
        let value = if figure.key == "yielded_hinges" {
            thousands(figure.value as usize)
        } else {
            number(figure.value)
        };
        let value = format!("{} {}", value.replace('−', "-"), figure.unit);
        lines.push(format!("  {:<25} {value:<18} {}", figure.key.replace('_', " "), figure.place));
    }
    lines.extend(summary.notes.iter().flat_map(|note| note.lines()).map(|note| format!("  {note}")));
    lines.extend(summary.warnings.iter().map(|warning| format!("  warning: {warning}")));

    let group = stage.path("");
    let mut kinds = [Vec::new(), Vec::new()];
    for path in results.datasets(group.trim_end_matches('/'))? {
        let history = results.layout(&path)?.axes.first().is_some_and(|axis| axis == "rows");
        kinds[usize::from(!history)].push(path.strip_prefix(&group).unwrap_or(&path).to_owned());
    }
    for (title, names) in
        ["histories:", "other fields:"].into_iter().zip(kinds).filter(|kind| !kind.1.is_empty())
    {
        let mut line = format!("  {title}");
        for name in names {
            if line.len() + name.len() >= 100 {
                lines.push(std::mem::replace(&mut line, "   ".to_owned()));
            }
            line += &format!(" {name}");
        }
        lines.push(line);
    }
    for (entity, noun) in [(Entity::Node, "node"), (Entity::Member, "member")] {
        let (written, all) = (stage.written(entity)?.len(), stage.count(entity));
        if written < all {
            lines.push(format!("  the histories hold {} of {}", thousands(written), count(all, noun)));
        }
    }
    Ok(())
}
