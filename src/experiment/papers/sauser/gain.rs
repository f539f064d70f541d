//! Gain modulation (Fig. 3).

use nalgebra::Vector3;

use super::largest;
use crate::experiment::papers::Finding;
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::{Activity, angle_axis};
use crate::models::attractor::Attractor;
use crate::models::population::{Drive, Population, Space};
use crate::{Result, Task};

const ETA: f64 = 0.3;

pub fn modulation(task: &Task) -> Result<Finding> {
    let mut profiles = Figure::chart(
        "Activity for several h",
        angle_axis("preferred direction"),
        Axis::new("rate", 0.0..=4.5),
    );
    let mut amplitudes = Vec::new();
    let mut is_silenced = true;
    for (index, uniform) in [0.2, 0.4, 0.6, 0.8, 1.0, -0.2, -0.4].into_iter().enumerate() {
        task.check()?;
        let mut attractor = Attractor::new(Population::even(Space::Ring, 256), ETA);
        attractor.population_mut().relax_towards(Vector3::x().into(), f64::INFINITY);
        (0..2000).for_each(|_| attractor.step(Drive { vector: Vector3::zeros(), uniform }, 0.1));
        amplitudes.push([uniform, attractor.population().fitted_cosine().vector.norm()]);
        if uniform < 0.0 {
            is_silenced &= attractor.population().is_silent();
            continue;
        }
        let shown = Activity::of(attractor.population(), 0).shown();
        let points = shown.iter().map(|(_, direction, rate)| [azimuth(direction).to_degrees(), *rate]);
        profiles = profiles.with(Mark::line(points, Ink::Series(index)).labelled(format!("h = {uniform}")));
    }
    let error =
        largest(amplitudes.iter().filter(|[h, _]| *h > 0.0).map(|[h, beta]| (beta * ETA / h - 1.0).abs()));
    let gain = Figure::chart(
        "Amplitude against h, η = 0.3",
        Axis::new("uniform input h", -0.5..=1.1),
        Axis::new("amplitude β", -0.2..=4.0),
    )
    .with(Mark::line([[-0.5, 0.0], [0.0, 0.0], [1.1, 1.1 / ETA]], Ink::Exact).labelled("eq. 13"))
    .with(Mark::dots(amplitudes, Ink::Network).weight(1.6).labelled("network"));
    Ok(Finding {
        figures: vec![profiles, gain],
        measured: format!(
            "The amplitude is within {:.3}% of h/η, and for a negative h the network {}.",
            100.0 * error,
            if is_silenced { "is silent" } else { "fires" }
        ),
        reproduced: error < 0.01 && is_silenced,
        reason: "The ring has a finite number of neurons, and eq. 13 holds for a continuous one.",
    })
}
