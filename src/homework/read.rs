//! Reading a hand-in. Anyone may have written the file, so only text and PNG pictures are taken from it.

use std::path::Path;

use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::hand_in::{AFTER_NAME, AFTER_RETIRED_STEP, BEFORE_HINTS, HandIn, NAMELESS_TITLE, term};
use super::work::{Attempt, Picture, Portfolio, StepWork, Work};
use crate::platform::files;
use crate::{Error, Result, data};

/// The greatest size of a hand-in, in bytes. The whole course with a figure on every step takes about a tenth of it.
const MOST_BYTES: u64 = 64 << 20;

/// The most lessons and steps in one hand-in.
const MOST_HEADINGS: usize = 5000;

/// The elements whose text is read.
const ELEMENTS: [&str; 8] = ["h1", "time", "h2", "h3", "dt", "dd", "code", "footer"];

/// One of the [`ELEMENTS`], or a picture.
#[derive(Default)]
struct Element {
    name: &'static str,
    /// The text, with subscripts and superscripts as markup. Of a picture, it is the PNG file in Base64.
    text: String,
    /// The text of the badge in the element, such as `right`, which is no part of its own.
    badge: String,
}

fn elements_in(html: &str) -> Vec<Element> {
    let mut emitter = DefaultEmitter::default();
    // So that what stands in a script or a style is not taken for tags.
    emitter.naively_switch_states(true);
    let mut elements = Vec::new();
    let mut open: Option<Element> = None;
    let mut is_in_badge = false;
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        match (token, &mut open) {
            (Token::StartTag(tag), _) => {
                let attribute =
                    |name: &str| tag.attributes.get(name.as_bytes()).map_or(&[][..], |value| value);
                match (tag.name.as_slice(), &mut open) {
                    (b"img", _) => elements.extend(picture_at(attribute("src"))),
                    (b"sub", Some(element)) => element.text += "_{",
                    (b"sup", Some(element)) => element.text += "^{",
                    (b"br", Some(element)) => element.text += "\n",
                    (b"span", _) => {
                        is_in_badge = matches!(attribute("class"), b"right" | b"wrong" | b"shown")
                    }
                    (name, _) => {
                        if let Some(name) = ELEMENTS.into_iter().find(|known| known.as_bytes() == name) {
                            // HTML lets the end tags of a list be left out.
                            elements.extend(open.replace(Element { name, ..Element::default() }));
                        }
                    }
                }
            }
            (Token::EndTag(tag), Some(element)) => match tag.name.as_slice() {
                b"sub" | b"sup" => element.text += "}",
                b"span" => is_in_badge = false,
                name if name == element.name.as_bytes() || name == b"dl" => elements.extend(open.take()),
                _ => {}
            },
            (Token::String(text), Some(element)) => {
                let target = if is_in_badge { &mut element.badge } else { &mut element.text };
                // A control character could steer the teacher's terminal.
                let harmless = |sign: char| if sign.is_control() && sign != '\n' { ' ' } else { sign };
                target.extend(String::from_utf8_lossy(&text).chars().map(harmless));
            }
            _ => {}
        }
    }
    elements
}

fn picture_at(address: &[u8]) -> Option<Element> {
    let base64 = str::from_utf8(address).ok()?.strip_prefix("data:image/png;base64,")?;
    let is_base64 = base64.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
    is_base64.then(|| Element { name: "img", text: base64.to_owned(), ..Element::default() })
}

impl Element {
    /// The text as one line.
    fn line(&self) -> String {
        self.text.trim().replace('\n', " ")
    }

    fn attempt(&self) -> Option<Attempt> {
        (!self.badge.is_empty())
            .then(|| Attempt { text: self.line(), is_right: self.badge.trim() == "right" })
    }
}

