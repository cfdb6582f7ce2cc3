use honegumi_text::{Diagnostic, Origin, Table, csv_cell, decode, nearest, parse_number};

fn numbers(text: &str) -> Result<Vec<[f64; 2]>, Diagnostic> {
    let table = Table::parse(text, &Origin::file("a.csv"), &["id", "x"])?;
    let [id, x] = ["id", "x"].map(|name| table.column(name).unwrap_or(9));
    table.rows.iter().map(|row| Ok([table.number(row, id)?, table.number(row, x)?])).collect()
}

#[test]
fn tables_as_saved_read_alike() {
    for text in [
        "id,x\n1,0.5\n2,1.250\n",
        "ID;X\n1;0,5\n2;1,250",
        "sep=;\nid;x\n1;0.5\n2;1.250\n",
        "Nodes by id and x\n\nx\tId\n0,5\t1\n\t\n1,25\t2\n",
        "Tower, 2 bays,,\n,\"id\",\"x\",\n,1,\"0,5\",\n,,,\n,2,\"1,25\",\n",
        "#  id   x\n   1  5.0D-1\n# a remark\n   2  1.25d0\n",
    ] {
        assert_eq!(numbers(text).unwrap(), [[1.0, 0.5], [2.0, 1.25]], "{text}");
    }
}

#[test]
fn faults_are_located() {
    for (text, line, cause) in [
        ("id,x\n\n1,NaN\n", Some(3), "not a finite number"),
        ("id,x\n1,0,5\n", Some(2), "no name"),
        ("id,x\n1,\"1,250\"\n", Some(2), "ambiguous"),
        ("id;x\n1;0,5\n2;1.250\n", Some(3), "ambiguous"),
        ("id,x\n1\n", Some(2), "missing"),
        ("id x\n1\n", Some(2), "1 cells for 2"),
        ("id,x,X\n", Some(1), "two columns"),
        ("id,x\n#N/A,1\n", Some(2), "not a finite number"),
        ("1,2\nid,x\n3,4\n", None, "no header"),
    ] {
        let error = numbers(text).unwrap_err();
        assert!(error.origin.line == line && error.cause.contains(cause), "{text}: {error}");
    }
}

#[test]
fn numbers_are_finite() {
    assert_eq!([" -.5D+2", "−50", "－５０"].map(parse_number), [Some(-50.0); 3]);
    assert_eq!(["nan", "inf", "1e999", "", "1 2", "0x10"].map(parse_number), [None; 6]);
}

#[test]
fn near_names_are_suggested() {
    let known = ["nodes", "members", "Iy", "duration"];
    let found = ["node", "memebrs", "iy", "durations", "colour"].map(|name| nearest(name, known));
    assert_eq!(found, [Some("nodes"), Some("members"), Some("Iy"), Some("duration"), None]);
}

#[test]
fn text_stays_text_in_a_spreadsheet() {
    assert_eq!(
        ["kobe", "=1+1", " @x", "a,\"b\""].map(csv_cell),
        ["kobe", "'=1+1", "' @x", "\"a,\"\"b\"\"\""]
    );
}

#[test]
fn mutated_tables_never_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let alphabet = b"\",;\t \r\n#.-0e\x1A\0\x82\xA0\xE3\xFF\xFE";
    for _ in 0..20_000 {
        let mut bytes = "sep=,\n節点\n\"id\",x\n1,\"0,5\"\n2,\"\"\"\"\n".as_bytes().to_vec();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..bytes.len());
            bytes.splice(at..at + random.usize(0..2), random.choice(*alphabet).filter(|_| random.bool()));
        }
        let read = decode(bytes, &Origin::file("a.csv")).and_then(|text| numbers(&text));
        assert!(read.iter().flatten().flatten().all(|value| value.is_finite()));
    }
}
