//! Tables of text and numbers, as figures.

use egui::{Align2, Id, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::readouts::value_text;
use super::{Look, text};
use crate::Value;
use crate::figure::verbatim;
use crate::sheet::Sheet;

pub fn table_ui(ui: &mut Ui, id: Id, room: Rect, sheet: &Sheet, look: &Look) {
    const ROWS_MEASURED: usize = 40;
    let theme = look.theme;
    let row_height = 18.0 * look.scale;
    let padding = 6.0 * look.scale;
    let cell_text =
        |value: &Value| if *value == Value::Undefined { String::new() } else { value_text(value) };
    let natural = |(column, name): (usize, &String)| {
        let cells = sheet.rows.iter().take(ROWS_MEASURED).filter_map(|row| row.get(column)).map(cell_text);
        let longest = cells.map(|text| text.chars().count()).max().unwrap_or(0).max(name.chars().count());
        longest.min(40) as f32 + 3.0
    };
    let shares: Vec<f32> = sheet.columns.iter().enumerate().map(natural).collect();
    let per_share = (room.width() - 10.0) / shares.iter().sum::<f32>();
    let paint_row = |ui: &Ui, rect: Rect, cells: &mut dyn Iterator<Item = String>, font: egui::FontId| {
        let mut at = rect.left_center() + vec2(padding, 0.0);
        for (cell, share) in cells.zip(&shares) {
            let galley =
                text::fitted(ui.painter(), &cell, font.clone(), theme.text(), share * per_share - padding);
            text::put(ui.painter(), at, Align2::LEFT_CENTER, galley);
            at.x += share * per_share;
        }
    };
    let (header, body) = room.split_top_bottom_at_y(room.top() + row_height);
    paint_row(ui, header, &mut sheet.columns.iter().map(|name| verbatim(name)), look.bold_font(11.0));
    let mut ui = ui.new_child(UiBuilder::new().max_rect(body));
    ui.spacing_mut().item_spacing.y = 0.0;
    let scroller = ScrollArea::vertical().id_salt(id).auto_shrink(false).min_scrolled_height(0.0);
    scroller.show_rows(&mut ui, row_height, sheet.rows.len(), |ui, rows| {
        for row in rows {
            let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), row_height), Sense::hover());
            if row % 2 == 0 {
                ui.painter().rect_filled(rect, 2.0, theme.grid().gamma_multiply(0.6));
            }
            paint_row(ui, rect, &mut sheet.rows[row].iter().map(cell_text), look.font(11.5));
        }
    });
}
