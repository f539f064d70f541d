//! What menus, buttons and keys can all ask for, each with its name and its keys.

use egui::{Button, Context, Event, Key, KeyboardShortcut, Modifiers, Response, Ui};

use super::action::Action;
use super::link::is_link;
use super::style::named;
use crate::engine::Speed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    PlayPause,
    Step,
    Restart,
    Finish,
    Slower,
    Faster,
    Reset,
    Undo,
    Redo,
    Open,
    SaveScene,
    SaveRun,
    ExportPage,
    ExportFilm,
    CopyCommand,
    CopyLink,
    CopyEmbeddedView,
    NextPage,
    Pin,
    Brush,
    Heal,
    Sweep,
    Gallery,
    FoldLeft,
    FoldRight,
    Present,
    ChoosePresented,
    NextTheme,
    ZoomIn,
    ZoomOut,
    ZoomReset,
    NextStep,
    PreviousStep,
    Help,
}

const fn key(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::NONE, key))
}

const fn command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}

const fn shift_command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

pub const SHORTCUTS: [(Shortcut, &str, Option<KeyboardShortcut>); 34] = [
    (Shortcut::PlayPause, "Play or pause", key(Key::Space)),
    (Shortcut::Step, "Step", key(Key::S)),
    (Shortcut::Restart, "Restart", key(Key::R)),
    (Shortcut::Finish, "Run to the end", key(Key::E)),
    (Shortcut::Slower, "Slower", key(Key::Comma)),
    (Shortcut::Faster, "Faster", key(Key::Period)),
    (Shortcut::Reset, "Reset to defaults", key(Key::D)),
    (Shortcut::NextPage, "Next page", key(Key::N)),
    (Shortcut::Pin, "Pin as a ghost", key(Key::G)),
    (Shortcut::Brush, "Lesion brush", key(Key::B)),
    (Shortcut::Heal, "Heal all neurons", key(Key::H)),
    (Shortcut::NextStep, "Next step of the lesson", key(Key::PageDown)),
    (Shortcut::PreviousStep, "Previous step of the lesson", key(Key::PageUp)),
    (Shortcut::Present, "Present", key(Key::F5)),
    (Shortcut::NextTheme, "Next theme", key(Key::T)),
    (Shortcut::Gallery, "Gallery of presets…", key(Key::P)),
    (Shortcut::FoldLeft, "Fold the left panel", key(Key::OpenBracket)),
    (Shortcut::FoldRight, "Fold the right panel", key(Key::CloseBracket)),
    (Shortcut::Undo, "Undo", command(Key::Z)),
    (Shortcut::Redo, "Redo", shift_command(Key::Z)),
    (Shortcut::Open, "Open…", command(Key::O)),
    (Shortcut::SaveScene, "Save scene…", command(Key::S)),
    (Shortcut::SaveRun, "Save run…", shift_command(Key::S)),
    (Shortcut::ExportPage, "Export page…", command(Key::E)),
    (Shortcut::ExportFilm, "Export run as GIF…", shift_command(Key::E)),
    (Shortcut::CopyCommand, "Copy as command", command(Key::L)),
    (Shortcut::CopyLink, "Copy link", shift_command(Key::L)),
    (Shortcut::CopyEmbeddedView, "Copy embedded view", None),
    (Shortcut::Sweep, "Sweep…", key(Key::W)),
    (Shortcut::ChoosePresented, "Choose what to present…", None),
    (Shortcut::ZoomIn, "Zoom in", command(Key::Plus)),
    (Shortcut::ZoomOut, "Zoom out", command(Key::Minus)),
    (Shortcut::ZoomReset, "Actual size", command(Key::Num0)),
    (Shortcut::Help, "Keyboard shortcuts", key(Key::F1)),
];

/// The speeds of the menu and of the keys, in model seconds per real second.
pub const SPEEDS: [Speed; 11] = {
    use Speed::{Fastest, Times};
    [
        Times(0.01),
        Times(0.02),
        Times(0.05),
        Times(0.1),
        Times(0.2),
        Times(0.5),
        Times(1.0),
        Times(2.0),
        Times(5.0),
        Times(20.0),
        Fastest,
    ]
};

fn rate(speed: Speed) -> f64 {
    if let Speed::Times(times) = speed { times } else { f64::INFINITY }
}

pub fn slower(speed: Speed) -> Speed {
    SPEEDS.into_iter().rfind(|other| rate(*other) < rate(speed)).unwrap_or(speed)
}

pub fn faster(speed: Speed) -> Speed {
    SPEEDS.into_iter().find(|other| rate(*other) > rate(speed)).unwrap_or(speed)
}

