use super::*;

const CLEAN: &str = "angle,n1,n2\n22.5,3,0\n-45,1,7\n90.25,0,2\n180,12,5\n";
const ROWS: [[f64; 3]; 4] = [[22.5, 3.0, 0.0], [-45.0, 1.0, 7.0], [90.25, 0.0, 2.0], [180.0, 12.0, 5.0]];

fn read(text: &str) -> Result<Table> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trials.csv");
    std::fs::write(&path, text).unwrap();
    Table::read(&path, &Task::default())
}

fn rows(text: &str) -> Result<Vec<Vec<f64>>> {
    let table = read(text)?;
    table.complete_rows(&[table.find("angle")?, table.find("n1")?, table.find("n2")?])
}

fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    CLEAN.lines().enumerate().map(|(i, line)| change(i, line) + "\n").collect()
}

fn or_header(i: usize, header: &str, cell: impl ToString) -> String {
    if i == 0 { header.to_owned() } else { cell.to_string() }
}

#[test]
fn every_dialect_gives_the_clean_rows() {
    let semicolons = CLEAN.replace(',', ";");
    let dialects = [
        CLEAN.to_owned(),
        CLEAN.to_uppercase(),
        CLEAN.trim_end().replace('\n', "\r"),
        CLEAN.replace('\n', ",\r\n\r\n,,\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ", "),
        CLEAN.replace('-', "\u{2212}"),
        semicolons.replace('.', ","),
        format!("sep=;\n{semicolons}"),
        format!("Monkey A, day 2\n\n{semicolons}"),
        format!("Reaching, left arm, M1\n{CLEAN}"),
        format!("Reaching,,\nbin,0.05,\n,,\n{CLEAN}"),
        format!("# exported today\n# {CLEAN}# the end\n"),
        format!("# {}", CLEAN.replace(',', " ")),
        format!("Task,Neurons,\n{CLEAN}Total,16,14\n"),
        CLEAN.replacen('\n', "\ndeg,Hz,[1/s]\n", 1),
        each_line(|_, line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ","))),
        each_line(|i, line| format!("{},{line}", or_header(i, "", i))),
        each_line(|i, line| format!("{}{line}", or_header(i, "", format!("\"{i}\",")))),
        each_line(|i, line| format!("{line},{}", or_header(i, "remarks", "\"fine; 2 of 3,\nor so\""))),
        each_line(|i, line| format!("{line}{}", or_header(i, ",remarks", ""))),
    ];
    for text in dialects {
        assert_eq!(rows(&text), Ok(ROWS.map(Vec::from).to_vec()), "{text}");
        assert_eq!(read(&text).unwrap().rows(), 4, "{text}");
    }
}

#[test]
fn headers_may_be_numbers_or_absent() {
    let names = |text: &str| -> (Vec<String>, usize) {
        let table = read(text).unwrap();
        (table.columns.iter().map(|column| column.name.clone()).collect(), table.rows())
    };
    let with_header = |header| names(&CLEAN.replace("angle,n1,n2", header));
    assert_eq!(with_header("angle,0,1"), (vec!["angle".into(), "0".into(), "1".into()], 4));
    assert_eq!(with_header("0,1,2"), (vec!["0".into(), "1".into(), "2".into()], 4));
    assert_eq!(with_header(""), ((1..=3).map(|n| format!("column {n}")).collect(), 4));
}

#[test]
fn a_row_with_a_missing_value_is_dropped() {
    for missing in ["", "NA", "nan", "#N/A", " "] {
        for (number, kept) in [(",3,", &ROWS[1..]), (",12,", &ROWS[..3])] {
            let text = CLEAN.replace(number, &format!(",{missing},"));
            assert_eq!(rows(&text).unwrap(), kept);
            assert_eq!(read(&text).unwrap().rows(), 4);
        }
    }
}

#[test]
fn thousands_separators_are_read_where_they_are_plain() {
    for spelled in ["1,234.5", "1.234,5", "1 234,5", "1\u{a0}234.5", "1'234.5", "1,2345e3"] {
        assert_eq!(rows(&CLEAN.replace(',', ";").replace("180", spelled)).unwrap()[3][0], 1234.5);
    }
    let commas = CLEAN.replace(',', ";").replace('.', ",");
    assert_eq!(rows(&commas.replace("180", "1,234")).unwrap()[3][0], 1.234);
    assert_eq!(rows(&CLEAN.replace("180", "1.234")).unwrap()[3][0], 1.234);
}

#[test]
fn faults_are_named_with_their_line_and_column() {
    let commas = CLEAN.replace(',', ";").replace('.', ",");
    let remarks = each_line(|i, line| format!("{line},{}", ["remarks", "fine", "\"late", "fine", "fine"][i]));
    let faults = [
        (CLEAN.replace(",3,", ",three,"), "trials.csv: line 2, column \"n1\": \"three\" is not a number"),
        (CLEAN.replace("\n180,12", "\r\r180,inf"), "line 6, column \"n1\": \"inf\""),
        (CLEAN.replace("12", "\"1,200\""), "line 5, column \"n1\": \"1,200\" may mean 1.200 or 1200"),
        (commas.replace("12", "1.200"), "\"1.200\" may mean 1.200 or 1200"),
        (CLEAN.replace('.', ","), "line 2 has 4 cells, but the header names 3"),
        (CLEAN.replace(",5\n", ""), "line 5 ends after 2 of 3 cells"),
        (CLEAN.replace("n2", "n3"), "unknown column \"n2\""),
        (CLEAN.replace("n2", "n1"), "more than one column is named \"n1\""),
        (remarks, "line 3 opens a quotation mark"),
        ("angle,n1,n2\n".into(), "no rows of numbers"),
        (String::new(), "the file is empty"),
        ("1,".repeat(30_000), "limit of 20000 columns"),
    ];
    for (text, expected) in faults {
        let message = rows(&text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
