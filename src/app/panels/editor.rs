//! The text of a scene whose lab the user defines, to edit while it runs.

use std::ops::Range;
use std::time::Duration;

use egui::text::{CCursor, CCursorRange, LayoutJob};
use egui::{
    Align, Align2, Color32, FontId, Frame, Galley, Id, Label, Layout, Margin, Panel, Pos2, RichText,
    ScrollArea, Stroke, TextBuffer, TextEdit, TextFormat, Ui,
};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use crate::Scene;
use crate::app::action::{Action, Closable};
use crate::app::style::named;
use crate::figure::Ink;
use crate::plot::Theme;
use crate::plot::fonts::bold_font;

/// How long after the last keystroke an edit takes effect, so that a number is not tried digit by digit.
const PAUSE: Duration = Duration::from_millis(400);

const TYPE_SIZE: f32 = 13.0;

/// The width that the lines' numbers take, in points.
const GUTTER: i8 = 32;

/// Why the text cannot be run.
struct Mistake {
    message: String,
    /// The bytes of the text that are at fault, if they are known.
    place: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Editor {
    pub is_open: bool,
    text: String,
    /// The editable text of the scene that was running when it was last looked at.
    followed: String,
    /// The editable text of the scene that the last sound `text` gave. It differs from that in its layout alone.
    meaning: String,
    mistake: Option<Mistake>,
    /// The scene that has been typed, and the time on the clock at which it takes effect.
    pending: Option<(Duration, Scene)>,
    /// The last text with a mistake that had to make way, after the editable text of the scene that it was typed over.
    draft: Option<[String; 2]>,
}

impl Editor {
    /// Shows the text of the running `scene`, if that has changed other than by typing here, as by Undo.
    pub fn follow(&mut self, scene: &Scene) {
        let present = scene.editable_text();
        if self.pending.is_some() || present == self.followed {
            return;
        }
        if present != self.meaning {
            let draft = self.draft.take_if(|[typed_over, _]| *typed_over == present);
            let left = std::mem::replace(&mut self.text, present.clone());
            if self.mistake.take().is_some() {
                self.draft = Some([self.followed.clone(), left]);
            }
            self.meaning = present.clone();
            if let Some([_, text]) = draft {
                self.text = text;
                self.read(scene, Duration::ZERO);
            }
        }
        self.followed = present;
    }

    /// The time on the clock at which what has been typed takes effect.
    pub fn due(&self) -> Option<Duration> {
        self.pending.as_ref().map(|(due, _)| *due)
    }

    /// The action that puts what has been typed into effect, if there is anything.
    pub fn take_edit(&mut self) -> Option<Action> {
        let (_, scene) = self.pending.take()?;
        self.meaning = scene.editable_text();
        Some(Action::Revise(Box::new(scene)))
    }

    /// Reads the text, which was typed over that of the running `scene` at the time `now`.
    fn read(&mut self, scene: &Scene, now: Duration) {
        (self.pending, self.mistake) = match scene.edited(&self.text) {
            Ok(edited) => (Some((now + PAUSE, edited)), None),
            Err((error, place)) => (None, Some(Mistake { message: error.to_string(), place })),
        };
    }

    pub fn ui(&mut self, ui: &mut Ui, scene: &Scene, theme: Theme, now: Duration) -> Vec<Action> {
        let id = Id::unique("circuit's text");
        let header = ui.horizontal(|ui| {
            ui.heading("The circuit's text");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                named(ui.button("×"), "Close the text").clicked()
            })
            .inner
        });
        let bare = Frame::new().inner_margin(Margin { top: 6, ..Margin::ZERO });
        let is_sought = Panel::bottom("editor's state")
            .frame(bare)
            .resizable(false)
            .show(ui, |ui| self.state_ui(ui))
            .inner;

        let place = self.mistake.as_ref().and_then(|mistake| mistake.place.clone());
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let mut job = coloured(text.as_str(), place.clone(), theme);
            job.wrap.max_width = width;
            ui.painter().layout_job(job)
        };
        let room = ui.available_size();
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            let field =
                TextEdit::multiline(&mut self.text).id(id).desired_width(f32::INFINITY).min_size(room);
            let margin = Margin { left: GUTTER, ..Margin::symmetric(4, 2) };
            let mut output = field.margin(margin).layouter(&mut layouter).show(ui);
            number_lines(ui, &output.galley, output.galley_pos, theme);
            let response = named(output.response.response.clone(), "The circuit's text");
            if response.changed() {
                self.read(scene, now);
                ui.ctx().request_repaint();
            } else if let Some(place) = place.as_ref().filter(|_| is_sought) {
                let cursor =
                    CCursor::new(self.text[..self.text.floor_char_boundary(place.start)].chars().count());
                ui.scroll_to_rect(
                    output.galley.pos_from_cursor(cursor).translate(output.galley_pos.to_vec2()),
                    Some(Align::Center),
                );
                output.state.cursor.set_char_range(Some(CCursorRange::one(cursor)));
                output.state.store(ui.ctx(), id);
                response.request_focus();
            }
        });
        Vec::from_iter(header.inner.then_some(Action::Close(Closable::Editor)))
    }

    /// Says whether the text is running, and tells whether the user has asked for the place of its mistake.
    fn state_ui(&self, ui: &mut Ui) -> bool {
        let Some(Mistake { message, place }) = &self.mistake else {
            ui.add(
                Label::new(RichText::new("Edits act as you type. Starting values wait for Restart.").weak())
                    .wrap(),
            );
            return false;
        };
        ui.add(Label::new(RichText::new(message).color(ui.visuals().error_fg_color)).wrap().selectable(true));
        let row = ui.horizontal_wrapped(|ui| {
            ui.weak("The last good version plays on, and is the one that is saved.");
            place.is_some() && ui.button("Go to it").clicked()
        });
        row.inner
    }
}

