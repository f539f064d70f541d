use std::fs;
use std::path::{Path, PathBuf};

use rand::RngExt;

use super::grade::Gradebook;
use super::*;
use crate::scene::lesson::{self, Answer, Lesson};
use crate::{Sheet, Task, Value, random};

pub const FIRST_LESSON: &str = "One tuned neuron";
pub const RIGHT_OPTION: &str = "Both that one and a weaker input at 0°";

/// A file that the first release wrote.
pub fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/released").join(name)
}

fn attempt(text: &str, is_right: bool) -> Attempt {
    Attempt { text: text.to_owned(), is_right }
}

/// The work of a `student` who has opened the first two steps of the first lesson, and given these `answers` in the second.
pub fn hand_in_of(student: &str, answers: &[&str]) -> HandIn {
    let mut work = Work::default().fitted_to(&lesson::course()[0]);
    work.page = 1;
    work.steps[..2].iter_mut().for_each(|step| step.was_opened = true);
    answers.iter().for_each(|text| work.steps[1].answer(attempt(text, *text == RIGHT_OPTION)));
    let lessons = [(FIRST_LESSON.to_owned(), work)].into();
    let portfolio = Portfolio { student: student.to_owned(), lessons, ..Portfolio::default() };
    HandIn { date: "2027-01-02 10:15 +01:00".to_owned(), portfolio }
}

fn step_of(portfolio: &mut Portfolio, index: usize) -> &mut StepWork {
    &mut portfolio.lessons.get_mut(FIRST_LESSON).unwrap().steps[index]
}

/// Work on the whole course, in which each step has had something else done to it.
fn random_work(seed: u64) -> Portfolio {
    let mut random = random::stream(seed, "work");
    let mut portfolio = Portfolio { student: "Zoë <O'Neil> & \"co\"".to_owned(), ..Portfolio::default() };
    for lesson in lesson::course() {
        let mut work = Work::default().fitted_to(lesson);
        work.page = random.random_range(0..lesson.steps.len());
        for (step, known) in work.steps.iter_mut().zip(&lesson.steps).take(work.page + 1) {
            step.was_opened = true;
            for _ in 0..random.random_range(0..3) {
                let Some(question) = &known.script.question else { continue };
                let text = match &question.answer {
                    Answer::Choice { options, .. } => options[random.random_range(0..options.len())].clone(),
                    Answer::Number { value, .. } => {
                        (value * f64::from(random.random_range(1..3))).to_string()
                    }
                };
                step.answer(attempt(&text, question.answer.judge(&text).unwrap()));
                step.was_told = random.random_bool(0.2);
            }
            if step.goal.is_some() {
                (step.is_met, step.was_shown, step.hints_taken) =
                    (random.random(), random.random(), random.random_range(0..3));
            }
            step.note = format!("</dd><script>x_{{{seed}}}</script>\n\n  =1+1 &amp; <span class=\"right\">");
            let picture = Picture {
                png_in_base64: format!("AAA{}=", random.random::<u8>()),
                command: "a --b '<c>'".to_owned(),
            };
            step.picture_id = random.random_bool(0.3).then(|| portfolio.add_picture(picture));
        }
        portfolio.lessons.insert(lesson.cover.title.clone(), work);
    }
    portfolio
}

#[test]
fn any_work_comes_back_whole_from_its_hand_in() {
    for seed in 0..5 {
        let portfolio = random_work(seed);
        let html =
            HandIn { date: "2027-01-02 10:15 +01:00".to_owned(), portfolio: portfolio.clone() }.to_html();
        assert!(!html.contains("<script"));
        let HandIn { date, portfolio: mut read } = HandIn::parse(&html).unwrap();
        assert_eq!(date, "2027-01-02 10:15 +01:00");
        assert_eq!(portfolio.joined_with(&read).tally(), portfolio.tally());
        for lesson in lesson::course() {
            let work = read.lessons.get_mut(&lesson.cover.title).unwrap();
            *work = work.fitted_to(lesson);
            assert_eq!(work, &portfolio.lessons[&lesson.cover.title]);
        }
        assert_eq!(read, portfolio);
    }
}

