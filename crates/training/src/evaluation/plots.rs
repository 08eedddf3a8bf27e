//! Bar and line charts as SVG, with one colour for each radio.

use crate::{Error, Result};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

/// By radio. They stay apart for the common kinds of colour blindness.
pub const COLOURS: [RGBColor; 4] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(130, 130, 130),
];
const GRID_COLOUR: RGBColor = RGBColor(228, 228, 228);
const WIDTH: u32 = 420;
const HEIGHT: u32 = 250;

/// Along the x axis, on which labels are one unit apart.
const HALF_GROUP_WIDTH: f64 = 0.4;
const BAR_SPACING: f64 = 0.2;
const BAR_WIDTH: f64 = 0.18;

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type DrawResult<T> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// A group of bars above each label. `series` holds, for each radio, a value for each label.
pub fn bar_chart(labels: &[String], series: &[Vec<f64>]) -> Result<String> {
    let mut bars = Vec::new();
    for group in 0..labels.len() {
        for (radio, values) in series.iter().enumerate() {
            let left = group as f64 - HALF_GROUP_WIDTH + BAR_SPACING * radio as f64;
            let corners = [(left, 0.0), (left + BAR_WIDTH, values[group])];
            bars.push(Rectangle::new(corners, COLOURS[radio].filled()));
        }
    }
    let svg = draw(labels, series, |chart| {
        chart.draw_series(bars)?;
        Ok(())
    });
    svg.map_err(Error::Plot)
}

/// A line for each radio's values in `series`.
pub fn line_chart(labels: &[String], series: &[Vec<f64>]) -> Result<String> {
    let svg = draw(labels, series, |chart| {
        for (values, colour) in series.iter().zip(COLOURS) {
            let points = (0..).map(f64::from).zip(values.iter().copied());
            chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
        }
        Ok(())
    });
    svg.map_err(Error::Plot)
}

/// Draws axes that fit `labels` and `series`, and then the data.
fn draw(
    labels: &[String],
    series: &[Vec<f64>],
    draw_data: impl FnOnce(&mut Chart) -> DrawResult<()>,
) -> DrawResult<String> {
    let highest = series.iter().flatten().copied().fold(0.0, f64::max);
    let x_range = -0.5..labels.len() as f64 - 0.5;
    let y_range = 0.0..highest.max(0.01) * 1.1;

    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (WIDTH, HEIGHT)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(8)
            .x_label_area_size(26)
            .y_label_area_size(44)
            .build_cartesian_2d(x_range, y_range)?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID_COLOUR)
            .set_all_tick_mark_size(0)
            .x_labels(labels.len().min(6) + 1)
            .x_label_formatter(&|&x| label_at(labels, x))
            .y_labels(6)
            .label_style(("sans-serif", 15))
            .draw()?;
        draw_data(&mut chart)?;
        area.present()?;
    }
    Ok(svg)
}

/// Labels stand at whole numbers. A tick between two gets none.
fn label_at(labels: &[String], x: f64) -> String {
    let is_whole = (x - x.round()).abs() < 1e-6;
    match labels.get(x.round() as usize) {
        Some(label) if is_whole => label.clone(),
        _ => String::new(),
    }
}
