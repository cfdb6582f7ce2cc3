//! Every command treats odd paths alike.

use crate::study::site;

/// Each command with `@` for the folder of its output, and a file that it writes there.
const WRITERS: [(&str, &str); 10] = [
    ("run model.toml -o @/out.h5", "out.h5"),
    ("batch study.toml -o @", "summary.csv"),
    ("check model.toml --matrices @", "mass.mtx"),
    ("report done.h5 -o @/out.html", "out.html"),
    ("export done.h5 -o @/out.csv", "out.csv"),
    ("example arch -o @", "arch.toml"),
    ("generate building --record shake.txt --units g --dt 0.01 -o @/out.toml", "out.toml"),
    ("record shake.txt --units g --dt 0.01 -o @/out.svg", "out.svg"),
    ("motion --japan 1 --duration 4 -o @/out.AT2", "out.AT2"),
    ("hysteresis law='bilinear',stiffness=1,yield=1 --cycles 2 -o @/out.csv", "out.csv"),
];

#[test]
fn a_missing_folder_is_made_and_a_file_in_its_place_is_bad_usage() {
    let site = site(20);
    site.honegumi("run model.toml -o done.h5").expect(0, &[]);
    site.write("file", "precious");
    for (number, (command, written)) in WRITERS.into_iter().enumerate() {
        let folder = format!("new{number}/deeper");
        site.honegumi(&command.replace('@', &folder)).expect(0, &[]);
        assert!(site.path(&folder).join(written).is_file(), "{command}");
        for blocked in ["file", "file/", "file/below"] {
            site.honegumi(&command.replace('@', blocked))
                .expect(2, &["file: the output needs a folder", "remedy"]);
        }
    }
    assert_eq!(site.read("file"), "precious");
    site.honegumi("check new6/deeper/out.toml").expect(0, &["no faults"]);
    site.honegumi("generate building --storeys 0 -o refused/out.toml").expect(2, &["storeys"]);
    assert!(!site.path("refused").exists());
}

#[test]
fn what_is_no_result_is_named_in_plain_words() {
    let site = site(20);
    site.honegumi("batch study.toml -o out").expect(0, &[]);
    for study in ["out", "out/study.json"] {
        site.honegumi(&format!("info {study}")).expect(0, &["0 failed, 0 missing", "summary.csv"]);
    }
    let whole = std::fs::read(site.path("out/before.h5")).unwrap();
    std::fs::write(site.path("cut.h5"), &whole[..whole.len() / 2]).unwrap();
    site.write("empty.h5", "");
    for (command, cause) in [
        ("info out --datasets", "`runs` folder"),
        ("info records", "no collected study"),
        ("report records", "no collected study"),
        ("export records -o x.csv", "a folder, not a result"),
        ("export out -o x.csv", "folder of a study"),
        ("info model.toml", "not a result"),
        ("report empty.h5", "not a result"),
        ("report cut.h5", "cut short"),
    ] {
        let message = site.honegumi(command).expect(2, &[cause, "remedy"]);
        assert!(!message.contains("H5F"), "{message}");
    }
}
