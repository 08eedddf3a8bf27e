//! An evaluation as one self-contained page. It holds figures only, and none of the user's text.

use super::{Evaluation, MEASURES, RadioScores, Scores};
use crate::{Error, Result, count};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

/// By radio. They stay apart for the common kinds of colour blindness.
const COLOURS: [RGBColor; 4] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(130, 130, 130),
];
const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;max-width:68rem;margin:2rem auto;padding:0 1rem;color:#222;background:#fff}\
    table{border-collapse:collapse;font-variant-numeric:tabular-nums}td,th{padding:.25rem .9rem;text-align:right;border-bottom:1px solid #ddd}\
    th:first-child{text-align:left}i{display:inline-block;width:.8em;height:.8em;margin-right:.5em;border-radius:2px}\
    .plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(19rem,1fr));gap:1.5rem}figure{margin:0}svg{width:100%;height:auto}\
    figcaption{font-size:.9em}";

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A plot from zero to `top`, with a place along the bottom for each of `labels`.
fn figure(
    caption: &str,
    labels: &[String],
    top: f64,
    draw: impl Fn(&mut Chart) -> Drawn,
) -> Result<String> {
    let mut svg = String::new();
    let mut plot = || {
        let area = SVGBackend::with_string(&mut svg, (420, 250)).into_drawing_area();
        let (across, up) = (-0.5..labels.len() as f64 - 0.5, 0.0..top.max(0.01) * 1.1);
        let mut chart = ChartBuilder::on(&area)
            .margin(8)
            .x_label_area_size(26)
            .y_label_area_size(44)
            .build_cartesian_2d(across, up)?;
        let label = |at: &f64| {
            labels
                .get(at.round() as usize)
                .filter(|_| (at - at.round()).abs() < 1e-6)
                .cloned()
                .unwrap_or_default()
        };
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .set_all_tick_mark_size(0);
        mesh.x_labels(labels.len().min(6) + 1)
            .x_label_formatter(&label)
            .y_labels(6)
            .label_style(("sans-serif", 15))
            .draw()?;
        draw(&mut chart)?;
        area.present()
    };
    plot().map_err(Error::new)?;
    Ok(format!(
        "<figure>{svg}<figcaption>{caption}</figcaption></figure>"
    ))
}

fn table<'a>(rows: impl Iterator<Item = (&'a RadioScores, &'a Scores)>) -> String {
    let head: String = MEASURES
        .iter()
        .map(|(name, _)| format!("<th>{name}</th>"))
        .collect();
    let row = |((radio, scores), RGBColor(r, g, b)): ((&RadioScores, &Scores), RGBColor)| {
        let cells: String = scores
            .values()
            .iter()
            .map(|value| format!("<td>{value:.3}</td>"))
            .collect();
        format!(
            "<tr><th><i style=\"background:rgb({r},{g},{b})\"></i>{}</th>{cells}</tr>",
            radio.radio
        )
    };
    format!(
        "<table><tr><th>Radio</th>{head}</tr>{}</table>",
        rows.zip(COLOURS).map(row).collect::<String>()
    )
}

impl Evaluation {
    /// One bar for each radio in each of the groups that `value` numbers.
    fn bars(
        &self,
        caption: &str,
        groups: &[String],
        value: impl Fn(&RadioScores, usize) -> f64,
    ) -> Result<String> {
        let all = || {
            (0..groups.len()).flat_map(|group| {
                self.radios
                    .iter()
                    .enumerate()
                    .map(move |(at, radio)| (group, at, radio))
            })
        };
        let top = all()
            .map(|(group, _, radio)| value(radio, group))
            .fold(0.0, f64::max);
        let bar = |(group, at, radio): (usize, usize, &RadioScores)| {
            let left = group as f64 - 0.4 + 0.2 * at as f64;
            Rectangle::new(
                [(left, 0.0), (left + 0.18, value(radio, group))],
                COLOURS[at].filled(),
            )
        };
        figure(caption, groups, top, |chart| {
            chart.draw_series(all().map(bar)).map(|_| ())
        })
    }

    fn drift(&self) -> Result<String> {
        let drifts = || self.radios.iter().map(|radio| &radio.drift_by_position);
        let places: Vec<String> = (1..=drifts().map(Vec::len).max().unwrap_or(1))
            .map(|place| place.to_string())
            .collect();
        figure(
            "<b>Drift</b> at each place in the list.",
            &places,
            drifts().flatten().copied().fold(0.0, f64::max),
            |chart| {
                drifts().zip(COLOURS).try_for_each(|(drift, colour)| {
                    chart
                        .draw_series(LineSeries::new(
                            (0..).map(f64::from).zip(drift.iter().copied()),
                            colour.stroke_width(2),
                        ))
                        .map(|_| ())
                })
            },
        )
    }

    pub fn to_html(&self) -> Result<String> {
        let Some(first) = self.radios.first() else {
            return Ok(String::new());
        };
        let mut groups = vec!["all".to_owned()];
        groups.extend(
            first
                .by_depth
                .iter()
                .map(|depth| depth.known_tracks.to_owned()),
        );
        let mut plots = String::new();
        for (at, (name, meaning)) in MEASURES.iter().enumerate() {
            let value = |radio: &RadioScores, group: usize| {
                group
                    .checked_sub(1)
                    .map_or(&radio.all, |depth| &radio.by_depth[depth].scores)
                    .values()[at]
            };
            plots += &self.bars(&format!("<b>{name}.</b> {meaning}"), &groups, value)?;
        }
        let depth = |(at, depth): (usize, &super::DepthScores)| {
            let rows = table(
                self.radios
                    .iter()
                    .map(|radio| (radio, &radio.by_depth[at].scores)),
            );
            format!(
                "<h3>Known tracks: {} ({} listeners)</h3>{rows}",
                depth.known_tracks,
                count(depth.scores.listeners)
            )
        };
        Ok(format!(
            "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
             <title>songradio evaluation</title><style>{STYLE}</style><h1>How the radio scores</h1>\
             <p>{} listeners on {} tracks. {} fifth of each listener's tracks was hidden, and each started a radio from one \
             that was not. The first 50 tracks that they did not know are scored.</p>{}\
             <h2>By how many tracks a listener is known to have played</h2><div class=\"plots\">{plots}{}</div>{}</html>\n",
            count(first.all.listeners),
            count(self.tracks),
            if self.split == "time" {
                "The latest"
            } else {
                "A random"
            },
            table(self.radios.iter().map(|radio| (radio, &radio.all))),
            self.drift()?,
            first
                .by_depth
                .iter()
                .enumerate()
                .map(depth)
                .collect::<String>(),
        ))
    }
}
