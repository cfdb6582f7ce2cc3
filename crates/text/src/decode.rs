//! From a file's bytes to clean text.

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, Origin};

const SAVE_AS_TEXT: &str = "save it as plain text in UTF-8";

/// Decodes UTF-8, UTF-16 (with or without a byte-order mark), Shift-JIS or Windows-1252.
///
/// Every line of the result ends in `\n` alone, and has the number that it had in the file. The byte-order
/// mark and DOS end-of-file padding are dropped. Clean UTF-8 is not copied.
pub fn decode(bytes: Vec<u8>, origin: &Origin) -> Result<String, Diagnostic> {
    let packed: [(&[u8], &str); 4] = [
        (b"PK\x03\x04", "a ZIP archive or a spreadsheet workbook"),
        (b"\xD0\xCF\x11\xE0", "a spreadsheet workbook"),
        (b"\x1F\x8B", "compressed with gzip"),
        (b"\x89HDF", "an HDF5 file"),
    ];
    if let Some((_, kind)) = packed.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(origin.error(format!("the file is {kind}, not text"), "give a plain text or CSV file"));
    }

    let mut text = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes).map(|found| (found, 0)))
    {
        Some((encoding, _)) if encoding == UTF_8 => {
            String::from_utf8(bytes).map_err(|error| stray_byte(error.as_bytes(), origin))?
        }
        Some((encoding, mark)) => strictly(encoding, &bytes[mark..]).ok_or_else(|| {
            origin.error(
                format!("the file begins as {} but is damaged or cut short", encoding.name()),
                SAVE_AS_TEXT,
            )
        })?,
        None => String::from_utf8(bytes).or_else(|error| legacy(error.as_bytes(), origin))?,
    };

    if let Some(padding) =
        text.find('\x1A').filter(|&at| text[at..].trim_matches(['\x1A', '\0', '\r', '\n', ' ']).is_empty())
    {
        text.truncate(padding);
    }
    if text.starts_with('\u{FEFF}') {
        text = text.trim_start_matches('\u{FEFF}').to_owned();
    }
    if text.contains('\r') {
        text = with_plain_line_ends(&text);
    }
    match text.find('\0') {
        Some(at) => Err(line_of(origin, &text.as_bytes()[..at])
            .error("the file holds a zero byte, so it is binary or damaged", SAVE_AS_TEXT)),
        None => Ok(text),
    }
}

fn line_of(origin: &Origin, before: &[u8]) -> Origin {
    origin.at(before.iter().filter(|&&byte| byte == b'\n').count() as u32 + 1)
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = &bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, side)| 2 * zeros(side) > pairs.len())
        .map(|found| found.0)
}

fn legacy(bytes: &[u8], origin: &Origin) -> Result<String, Diagnostic> {
    let (sound, stray) = utf8_evidence(bytes);
    let japanese = (sound < stray && looks_japanese(bytes)).then(|| strictly(SHIFT_JIS, bytes)).flatten();
    if let Some(text) = japanese {
        return Ok(text);
    } else if sound > 0 && 4 * sound >= stray {
        return Err(stray_byte(bytes, origin));
    }
    // Western text has its accented letters one or two at a time; longer runs are some other script.
    let foreign = bytes.windows(4).position(|run| run.iter().all(|&byte| byte >= 0x80 && byte != 0xA0));
    match foreign {
        None => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into()),
        Some(_) => {
            let at = Encoding::utf8_valid_up_to(bytes);
            let cause = format!("the encoding is not {}, UTF-16, Shift-JIS or Windows-1252", UTF_8.name());
            Err(line_of(origin, &bytes[..at]).error(cause, SAVE_AS_TEXT))
        }
    }
}

/// How many characters beyond ASCII are sound UTF-8, and how many sequences are not.
///
/// Other encodings form sound sequences by chance. So those do not count that stand alone beside a faulty
/// one, or that are a capital from Ö to ß before a sign, or a letter before a spaced closing guillemet.
fn utf8_evidence(bytes: &[u8]) -> (usize, usize) {
    let (mut sound, mut stray) = (0, 0);
    for run in bytes.split(u8::is_ascii).filter(|run| !run.is_empty()) {
        let letters = run.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        let letters = letters
            .filter(|&letter| {
                !matches!(u32::from(letter), 0x580..=0x7FF) && u32::from(letter) & 0xFFF != 0x83B
            })
            .count();
        let faults = run.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
        sound += if letters > 2 * faults { letters } else { 0 };
        stray += faults;
    }
    (sound, stray)
}

/// Reading such a file in another encoding would garble all its other accents.
fn stray_byte(bytes: &[u8], origin: &Origin) -> Diagnostic {
    let at = Encoding::utf8_valid_up_to(bytes);
    line_of(origin, &bytes[..at]).error(
        format!("the file is UTF-8, but the byte 0x{:02X} on this line is in another encoding", bytes[at]),
        "retype that character, and save the file as UTF-8",
    )
}

/// Kana and the common kanji begin with a byte that Windows-1252 uses only for punctuation.
fn looks_japanese(bytes: &[u8]) -> bool {
    (0..bytes.len().saturating_sub(1)).any(|at| {
        let after_letter = at > 0 && bytes[at - 1].is_ascii_alphabetic();
        let (lead, trail) = (bytes[at], bytes[at + 1]);
        let quote_or_dash = matches!(lead, 0x85 | 0x91..=0x97) && trail < 0x80;
        let closes_word = bytes.get(at + 2).is_none_or(|next| !next.is_ascii_alphabetic());
        matches!(lead, 0x81..=0x9F) && trail >= 0x40 && (!quote_or_dash || (!after_letter && closes_word))
    })
}

/// Any run of CRs before an LF ends one line; every other CR ends a line of its own.
fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let ended = line.strip_suffix('\n').map(|line| line.trim_end_matches('\r'));
        for (index, part) in ended.unwrap_or(line).split('\r').enumerate() {
            if index > 0 {
                plain.push('\n');
            }
            plain.push_str(part);
        }
        if ended.is_some() {
            plain.push('\n');
        }
    }
    plain
}
