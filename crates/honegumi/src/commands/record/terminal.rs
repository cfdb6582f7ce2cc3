//! A channel's summary, plot and spectrum as text.

use honegumi_records::{Channel, GRAVITY, Unit};

/// The plot's size in characters.
const COLUMNS: usize = 66;
const ROWS: usize = 9;

/// The longest bar of the spectrum, in characters.
const BAR: f64 = 30.0;

/// Four significant digits.
fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size if (1e-4..1e7).contains(&size) => {
            format!("{value:.*}", (3.0 - size.log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.3e}"),
    }
}

pub fn percent(ratio: f64) -> f32 {
    (100.0 * ratio) as f32
}

pub fn summary(channel: &Channel) -> String {
    let (peak, metres) = (channel.peak(), channel.unit.metres());
    let when = channel.samples.iter().position(|&sample| sample == peak).unwrap_or(0) as f64 * channel.dt;
    let also = match channel.unit {
        Unit::G => format!("{} gal", figure(peak * metres * 100.0)),
        _ => format!("{} g", figure(peak * metres / GRAVITY)),
    };
    format!(
        "Channel {}: {} samples, {} s apart, {} s long\n  peak acceleration  {} {} ({also}) at {} s\n  peak velocity      {} cm/s\n",
        channel.name,
        channel.samples.len(),
        channel.dt as f32,
        channel.duration() as f32,
        figure(peak),
        channel.unit,
        when as f32,
        figure(channel.peak_velocity() * metres * 100.0),
    )
}

/// The acceleration drawn in Braille, which has two dots across and four down in each character.
pub fn history(channel: &Channel) -> String {
    const DOTS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
    let peak = channel.peak().abs();
    let last = channel.samples.len() - 1;
    let depth = |sample: &f64| {
        ((1.0 - sample / peak.max(f64::MIN_POSITIVE)) / 2.0 * (4 * ROWS - 1) as f64).round() as usize
    };
    let mut cells = [[0x2800; COLUMNS]; ROWS];
    for across in 0..2 * COLUMNS {
        let depths = channel.samples[across * last / (2 * COLUMNS)..=(across + 1) * last / (2 * COLUMNS)]
            .iter()
            .map(depth);
        for down in depths.clone().min().unwrap_or(0)..=depths.max().unwrap_or(0) {
            cells[down / 4][across / 2] |= DOTS[across % 2][down % 4];
        }
    }

    let mut text = String::new();
    for (row, cells) in cells.iter().enumerate() {
        let label = match row {
            0 => figure(peak),
            row if row == ROWS / 2 => channel.unit.to_string(),
            row if row == ROWS - 1 => figure(-peak),
            _ => String::new(),
        };
        text += &format!(
            "{label:>10} │{}\n",
            cells.iter().filter_map(|&cell| char::from_u32(cell)).collect::<String>()
        );
    }
    let end = format!("{} s", channel.duration() as f32);
    text + &format!("{:11}└{}\n{:12}0{end:>width$}\n", "", "─".repeat(COLUMNS), "", width = COLUMNS - 1)
}

pub fn spectrum(channel: &Channel, periods: &[f64], damping: f64) -> String {
    let metres = channel.unit.metres();
    let peaks: Vec<_> = periods.iter().map(|&period| channel.response(period, damping)).collect();
    let most = peaks.iter().map(|peak| peak.pseudo_acceleration).fold(f64::MIN_POSITIVE, f64::max);
    let mut text = format!("  Response spectrum, {} % damping (Sv = ω Sd, Sa = ω² Sd)\n", percent(damping));
    text += &format!("{:>12}{:>11}{:>11}{:>11}\n", "period (s)", "Sd (cm)", "Sv (cm/s)", "Sa (g)");
    for (period, peak) in periods.iter().zip(&peaks) {
        text += &format!(
            "{period:>12}{:>11}{:>11}{:>11}  {}\n",
            figure(peak.displacement * metres * 100.0),
            figure(peak.pseudo_velocity * metres * 100.0),
            figure(peak.pseudo_acceleration * metres / GRAVITY),
            "■".repeat((BAR * peak.pseudo_acceleration / most).round() as usize),
        );
    }
    text
}
