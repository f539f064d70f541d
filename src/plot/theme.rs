//! Colours, type and line widths. The fixed inks are those of Okabe & Ito, which colour-blind viewers tell apart.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use egui::{Color32, FontId, Rgba};
use serde::{Deserialize, Serialize};

use super::fonts::bold_font;
use crate::figure::{Ink, Scale};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    #[default]
    Light,
    Dark,
    HighContrast,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

impl Theme {
    pub const ALL: [Self; 3] = [Self::Light, Self::Dark, Self::HighContrast];

    /// The name that `--theme` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Light => "light",
            Self::Dark => "dark",
            Self::HighContrast => "high-contrast",
        }
    }

    fn pick(self, light: u32, dark: u32, high_contrast: u32) -> Color32 {
        rgb(match self {
            Self::Light => light,
            Self::Dark => dark,
            Self::HighContrast => high_contrast,
        })
    }

    pub fn is_dark(self) -> bool {
        self != Self::Light
    }

    /// The colour behind a figure.
    pub fn paper(self) -> Color32 {
        self.pick(0xffffff, 0x1c2027, 0x000000)
    }

    /// The colour between figures.
    pub fn desk(self) -> Color32 {
        self.pick(0xeef0f4, 0x111318, 0x000000)
    }

    pub fn text(self) -> Color32 {
        self.pick(0x1b2029, 0xe9ecf1, 0xffffff)
    }

    pub fn weak_text(self) -> Color32 {
        self.pick(0x565f6e, 0xa5adba, 0xf0f0f0)
    }

    pub fn grid(self) -> Color32 {
        self.pick(0xe4e7ec, 0x2e343e, 0x505050)
    }

    pub fn border(self) -> Color32 {
        self.pick(0xc5cad3, 0x474f5c, 0xd0d0d0)
    }

    pub fn colour(self, ink: Ink) -> Color32 {
        // Orange is left to the network's ink.
        const LIGHT: [u32; 8] =
            [0x0072b2, 0xcc79a7, 0x009e73, 0x6a4c93, 0xc9a400, 0x56b4e9, 0x7a5c3a, 0x8b1e3f];
        const DARK: [u32; 8] =
            [0x56b4e9, 0xe69ac4, 0x2fcf9e, 0xb49be0, 0xf0e442, 0x6f8cff, 0xc9a87c, 0xf2637e];
        match ink {
            Ink::Input => self.pick(0x0072b2, 0x56b4e9, 0x5cc8ff),
            Ink::Control => self.pick(0x008a64, 0x2fcf9e, 0x3dffb8),
            Ink::Exact => self.text(),
            Ink::Network => self.pick(0xd55e00, 0xff9442, 0xffa030),
            Ink::Neutral => self.pick(0x76808f, 0x8f99a8, 0xc8c8c8),
            Ink::Faint => self.pick(0xc3c9d3, 0x4b5463, 0x808080),
            Ink::White => Color32::WHITE,
            Ink::Warning => self.pick(0xb8177d, 0xff77c6, 0xff80e0),
            Ink::Series(index) => rgb(if self.is_dark() { DARK } else { LIGHT }[index % 8]),
            Ink::Direction(angle) => {
                lookup(&CYCLIC[usize::from(self.is_dark())], angle.rem_euclid(TAU) / TAU)
            }
            // The end of the map that is nearest to the paper's colour would vanish on it.
            Ink::Activity(level) if self.is_dark() => lookup(&SEQUENTIAL, 0.18 + 0.82 * level.max(0.0)),
            Ink::Activity(level) => lookup(&SEQUENTIAL, 0.93 * level.min(1.0)),
            Ink::Place([x, y, z]) => {
                let lightness = MEAN_LIGHTNESS[usize::from(self.is_dark())] - 0.05 * x + 0.09 * z;
                oklab(lightness - 0.03, 0.14 * x, 0.14 * y)
            }
        }
    }
}

type ColourMap = [Color32; 256];