#[test]
fn a_hand_in_of_the_first_release_opens_whole() {
    let HandIn { date, mut portfolio } = HandIn::open(&released("hand-in.html")).unwrap();
    assert_eq!((date.as_str(), portfolio.student.as_str()), ("", "Student <A>"));
    let work = &portfolio.lessons[FIRST_LESSON];
    assert!(work.fits(&lesson::course()[0]));
    assert_eq!(work.steps.iter().map(|step| step.was_opened).collect::<Vec<_>>(), [true, true, true, false]);
    let first = step_of(&mut portfolio, 0).clone();
    assert!(first.is_met && first.note == "<b>β</b> & x_{1}\n=second line");
    assert!(portfolio.pictures[&first.picture_id.unwrap()].command.starts_with("popscope render population"));
    let second = step_of(&mut portfolio, 1);
    assert_eq!(second.first_answer, Some(attempt("None", false)));
    assert_eq!(second.last_answer, Some(attempt(RIGHT_OPTION, true)));
    assert!(step_of(&mut portfolio, 2).was_told);
}

#[test]
fn a_hand_in_that_is_cut_or_altered_is_refused_or_read_as_text() {
    let html = fs::read_to_string(released("hand-in.html")).unwrap();
    for end in (0..html.find("</footer>").unwrap()).filter(|end| html.is_char_boundary(*end)) {
        assert!(HandIn::parse(&html[..end]).is_err(), "{end}");
    }
    let mut random = random::stream(1, "damage");
    for _ in 0..300 {
        let mut bytes = html.clone().into_bytes();
        for _ in 0..5 {
            bytes[random.random_range(900..html.len())] = b"<>/\"&\x1b 9"[random.random_range(0..8)];
        }
        let Ok(read) = HandIn::parse(&String::from_utf8_lossy(&bytes)) else { continue };
        assert!(!format!("{read:?}").contains("\\u{1b}"));
        assert_eq!(
            HandIn::parse(&read.to_html()).unwrap().portfolio.tally().done,
            read.portfolio.tally().done
        );
    }
    let scripted = html
        .replace("<section>", "<script>\"<h2>Fake</h2>\"</script><section>")
        .replace("data:image/png", "https://a/");
    let read = HandIn::parse(&scripted).unwrap().portfolio;
    assert!(read.lessons.len() == 1 && read.pictures.is_empty());
}

#[test]
fn only_steps_that_were_opened_count() {
    let step = "[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'frames'\n";
    let lesson =
        Lesson::parse(&format!("format = 2\ntitle = 't'\n{}", step.repeat(3)), Path::new("")).unwrap();
    let mut work = Work::default().fitted_to(&lesson);
    assert!(!work.is_begun());
    work.steps[0].was_opened = true;
    assert_eq!((work.tally().done, work.fitted_to(&lesson).tally().done), (1, 1));
    let html = hand_in_of("A", &[RIGHT_OPTION]).to_html();
    assert!(html.contains(
        "1 of 4 steps done. Among the 2 that were opened: 1 of 1 first answers right. 0 of 1 goals"
    ));
}

#[test]
fn a_file_is_named_after_its_student_and_its_day() {
    let stem = |name: &str| HandIn::file_stem(name, "2027-01-02 10:15 +01:00");
    assert_eq!(stem(" Zoë  O'Neil/../x: "), "Zoë-O-Neil-x-2027-01-02-popscope");
    assert!(stem(&"語".repeat(200)).len() < 240);
}

#[test]
fn a_merge_keeps_what_either_side_has_done_and_an_unchanged_side_undoes_nothing() {
    let mut base = hand_in_of("A", &["None"]).portfolio;
    step_of(&mut base, 0).note = "to be deleted".to_owned();
    let (mut ours, mut theirs) = (base.clone(), base.clone());
    step_of(&mut theirs, 0).note.clear();
    step_of(&mut theirs, 0).is_met = true;
    step_of(&mut theirs, 1).answer(attempt(RIGHT_OPTION, true));
    assert_eq!(Portfolio::merged(&base, &base, &theirs), theirs);
    assert_eq!(Portfolio::merged(&base, &theirs, &base), theirs);

    step_of(&mut ours, 1).answer(attempt("Another", false));
    step_of(&mut ours, 1).note = "mine".to_owned();
    step_of(&mut theirs, 1).note = "theirs".to_owned();
    let mut merged = Portfolio::merged(&base, &ours, &theirs);
    assert!(step_of(&mut merged, 0).is_met && step_of(&mut merged, 1).has_answered_rightly());
    assert_eq!(step_of(&mut merged, 1).note, "theirs\n\nmine");

    let someone_else = Portfolio { owner: 1, ..Portfolio::default() };
    assert_eq!(Portfolio::merged(&base, &ours, &someone_else), someone_else);
    assert_eq!(Portfolio::merged(&base, &someone_else, &theirs), someone_else);
}

