//! The strip of readouts under the figures.

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::{Look, paint_card, text};
use crate::Value;
use crate::engine::Snapshot;
use crate::figure::{Ink, plain, short_number, verbatim};
use crate::labs::Readout;
use crate::sheet::flatten;

/// A value as the window shows it. The components of a vector have the same number of decimals.
pub fn value_text(value: &Value) -> String {
    match value {
        // Rounding noise is shown as zero.
        Value::Number(number) => short_number(if number.abs() < 1e-12 { 0.0 } else { *number }),
        Value::Integer(integer) => integer.to_string().replace('-', "−"),
        Value::Text(text) => verbatim(text),
        Value::List(items) if items.len() == 1 => value_text(&items[0]),
        Value::List(items) => {
            let largest =
                items.iter().filter_map(Value::as_number).fold(0.0, |most: f64, x| most.max(x.abs()));
            let decimals = if largest >= 10.0 {
                1
            } else if largest >= 0.1 {
                2
            } else {
                3
            };
            let item = |item: &Value| match item {
                Value::Number(number) => {
                    let factor = 10_f64.powi(decimals);
                    format!("{:.*}", decimals as usize, (number * factor).round() / factor + 0.0)
                        .replace('-', "−")
                }
                _ => value_text(item),
            };
            format!("({})", items.iter().take(12).map(item).collect::<Vec<_>>().join(", "))
        }
        Value::Record(parts) => parts
            .iter()
            .map(|(name, part)| format!("{name} {}", value_text(part)))
            .collect::<Vec<_>>()
            .join(", "),
        Value::Flag(_) | Value::Undefined => value.to_string(),
    }
}

pub fn readout_text(readout: &Readout, value: &Value) -> String {
    match (value, &*readout.unit) {
        (Value::Undefined, _) if readout.undefined.is_empty() => "none yet".to_owned(),
        (Value::Undefined, _) => readout.undefined.to_owned(),
        (Value::Number(fraction), _) if readout.percent => format!("{:.2} %", 100.0 * fraction),
        (Value::Number(degrees), "°") => format!("{degrees:.2}°").replace("-0.00", "0.00").replace('-', "−"),
        (_, "" | "°") => format!("{}{}", value_text(value), readout.unit),
        (_, unit) => format!("{} {unit}", value_text(value)),
    }
}

/// Paints the readouts along the bottom of `room`, and gives the room that is left above them. A click puts
/// one among those that are `plotted` over time, or takes it out. `menu` is handed each one's response.
pub fn readouts_ui(
    ui: &Ui,
    room: Rect,
    snapshot: &Snapshot,
    plotted: &mut Vec<&'static str>,
    look: &Look,
    mut menu: impl FnMut(&Readout, &egui::Response),
) -> Rect {
    let painter = ui.painter();
    let Look { theme, scale, .. } = *look;
    // Widths follow from the number of components and not from their digits, so that tiles hold still.
    let lab = snapshot.params.lab().ok();
    let tile = |name: &String| {
        let readout = lab.as_ref()?.readouts.iter().find(|readout| readout.name == name)?;
        let Readout { name, label, unit, .. } = readout;
        let value = snapshot.reading(name)?;
        let value_width = match value {
            Value::Text(_) | Value::Record(_) => 8.0 * value_text(value).chars().count() as f32,
            _ => {
                (50.0 * flatten(name, value).len().min(12) as f32).max(62.0)
                    + 8.0 * unit.chars().count() as f32
            }
        };
        let label_width = text::line(painter, label, look.font(11.0), theme.weak_text()).size().x;
        Some((readout, value, label_width.max(value_width * scale) + 12.0 * scale))
    };
    let tiles: Vec<(&Readout, &Value, f32)> = snapshot.shown_readouts.iter().filter_map(tile).collect();
    if tiles.is_empty() {
        return room;
    }
    let padding = 10.0 * scale;
    let row_height = 38.0 * scale;
    let total: f32 = tiles.iter().map(|tile| tile.2).sum();
    let width = room.width() - padding;
    let row_count = (0.88 * total / width).ceil().clamp(1.0, 3.0);
    let mut rows = vec![Vec::new(); row_count as usize];
    let mut used = 0.0;
    for tile in tiles {
        rows[((used + 0.5 * tile.2) / total * row_count) as usize].push(tile);
        used += tile.2;
    }
    rows.retain(|row| !row.is_empty());
    let (above, strip) =
        room.split_top_bottom_at_y(room.bottom() - rows.len() as f32 * row_height - 6.0 * scale);
    paint_card(painter, strip, look);
    for (index, row) in rows.iter().enumerate() {
        let stretch = width / row.iter().map(|tile| tile.2).sum::<f32>();
        let mut corner = strip.min + vec2(padding, 5.0 * scale + index as f32 * row_height);
        for (readout, value, natural) in row {
            let rect = Rect::from_min_size(corner, vec2(natural * stretch - 8.0 * scale, row_height - 4.0));
            let response = ui.interact(rect, Id::unique(("readout", readout.name)), Sense::click());
            let is_plotted = plotted.contains(&readout.name);
            if is_plotted || response.hovered() || response.has_focus() {
                painter.rect_filled(rect.expand2(vec2(4.0, 1.0)), 4.0, theme.desk());
            }
            match (response.clicked(), is_plotted) {
                (true, true) => plotted.retain(|name| *name != readout.name),
                (true, false) => plotted.push(readout.name),
                (false, _) => {}
            }
            let ink = readout.ink.filter(|ink| *ink != Ink::Network || snapshot.neuron_count > 0);
            let colour = ink.map_or(theme.text(), |ink| theme.colour(ink));
            let shown = readout_text(readout, value);
            let label =
                text::fitted(painter, &readout.label, look.font(11.0), theme.weak_text(), rect.width());
            text::put(painter, rect.min, Align2::LEFT_TOP, label);
            let number = text::fitted(painter, &shown, look.font(15.0), colour, rect.width());
            text::put(painter, rect.left_bottom(), Align2::LEFT_BOTTOM, number);
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Button, true, plain(&format!("{}: {shown}", readout.label)))
            });
            menu(readout, &response);
            let help = format!("{} A click plots it over time, and a right click can fit it.", readout.help);
            response.on_hover_text(text::typeset(&help, look.font(12.0), theme.text()));
            corner.x += natural * stretch;
        }
    }
    above.with_max_y(above.bottom() - super::GAP * scale)
}

/// Paints the lab's `warnings` along the bottom of `room`, and gives the room above them.
pub fn warnings_ui(ui: &mut Ui, room: Rect, warnings: &[String], look: &Look) -> Rect {
    if warnings.is_empty() {
        return room;
    }
    let text = format!("⚠ {}", warnings.join("  "));
    let colour = look.theme.colour(Ink::Warning);
    let galley = text::wrapped(ui.painter(), &text, look.font(12.0), colour, room.width() - 8.0, 5);
    let (above, strip) = room.split_top_bottom_at_y(room.bottom() - galley.size().y - super::GAP);
    ui.put(strip.with_min_y(strip.top() + super::GAP), egui::Label::new(galley));
    above
}
