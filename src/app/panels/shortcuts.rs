//! The menu items, buttons and key presses that turn a [`Shortcut`] into an [`Action`].

use egui::{Button, Context, Event, Key, KeyboardShortcut, Modifiers, Response, Ui};

use crate::app::action::Action;
use crate::app::shortcut::{ALIASES, SHORTCUTS, Shortcut};
use crate::app::style::named;
use crate::scene::link::is_link;

impl Shortcut {
    pub fn menu_item(self, ui: &mut Ui, is_enabled: bool) -> Option<Action> {
        let (name, keys) = self.wording(ui.ctx());
        let item = ui.add_enabled(is_enabled, Button::new(name).shortcut_text(keys));
        item.clicked().then_some(Action::Shortcut(self))
    }

    /// Draws a `button` with a text of its own. Its tooltip gives the shortcut's name and keys.
    pub fn button(self, ui: &mut Ui, button: Button<'_>) -> Option<Action> {
        self.asked_by(ui.add(button))
    }

    /// Draws a `button` that shows only a sign. Screen readers get the shortcut's name, and the tooltip its name and
    /// keys.
    pub fn sign(self, ui: &mut Ui, button: Button<'_>) -> Option<Action> {
        self.asked_by(named(ui.add(button), &self.wording(ui.ctx()).0))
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
    let shortcut_of = |event: &Event| {
        let Event::Key { key, modifiers, pressed: true, .. } = event else { return None };
        let mut keyed =
            SHORTCUTS.into_iter().chain(ALIASES).filter_map(|(shortcut, _, keys)| Some((shortcut, keys?)));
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
