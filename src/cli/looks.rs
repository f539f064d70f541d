//! The options that say how a picture is drawn.

use crate::plot::Theme;
use crate::plot::export::{Film, Format, Medium, Picture, Size, Style};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Looks {
    /// Width and height in pixels, or in millimetres as in 85x60mm [default: 1280x720, 900x560 for a GIF, and in the
    /// paper style 85x60mm for one figure and 180x120mm for more]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// As in the window, or as lettered panels for a journal
    #[arg(long, value_enum, default_value = "screen")]
    style: StyleName,
    /// The size of the axes' numbers in the paper style [default: 7]
    #[arg(long, value_name = "POINTS")]
    type_size: Option<f64>,
    /// The colours
    #[arg(long, value_enum, default_value_t)]
    theme: Theme,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StyleName {
    Screen,
    Paper,
}

impl clap::ValueEnum for Theme {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.name().into())
    }
}

fn size(text: &str) -> std::result::Result<Size, String> {
    fn sides<T: std::str::FromStr>(text: &str) -> Option<[T; 2]> {
        let (width, height) = text.split_once(['x', '×'])?;
        Some([width.trim().parse().ok()?, height.trim().parse().ok()?])
    }
    let text = text.to_lowercase();
    let size = match text.trim_end().ends_with("mm") {
        true => sides(&text.replace("mm", "")).map(Size::Millimetres),
        false => sides(&text).map(Size::Pixels),
    };
    size.ok_or("write WxH, such as 1280x720 or 85x60mm")?.checked().map_err(|error| error.to_string())
}

impl Looks {
    /// What to paint a file of this `format` on, for a figure that `is_alone` or for several.
    pub fn medium(&self, format: Format, is_alone: bool) -> Result<Medium> {
        let style = match (self.style, self.type_size) {
            (StyleName::Screen, None) => Style::Screen,
            (StyleName::Screen, Some(_)) => return Err(Error::input("--type-size needs --style paper")),
            (StyleName::Paper, size) => Style::paper(size.unwrap_or(Style::USUAL_TYPE_SIZE))?,
        };
        let usual = match style {
            Style::Screen if format == Format::Gif => Size::Pixels(Film::SIZE),
            Style::Screen => Size::Pixels(Picture::USUAL_SIZE),
            Style::Paper { .. } if is_alone => Size::Millimetres(Size::COLUMN),
            Style::Paper { .. } => Size::Millimetres(Size::TWO_COLUMNS),
        };
        let medium = Medium { size: self.size.unwrap_or(usual), style, theme: self.theme };
        if format == Format::Gif && (medium.is_paper() || matches!(medium.size, Size::Millimetres(_))) {
            return Err(Error::input(Film::NOT_FOR_PRINT));
        }
        Ok(medium)
    }
}
