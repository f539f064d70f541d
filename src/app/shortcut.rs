//! What menus, buttons and keys can all ask for, each with its name and its keys.

use egui::{Context, Key, KeyboardShortcut, ModifierNames, Modifiers};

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
    ExportForJournal,
    ExportFilm,
    CopyCommand,
    CopyLink,
    CopyEmbeddedView,
    EditText,
    OpenAsCircuit,
    NewCircuit,
    NextPage,
    Pin,
    Brush,
    Poke,
    Heal,
    Sweep,
    Fit,
    Track,
    Record,
    Analyse,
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

/// Each shortcut with its name and its keys, in the order of the help.
pub const SHORTCUTS: [(Shortcut, &str, Option<KeyboardShortcut>); 43] = [
    (Shortcut::PlayPause, "Play or pause", key(Key::Space)),
    (Shortcut::Step, "Step", key(Key::S)),
    (Shortcut::Restart, "Restart", key(Key::R)),
    (Shortcut::Finish, "Run to the end", key(Key::E)),
    (Shortcut::Slower, "Slower", key(Key::Comma)),
    (Shortcut::Faster, "Faster", key(Key::Period)),
    (Shortcut::Reset, "Reset to defaults", key(Key::D)),
    (Shortcut::NextPage, "Next page", key(Key::N)),
    (Shortcut::EditText, "Edit the circuit", key(Key::C)),
    (Shortcut::OpenAsCircuit, "Open as a circuit", None),
    (Shortcut::NewCircuit, "Draw a new circuit", None),
    (Shortcut::Pin, "Pin as a ghost", key(Key::G)),
    (Shortcut::Brush, "Lesion brush", key(Key::B)),
    (Shortcut::Poke, "Poke the neurons", key(Key::K)),
    (Shortcut::Heal, "Heal all neurons", key(Key::H)),
    (Shortcut::NextStep, "Next step of the lesson", key(Key::PageDown)),
    (Shortcut::PreviousStep, "Previous step of the lesson", key(Key::PageUp)),
    (Shortcut::Present, "Present", key(Key::F5)),
    (Shortcut::NextTheme, "Next theme", key(Key::T)),
    (Shortcut::Gallery, "Gallery of presets", key(Key::P)),
    (Shortcut::FoldLeft, "Fold the left panel", key(Key::OpenBracket)),
    (Shortcut::FoldRight, "Fold the right panel", key(Key::CloseBracket)),
    (Shortcut::Undo, "Undo", command(Key::Z)),
    (Shortcut::Redo, "Redo", shift_command(Key::Z)),
    (Shortcut::Open, "Open", command(Key::O)),
    (Shortcut::SaveScene, "Save scene", command(Key::S)),
    (Shortcut::SaveRun, "Save run", shift_command(Key::S)),
    (Shortcut::ExportPage, "Export page", command(Key::E)),
    (Shortcut::ExportForJournal, "Export page for a journal", None),
    (Shortcut::ExportFilm, "Export run as GIF", shift_command(Key::E)),
    (Shortcut::CopyCommand, "Copy as command", command(Key::L)),
    (Shortcut::CopyLink, "Copy link", shift_command(Key::L)),
    (Shortcut::CopyEmbeddedView, "Copy embedded view", None),
    (Shortcut::Sweep, "Sweep", key(Key::W)),
    (Shortcut::Fit, "Fit parameters", key(Key::F)),
    (Shortcut::Track, "Follow a file", None),
    (Shortcut::Record, "Record the neurons", None),
    (Shortcut::Analyse, "Analyse these neurons", None),
    (Shortcut::ChoosePresented, "Choose what to present", None),
    (Shortcut::ZoomIn, "Zoom in", command(Key::Plus)),
    (Shortcut::ZoomOut, "Zoom out", command(Key::Minus)),
    (Shortcut::ZoomReset, "Actual size", command(Key::Num0)),
    (Shortcut::Help, "Keyboard shortcuts", key(Key::F1)),
];

/// Second keys for some of the [`SHORTCUTS`], which the menus and the help do not list.
pub const ALIASES: [(Shortcut, &str, Option<KeyboardShortcut>); 2] =
    [(Shortcut::ZoomIn, "", command(Key::Equals)), (Shortcut::Redo, "", command(Key::Y))];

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
    let names = ModifierNames::NAMES;
    let modifiers = names.format(&keys.modifiers, context.os().is_mac());
    let key = match keys.logical_key {
        Key::OpenBracket => "[",
        Key::CloseBracket => "]",
        other => other.name(),
    };
    if modifiers.is_empty() { key.to_owned() } else { format!("{modifiers}{}{key}", names.concat) }
}

impl Shortcut {
    /// The shortcut's name as a menu shows it, and its keys as this system writes them.
    pub fn wording(self, context: &Context) -> (String, String) {
        let Some((_, name, keys)) = SHORTCUTS.iter().find(|(shortcut, ..)| *shortcut == self) else {
            return Default::default();
        };
        let ellipsis = if self.opens_dialog() { "…" } else { "" };
        (format!("{name}{ellipsis}"), keys.map(|keys| keys_text(context, keys)).unwrap_or_default())
    }

    /// Whether the shortcut opens a dialog or a window, which an ellipsis after its name announces.
    fn opens_dialog(self) -> bool {
        use Shortcut::*;
        matches!(
            self,
            Gallery
                | Open
                | SaveScene
                | SaveRun
                | ExportPage
                | ExportForJournal
                | ExportFilm
                | Sweep
                | ChoosePresented
        )
    }

    /// Whether the shortcut suits an embedded view, which stays on its scene and its figures.
    pub fn keeps_the_view(self) -> bool {
        use Shortcut::*;
        matches!(
            self,
            PlayPause | Step | Restart | Finish | Slower | Faster | Undo | Redo | Pin | Brush | Poke | Heal
        )
    }
}
