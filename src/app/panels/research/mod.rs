//! The windows that bring a user's measurements in and take the neurons out: tracks, fits and recordings.

mod columns;
mod fit;
mod leverage;
mod record;
mod track;

use egui::{Context, Response};

pub use self::columns::ColumnList;
pub use self::fit::FitWindow;
pub use self::leverage::Leverage;
pub use self::record::RecordWindow;
pub use self::track::TrackWindow;
use crate::Fit;
use crate::app::action::Action;
use crate::app::jobs::{JobId, Jobs, RecordChoice};
use crate::engine::Shown;
use crate::labs::Readout;
use crate::plot::Theme;
use crate::scene::Track;

/// What these windows and their menus can ask for.
pub enum Wish {
    /// Opens the fit's window, on this column of the readouts if one is given.
    OpenFit(Option<String>),
    CloseFit,
    RunFit(Box<Fit>),
    /// Shows beside each slider how it moves this column of the readouts, or stops that.
    ShowLeverage(Option<String>),
    /// Opens the track's window, on the parameter of this name if one is given.
    OpenTrack(Option<&'static str>),
    /// Starts the run again with this track.
    Follow(Box<Track>),
    /// Records the run so far, and opens that in the lab for recordings.
    Analyse(RecordChoice),
}

impl From<Wish> for Action {
    fn from(wish: Wish) -> Self {
        Self::Research(wish)
    }
}

/// Draws the menu that a right click on a `readout`'s `tile` opens.
pub fn readout_menu_ui(readout: &Readout, tile: &Response) -> Option<Wish> {
    let column = readout.columns.first()?;
    let mut wish = None;
    tile.context_menu(|ui| {
        if ui.button("Give it an aim…").clicked() {
            wish = Some(Wish::OpenFit(Some(column.clone())));
        }
        if ui.button("Show how each slider moves it").clicked() {
            wish = Some(Wish::ShowLeverage(Some(column.clone())));
        }
    });
    wish
}

#[derive(Default)]
pub struct Research {
    /// The data file that was last chosen. A track and a fit often take their columns from one file.
    pub file: Option<ColumnList>,
    pub track: Option<TrackWindow>,
    pub record: Option<RecordWindow>,
    pub fit: Option<FitWindow>,
    pub leverage: Option<Leverage>,
    /// The name of the lab that all this is about.
    pub lab: &'static str,
}

impl Research {
    pub fn jobs(&self) -> impl Iterator<Item = JobId> + use<> {
        let leverage = self.leverage.as_ref().and_then(|leverage| leverage.job);
        self.fit.as_ref().and_then(|fit| fit.job).into_iter().chain(leverage)
    }

    pub fn ui(&mut self, context: &Context, shown: &Shown, jobs: &Jobs, theme: Theme) -> Vec<Action> {
        let mut actions = Vec::new();
        let file = self.file.as_ref();
        self.track.take_if(|window| !window.ui(context, shown, file, &mut actions));
        self.record.take_if(|window| !window.ui(context, shown, &mut actions));
        if let Some(window) = &mut self.fit {
            let progress = window.job.and_then(|job| jobs.progress(job));
            let levered = self.leverage.as_ref().map(|leverage| leverage.column.as_str());
            actions.extend(window.ui(context, &fit::Surroundings { shown, file, progress, levered, theme }));
        }
        actions
    }
}