pub fn keys_text(context: &Context, keys: KeyboardShortcut) -> String {
    let text = keys.format(&egui::ModifierNames::NAMES, context.os().is_mac());
    text.replace("OpenBracket", "[").replace("CloseBracket", "]")
}

impl Shortcut {
    /// Its name, and its keys as this system writes them.
    fn wording(self, context: &Context) -> (&'static str, String) {
        let Some((_, name, keys)) = SHORTCUTS.iter().find(|(shortcut, ..)| *shortcut == self) else {
            return Default::default();
        };
        (name, keys.map(|keys| keys_text(context, keys)).unwrap_or_default())
    }

    /// Whether it suits an embedded view, which stays on its scene and its figures.
    pub fn keeps_the_view(self) -> bool {
        use Shortcut::*;
        matches!(
            self,
            PlayPause | Step | Restart | Finish | Slower | Faster | Undo | Redo | Pin | Brush | Heal
        )
    }

    pub fn menu_item(self, ui: &mut Ui, is_enabled: bool) -> Option<Action> {
        let (name, keys) = self.wording(ui.ctx());
        let item = ui.add_enabled(is_enabled, Button::new(name).shortcut_text(keys));
        item.clicked().then_some(Action::Shortcut(self))
    }

    /// A button with a text of its own, whose tooltip gives the name and the keys.
    pub fn button(self, ui: &mut Ui, button: Button<'_>) -> Option<Action> {
        self.asked_by(ui.add(button))
    }

    /// The same for a button that shows only a sign.
    pub fn sign(self, ui: &mut Ui, button: Button<'_>) -> Option<Action> {
        self.asked_by(named(ui.add(button), self.wording(ui.ctx()).0))
    }

    fn asked_by(self, button: Response) -> Option<Action> {
        let (name, keys) = self.wording(&button.ctx);
        button.on_hover_text(format!("{name}  ({keys})")).clicked().then_some(Action::Shortcut(self))
    }
}

/// Whether a `key` that is pressed with these `modifiers` is this shortcut, and not another with Alt or Shift.
fn is_press_of(keys: KeyboardShortcut, key: Key, modifiers: Modifiers) -> bool {
    // On some keyboards these take Shift.
    let is_sign = matches!(
        key,
        Key::OpenBracket
            | Key::CloseBracket
            | Key::Plus
            | Key::Equals
            | Key::Minus
            | Key::Num0
            | Key::Comma
            | Key::Period
    );
    key == keys.logical_key
        && Modifiers { shift: modifiers.shift && !is_sign, ..modifiers }.matches_exact(keys.modifiers)
}

/// Whether the control that has the keyboard needs these keys for itself.
fn is_reserved(context: &Context, shortcut: Shortcut, keys: KeyboardShortcut) -> bool {
    if context.text_edit_focused() {
        let is_for_text = keys.modifiers.is_none() && !matches!(keys.logical_key, Key::F1 | Key::F5);
        return is_for_text || matches!(shortcut, Shortcut::Undo | Shortcut::Redo);
    }
    let focused = context.memory(|memory| memory.focused()).and_then(|id| context.read_response(id));
    let is_button =
        focused.is_some_and(|control| control.sense.senses_click() && !control.sense.senses_drag());
    keys.logical_key == Key::Space && is_button
}

/// Takes the shortcuts and a pasted link out of this frame's input. One that is pressed while typing also ends the typing.
pub fn pressed(context: &Context) -> Vec<Action> {
    let aliases = [(Shortcut::ZoomIn, "", command(Key::Equals)), (Shortcut::Redo, "", command(Key::Y))];
    let shortcut_of = |event: &Event| {
        let Event::Key { key, modifiers, pressed: true, .. } = event else { return None };
        let mut keyed =
            SHORTCUTS.into_iter().chain(aliases).filter_map(|(shortcut, _, keys)| Some((shortcut, keys?)));
        let (shortcut, keys) = keyed.find(|(_, keys)| is_press_of(*keys, *key, *modifiers))?;
        (!is_reserved(context, shortcut, keys)).then_some(shortcut)
    };
    let mut actions = Vec::new();
    let mut others = Vec::new();
    for event in context.input_mut(|input| std::mem::take(&mut input.events)) {
        match (shortcut_of(&event), event) {
            (Some(shortcut), _) => actions.push(Action::Shortcut(shortcut)),
            (None, Event::Paste(text)) if is_link(&text) && !context.text_edit_focused() => {
                actions.push(Action::OpenLink(text));
            }
            (None, event) => others.push(event),
        }
    }
    context.input_mut(|input| input.events = others);
    if !actions.is_empty() && context.text_edit_focused() {
        context.memory_mut(egui::Memory::stop_text_input);
    }
    actions
}
