//! TOML and JSON, against the usual parsers.

use std::path::Path;

use honegumi_input::parse_document;
use serde_json::Value;

use crate::{FRAME, mutated, parse};

const AWKWARD: &str = r#"format = 1
a.b."c d" = 'C:\x'
a.e = """two
lines \u00e9"""
f = [0x1F, 1_000, -2.5e+3, +7, true, [], {}, { g.h = 1, g.i = 2 }, # note
]
[j.k]
[j]
l = 1
[[m]]
[m.n]
o = 1
[[m]]
[[m.n]]
"#;

fn ours(text: &str) -> Option<Value> {
    parse_document(text, Path::new("any"), u32::MAX).ok()
}

#[test]
fn toml_agrees_with_the_toml_crate() {
    let mut random = fastrand::Rng::with_seed(1);
    assert!(ours(AWKWARD).is_some());
    for text in (0..20_000).map(|_| mutated(AWKWARD, &mut random)) {
        let theirs = toml::from_str::<Value>(&text).ok();
        // Ours also needs `format`, and refuses what is not finite.
        let readable = |value: &Value| value["format"] == 1 && !value.to_string().contains("null");
        assert_eq!(ours(&text).filter(readable), theirs.filter(readable), "{text}");
    }
}

#[test]
fn json_agrees_with_serde_json() {
    let (json, mut random) = (format!("{:#}", ours(AWKWARD).unwrap()), fastrand::Rng::with_seed(2));
    for text in (0..20_000).map(|_| mutated(&json, &mut random)) {
        if let (Some(ours), Ok(theirs)) = (ours(&text), serde_json::from_str::<Value>(&text)) {
            // They differ only on integers beyond i64 and on the sign of an integer zero.
            assert!(ours == theirs || text.contains("922337") || text.contains("-0"), "{text}");
        }
    }
    assert_eq!(ours(&json), ours(AWKWARD));
}

#[test]
fn json_faults_have_lines() {
    let json = format!("{:#}", ours(FRAME).unwrap()).replace("\"rigid_j\"", "\"rigid\"");
    let line = json.lines().position(|line| line.contains("\"rigid\"")).unwrap() as u32 + 1;
    assert_eq!(parse(&json).unwrap_err().origin.line, Some(line));
}

#[test]
fn deep_nesting_is_refused() {
    let deep = |start: &str, part: &str| format!("{start}{}", part.repeat(100_000));
    for text in
        [deep("a = ", "["), deep("a = ", "{b="), deep("", "a."), deep("[", "a."), deep("{\"a\":", "[")]
    {
        assert!(parse(&text).unwrap_err().cause.contains("nested"));
    }
}

#[test]
fn damaged_models_never_panic() {
    let mut random = fastrand::Rng::with_seed(3);
    for text in [FRAME.to_string(), parse(FRAME).unwrap().resolved] {
        for _ in 0..5000 {
            match parse(&mutated(&text, &mut random)) {
                Ok(input) => crate::assert_resolves(&input),
                Err(fault) => assert!(fault.origin.line.is_some(), "{fault}"),
            }
        }
    }
}
