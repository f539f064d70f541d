//! What `popscope check` finds in a lesson, for its author.

use egui::{Context, Label, vec2};

use super::figure_tools::window;
use crate::app::action::{Action, Closable};
use crate::experiment::check::Report;

pub struct FaultsWindow(pub Report);

impl FaultsWindow {
    pub fn ui(&self, context: &Context) -> Option<Action> {
        let mut is_open = true;
        window(context, "The check of this lesson", vec2(560.0, 220.0)).open(&mut is_open).show(
            context,
            |ui| {
                ui.weak("For its author. The lesson can be taken all the same.");
                let faults = self.0.faults.iter().map(|fault| format!("Fault: {fault}"));
                for finding in faults.chain(self.0.remarks.iter().map(|remark| format!("Note: {remark}"))) {
                    ui.separator();
                    ui.add(Label::new(finding).wrap().selectable(true));
                }
            },
        );
        (!is_open).then_some(Action::Close(Closable::Faults))
    }
}