/// The work on a step, from the `elements` that follow its heading. Its picture goes into the `portfolio`.
fn step_in(title: String, elements: &[Element], portfolio: &mut Portfolio) -> StepWork {
    let mut step = StepWork { title, was_opened: true, ..StepWork::default() };
    for pair in elements.windows(2) {
        let value = &pair[1];
        match (pair[0].name, pair[0].text.trim(), value.name) {
            ("dt", term::OPENED, "dd") => step.was_opened = false,
            ("dt", term::QUESTION, "dd") => step.question = Some(value.line()),
            ("dt", term::FIRST_ANSWER | term::LAST_ANSWER, "dd") => {
                value.attempt().into_iter().for_each(|attempt| step.answer(attempt));
            }
            ("dt", term::HELP, "dd") => step.was_told = true,
            ("dt", term::GOAL, "dd") => step.goal = Some(value.line()),
            ("dt", term::RESULT, "dd") => {
                let result = value.badge.trim();
                (step.was_shown, step.is_met) =
                    (result.starts_with("shown"), matches!(result, "met" | "shown"));
                let hints = value
                    .text
                    .split_once(BEFORE_HINTS)
                    .and_then(|(_, count)| count.trim().parse::<u16>().ok());
                step.hints_taken = hints.unwrap_or_default().into();
            }
            ("dt", term::NOTE, "dd") => step.note.clone_from(&value.text),
            ("img", png, "code") => {
                let picture = Picture { png_in_base64: png.to_owned(), command: value.line() };
                step.picture_id = Some(portfolio.add_picture(picture));
            }
            _ => {}
        }
    }
    step
}

/// The parts of `elements` that each begin with a heading of this `name`.
fn sections<'a>(elements: &'a [Element], name: &'a str) -> impl Iterator<Item = &'a [Element]> {
    elements.chunk_by(move |_, next| next.name != name).filter(move |section| section[0].name == name)
}

fn work_in(elements: &[Element], portfolio: &mut Portfolio) -> Work {
    let mut work = Work::default();
    for section in sections(elements, "h3") {
        let heading = section[0].line();
        let (list, title) = match heading.strip_suffix(AFTER_RETIRED_STEP) {
            Some(title) => (&mut work.retired, title),
            None => (&mut work.steps, heading.split_once(". ").map_or(heading.as_str(), |(_, title)| title)),
        };
        list.push(step_in(title.to_owned(), section, portfolio));
    }
    work
}

impl HandIn {
    /// Reads a hand-in of this release or of an earlier one. An error names the file.
    pub fn open(path: &Path) -> Result<Self> {
        Self::parse(&data::read_text(path, MOST_BYTES)?).map_err(|error| error.at(files::shown(path)))
    }

    pub fn parse(html: &str) -> Result<Self> {
        let elements = elements_in(html);
        let line_of = |name: &str| elements.iter().find(|element| element.name == name).map(Element::line);
        let title = line_of("h1").unwrap_or_default();
        let student = title.strip_suffix(AFTER_NAME).or((title == NAMELESS_TITLE).then_some(""));
        let student = student.ok_or_else(|| Error::input("this page is no hand-in of popscope"))?;
        if line_of("footer").is_none() {
            return Err(Error::input("this hand-in is cut short"));
        }
        if elements.iter().filter(|element| ["h2", "h3"].contains(&element.name)).count() > MOST_HEADINGS {
            return Err(Error::input(format!(
                "this hand-in has more than {MOST_HEADINGS} lessons and steps"
            )));
        }
        let date = line_of("time");
        let mut portfolio = Portfolio { student: student.to_owned(), ..Portfolio::default() };
        for section in sections(&elements, "h2") {
            let mut work = work_in(section, &mut portfolio);
            if date.is_none() {
                work.steps.iter_mut().for_each(|step| step.was_opened = false);
                work.complete_older_record();
            }
            work.page = work.steps.iter().rposition(|step| step.was_opened).unwrap_or_default();
            portfolio.lessons.insert(section[0].line(), work);
        }
        Ok(Self { date: date.unwrap_or_default(), portfolio })
    }
}