/// Writes the number of each line in view to the left of a `galley`, which is drawn at an `origin`.
fn number_lines(ui: &Ui, galley: &Galley, origin: Pos2, theme: Theme) {
    let lines = galley.rows.split_inclusive(|row| row.ends_with_newline);
    for (number, rows) in (1_usize..).zip(lines) {
        let place = origin + egui::vec2(-7.0, rows[0].pos.y + 2.0);
        if ui.clip_rect().y_range().contains(place.y) {
            ui.painter().text(
                place,
                Align2::RIGHT_TOP,
                number,
                FontId::proportional(10.0),
                theme.weak_text(),
            );
        }
    }
}

/// The bytes of a `text` to mark for a mistake at this `place`. Where something is missing, it is the sign beside the gap.
fn marked_bytes(text: &str, place: Range<usize>) -> Range<usize> {
    let [start, end] = [place.start, place.end].map(|byte| text.floor_char_boundary(byte));
    match text[start..].chars().next() {
        _ if start < end => start..end,
        Some(next) if next != '\n' => start..start + next.len_utf8(),
        _ => text.floor_char_boundary(start.saturating_sub(1))..start,
    }
}

/// TOML `text` with its headers, strings and comments told apart, and with the `place` of a mistake marked.
fn coloured(text: &str, place: Option<Range<usize>>, theme: Theme) -> LayoutJob {
    let marked = place.map_or(0..0, |place| marked_bytes(text, place));
    let warning = theme.colour(Ink::Warning);
    let mut job = LayoutJob::default();
    // The lexer skips a byte-order mark, so each token is taken from where the last one ended.
    let mut start = 0;
    let (mut starts_line, mut is_header) = (true, false);
    for token in Source::new(text).lex() {
        let kind = token.kind();
        is_header =
            kind != TokenKind::Newline && (is_header || starts_line && kind == TokenKind::LeftSquareBracket);
        starts_line = kind == TokenKind::Newline;
        let colour = match kind {
            TokenKind::Comment => theme.weak_text(),
            TokenKind::BasicString
            | TokenKind::LiteralString
            | TokenKind::MlBasicString
            | TokenKind::MlLiteralString => theme.colour(Ink::Input),
            _ => theme.text(),
        };
        let font = if is_header && kind != TokenKind::Comment {
            bold_font(TYPE_SIZE)
        } else {
            FontId::proportional(TYPE_SIZE)
        };
        let plain = TextFormat { line_height: Some(1.4 * TYPE_SIZE), ..TextFormat::simple(font, colour) };
        let end = token.span().end();
        let [from, to] = [marked.start, marked.end].map(|byte| byte.clamp(start, end));
        for (bytes, is_marked) in [(start..from, false), (from..to, true), (to..end, false)]
            .into_iter()
            .filter(|(bytes, _)| !bytes.is_empty())
        {
            let (underline, background) = if is_marked {
                (Stroke::new(2.0, warning), warning.gamma_multiply(0.22))
            } else {
                (Stroke::NONE, Color32::TRANSPARENT)
            };
            job.append(&text[bytes], 0.0, TextFormat { underline, background, ..plain.clone() });
        }
        start = end;
    }
    if job.sections.is_empty() {
        job.append("", 0.0, TextFormat::simple(FontId::proportional(TYPE_SIZE), theme.text()));
    }
    job
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colouring_keeps_every_byte_and_marks_something_wherever_the_mistake_is() {
        let text = "\u{feff}[groups.α] # é\ninput = \"β * \n'";
        for byte in 0..=text.len() + 2 {
            let job = coloured(text, Some(byte..byte), Theme::Light);
            assert_eq!(job.text, text);
            assert!(job.sections.iter().any(|section| section.format.underline != Stroke::NONE), "{byte}");
        }
    }
}
