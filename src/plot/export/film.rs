//! A run as a GIF.

use super::raster::Animation;
use super::{Cameras, Ghosts, OffscreenPainter};
use crate::engine::View;
use crate::figure::short_number;
use crate::plot::Theme;
use crate::plot::recorder::{Recorder, add_strip};
use crate::{Result, Run, Scene, Task};

/// The most frames of a GIF. In a longer run, each is shown for longer.
const MOST_FRAMES: u64 = 200;
/// The shortest and the longest time for which a frame is shown, in seconds. A run that needs longer is sped up.
const FRAME_TIMES: [f64; 2] = [0.05, 0.25];

/// What to film, and how.
pub struct Film {
    pub scene: Scene,
    /// The length of the run, in steps.
    pub steps: u64,
    pub view: View,
    pub cameras: Cameras,
    pub ghosts: Ghosts,
    /// The names of the readouts to plot over time.
    pub plotted: Vec<String>,
    pub size: [u32; 2],
    pub theme: Theme,
}

impl Film {
    /// The width and height of a GIF in pixels, unless others are asked for.
    pub const SIZE: [u32; 2] = [900, 560];
    pub const NOT_FOR_PRINT: &str =
        "a GIF is for a screen, so it has neither the paper style nor a size in mm";

    /// Runs the scene from its start at the scene's speed, and gives the bytes of the GIF.
    pub fn render(&self, task: &Task) -> Result<Vec<u8>> {
        let Scene { lab, speed, .. } = &self.scene;
        let [shortest, longest] = FRAME_TIMES;
        let steps_per_frame = lab.steps_in(shortest * speed).max(self.steps.div_ceil(MOST_FRAMES)).max(1);
        let wanted = lab.seconds_in(steps_per_frame) / speed;
        let mut animation = Animation::new(self.size, (100.0 * wanted.min(longest)).round() as u16)?;
        let remark =
            (wanted > longest).then(|| format!(", at {}× real time", short_number(speed * wanted / longest)));
        let mut painter = OffscreenPainter::new(self.size, self.theme)
            .with_ghosts(self.ghosts.clone())
            .with_remark(remark.unwrap_or_default());
        let mut run = Run::start(&self.scene, &task.part())?;
        let mut recorder = Recorder::default();
        recorder.plotted = self.plotted.iter().map(|name| crate::names::interned(name)).collect();
        task.begin(self.steps);
        loop {
            let mut snapshot = run.snapshot(&self.view)?;
            recorder.watch(run.lab(), &snapshot);
            let charts = recorder.figures(run.lab(), &snapshot);
            add_strip(&mut snapshot, charts);
            animation.push(painter.snapshot(&snapshot, &self.cameras))?;
            let steps = steps_per_frame.min(self.steps - run.state.step);
            if steps == 0 {
                return animation.finish();
            }
            run.advance_steps(steps)?;
            task.advance(steps)?;
        }
    }
}