fn tabulate(gradient: colorous::Gradient, reversed: bool) -> ColourMap {
    std::array::from_fn(|index| {
        let colour = gradient.eval_rational(if reversed { 255 - index } else { index }, 256);
        Color32::from_rgb(colour.r, colour.g, colour.b)
    })
}

static SEQUENTIAL: LazyLock<ColourMap> = LazyLock::new(|| tabulate(colorous::VIRIDIS, false));
static DIVERGING: LazyLock<ColourMap> = LazyLock::new(|| tabulate(colorous::RED_BLUE, true));

/// The mean Oklab lightness of the hues, on light and on dark paper.
const MEAN_LIGHTNESS: [f32; 2] = [0.62, 0.74];

/// A circle of hues. Lightness varies along the axis from red to green, so that the two halves differ for
/// viewers who confuse those.
static CYCLIC: LazyLock<[ColourMap; 2]> = LazyLock::new(|| {
    MEAN_LIGHTNESS.map(|mean| {
        std::array::from_fn(|index| {
            let (sin, cos) = (std::f32::consts::TAU * index as f32 / 255.0).sin_cos();
            oklab(mean - 0.09 * cos, 0.135 * cos, 0.135 * sin)
        })
    })
});

/// A colour of Ottosson's Oklab space.
fn oklab(lightness: f32, a: f32, b: f32) -> Color32 {
    let long = (lightness + 0.3963 * a + 0.2158 * b).powi(3);
    let medium = (lightness - 0.1056 * a - 0.0639 * b).powi(3);
    let short = (lightness - 0.0895 * a - 1.2915 * b).powi(3);
    let red = 4.0767 * long - 3.3077 * medium + 0.2310 * short;
    let green = -1.2684 * long + 2.6098 * medium - 0.3413 * short;
    let blue = -0.0042 * long - 0.7034 * medium + 1.7076 * short;
    Rgba::from_rgb(red, green, blue).into()
}

fn lookup(map: &ColourMap, share: f64) -> Color32 {
    map[((share * 255.0 + 0.5) as usize).min(255)]
}

/// The values at the two ends of a scale.
pub fn scale_ends(scale: Scale) -> [f64; 2] {
    match scale {
        Scale::Sequential { min, max } => [min, max],
        Scale::Diverging { limit } => [-limit, limit],
    }
}

/// The colour of each value on a scale. NaN is transparent.
pub fn scale_colours(scale: Scale, values: &[f32]) -> impl Iterator<Item = Color32> {
    let map: &ColourMap = if matches!(scale, Scale::Sequential { .. }) { &SEQUENTIAL } else { &DIVERGING };
    let [min, max] = scale_ends(scale);
    let colour = move |value: f64| {
        if value.is_nan() { Color32::TRANSPARENT } else { lookup(map, (value - min) / (max - min)) }
    };
    values.iter().map(move |value| colour(f64::from(*value)))
}

/// How figures are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub theme: Theme,
    /// A factor on type, lines and margins.
    pub scale: f32,
    /// A further factor on lines and dots.
    pub boldness: f32,
    /// Whether it is for a journal, where charts have ticks in place of a grid, and the caption has the title.
    pub is_for_print: bool,
}

impl Look {
    /// The look for a page of `size` points: type grows with the page, but more slowly.
    pub fn for_page(theme: Theme, size: egui::Vec2) -> Self {
        let scale = (size.x / 820.0).min(size.y / 560.0).powf(0.6).clamp(1.0, 4.0);
        let boldness = if theme == Theme::HighContrast { 1.3 } else { 1.0 };
        Self { theme, scale: (scale * 8.0).floor() / 8.0, boldness, is_for_print: false }
    }

    pub fn for_print(theme: Theme) -> Self {
        Self { theme, scale: 1.0, boldness: 0.75, is_for_print: true }
    }

    pub fn font(&self, size: f32) -> FontId {
        FontId::proportional(size * self.scale)
    }

    pub fn bold_font(&self, size: f32) -> FontId {
        bold_font(size * self.scale)
    }

    /// The width of a line of the given weight, in points.
    pub fn line_width(&self, weight: f32) -> f32 {
        2.0 * weight * self.scale * self.boldness
    }
}