#[test]
fn work_follows_its_step_when_the_lesson_is_edited() {
    let mut lesson = lesson::course()[0].clone();
    let mut work = Work::default().fitted_to(&lesson);
    work.steps.iter_mut().zip(["a", "b"]).for_each(|(step, note)| step.note = note.to_owned());
    lesson.steps.remove(0);
    let edited = work.fitted_to(&lesson);
    assert_eq!([&edited.steps[0].note, &edited.retired[0].note], ["b", "a"]);
    assert_eq!(edited.fitted_to(&lesson::course()[0]), work);
}

fn column(sheet: &Sheet, name: &str) -> Vec<Value> {
    let index = sheet.columns.iter().position(|column| column == name).unwrap();
    sheet.rows.iter().map(|row| row[index].clone()).collect()
}

#[test]
fn a_class_becomes_a_row_for_each_student_and_step_and_a_count_of_each_first_answer() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    write("a/1.html", hand_in_of("=Ann", &["None"]).to_html());
    write(
        "a/2.html",
        HandIn { date: "2027-01-09".to_owned(), ..hand_in_of("=ann", &["None", RIGHT_OPTION]) }.to_html(),
    );
    write("b/deep/1.HTML", hand_in_of("Bo", &[RIGHT_OPTION]).to_html());
    write("other-bo.html", hand_in_of("Bo", &["None"]).to_html());
    write("forged.html", hand_in_of("Cy", &["None"]).to_html().replace(">wrong<", ">right<"));
    write("old.html", fs::read_to_string(released("hand-in.html")).unwrap());
    write("index.html", "<h1>Class list</h1>".to_owned());
    write("notes.txt", String::new());
    let book = Gradebook::read(&[folder.path().to_owned()], &Task::default()).unwrap();

    let names: Vec<&str> = book.students.iter().map(|student| student.name.as_str()).collect();
    assert_eq!(names, ["=Ann", "Bo", "Bo", "Cy", "Student <A>"]);
    assert!(matches!(&book.unread[..], [cause] if cause.contains("index.html: this page is no hand-in")));
    for words in ["taken together", "kept apart", "otherwise than the course", "notes.txt is passed over"] {
        assert_eq!(book.warnings.iter().filter(|warning| warning.contains(words)).count(), 1, "{words}");
    }
    let steps = book.steps();
    assert_eq!(steps.rows.len(), 5 * 4);
    let second_steps = |name: &str| column(&steps, name).into_iter().skip(1).step_by(4).collect::<Vec<_>>();
    assert_eq!(second_steps("first_right"), [0, 1, 0, 0, 0].map(Value::from));
    assert_eq!(second_steps("last_right"), [1, 1, 0, 0, 1].map(Value::from));
    assert!(String::from_utf8(steps.to_csv()).unwrap().contains("\n'=Ann,2027-01-09,"));
    let summary = book.summary();
    assert_eq!(column(&summary, "first_answer"), ["None", RIGHT_OPTION, "45"].map(Value::from));
    assert_eq!(column(&summary, "students"), [4, 1, 1].map(Value::from));
}

#[test]
fn steps_that_read_alike_are_polled_apart_and_a_corrected_key_judges_their_answers_again() {
    let quiz = |rights: [usize; 2]| {
        let step = |right| {
            format!(
                "[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'frames'\nquestion = {{ text = 'q', options = ['a', 'b'], answer = {right}, why = 'w' }}\n"
            )
        };
        Lesson::parse(&format!("format = 2\ntitle = 't'\n{}", rights.map(step).concat()), Path::new(""))
            .unwrap()
    };
    let mut work = Work::default().fitted_to(&quiz([1, 1]));
    for step in &mut work.steps {
        step.was_opened = true;
        step.answer(attempt("a", true));
    }
    let stored = work.clone();
    work.judge_by(&quiz([1, 2]));
    assert_eq!((work.tally().right_at_first, work.tally().done), (1, 1));
    assert_eq!(Work::merged(&stored, &work, &stored), work);

    let folder = tempfile::tempdir().unwrap();
    let portfolio = Portfolio { lessons: [("t".to_owned(), work)].into(), ..Portfolio::default() };
    fs::write(folder.path().join("a.html"), HandIn { date: "1".to_owned(), portfolio }.to_html()).unwrap();
    let summary = Gradebook::read(&[folder.path().to_owned()], &Task::default()).unwrap().summary();
    assert_eq!(
        [column(&summary, "step"), column(&summary, "right")],
        [[1, 2], [1, 0]].map(|row| row.map(Value::from))
    );
}
