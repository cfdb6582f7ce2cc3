use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use honegumi_text::{Diagnostic, Origin, decode, read_text, read_text_within};

fn decoded(bytes: impl Into<Vec<u8>>) -> Result<String, Diagnostic> {
    decode(bytes.into(), &Origin::file("a.txt"))
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "title = \"五階建ての骨組\"\nnodes = \"nodes.csv\"\n";
    for mark in ["", "\u{FEFF}"] {
        let marked = format!("{mark}{text}");
        assert_eq!(decoded(marked.clone()).unwrap(), text);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decoded(marked.encode_utf16().flat_map(order).collect::<Vec<_>>()).unwrap(), text);
        }
    }
    for text in [text, "1,柱", "梁1", "G1大梁", "ﾊﾘﾊｼﾗ 柱"] {
        assert_eq!(decoded(SHIFT_JIS.encode(text).0).unwrap(), text);
    }
    for text in ["acc (m/s²)", "Bâtiment élevé", "Größe", "the tower’s “north” side – 20 €"] {
        assert_eq!(decoded(WINDOWS_1252.encode(text).0).unwrap(), text);
    }
}

#[test]
fn line_ends_and_padding_keep_line_numbers() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        assert_eq!(decoded(format!("a{end}{end}b{end}\x1A\x1A")).unwrap(), "a\n\nb\n");
    }
}

#[test]
fn what_is_not_text_is_named() {
    assert!(decoded(*b"PK\x03\x04").unwrap_err().cause.contains("spreadsheet"));
    assert!(decoded(*b"\xFF\xFEa\0b").unwrap_err().cause.contains("cut short"));
    assert_eq!(decoded("first\nsecond\0").unwrap_err().origin.line, Some(2));
    assert!(decoded(WINDOWS_1251.encode("здание").0).unwrap_err().cause.contains("encoding"));
}

#[test]
fn only_ordinary_files_within_the_limit_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.txt");
    assert!(read_text(&path).unwrap_err().cause.contains("no such file"));
    assert!(read_text(folder.path()).unwrap_err().cause.contains("folder"));
    std::fs::write(&path, "12345").unwrap();
    assert_eq!(read_text_within(&path, 5).unwrap(), "12345");
    assert!(read_text_within(&path, 4).unwrap_err().cause.contains("limit"));
}
