//! An evaluation as one self-contained page. It holds figures only, and none of the user's text.

use super::plots::{COLOURS, bar_chart, line_chart};
use super::results::{DepthScores, Evaluation, MEASURES, RadioScores, Scores};
use crate::Result;
use plotters::style::RGBColor;
use songradio_readers::count;

const STYLE: &str = "\
    body{font:15px/1.5 system-ui,sans-serif;max-width:68rem;margin:2rem auto;padding:0 1rem;\
    color:#222;background:#fff}\
    table{border-collapse:collapse;font-variant-numeric:tabular-nums}\
    td,th{padding:.25rem .9rem;text-align:right;border-bottom:1px solid #ddd}\
    th:first-child{text-align:left}\
    i{display:inline-block;width:.8em;height:.8em;margin-right:.5em;border-radius:2px}\
    .plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(19rem,1fr));gap:1.5rem}\
    figure{margin:0}\
    svg{width:100%;height:auto}\
    figcaption{font-size:.9em}";

impl Evaluation {
    /// A page of tables and plots that needs no other file.
    pub fn to_html(&self) -> Result<String> {
        // Every radio was played to the same listeners, so the first describes them all.
        let Some(first) = self.radios.first() else {
            return Ok(String::new());
        };
        let listeners = count(first.all.listeners);
        let tracks = count(self.tracks);
        let hidden = if self.split == "time" {
            "The latest"
        } else {
            "A random"
        };
        let overall_table = table(&self.radios, |radio| &radio.all);
        let cold_table = table(&self.cold, |radio| &radio.all);
        let signal_table = self.signal_table();
        let measure_figures = self.measure_figures(&first.by_depth)?;
        let drift_figure = self.drift_figure()?;
        let depth_tables = self.depth_tables(&first.by_depth);

        Ok(format!(
            "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width\">\
             <title>songradio evaluation</title><style>{STYLE}</style>\
             <h1>How the radio scores</h1>\
             <p>{listeners} listeners on {tracks} tracks. {hidden} fifth of each listener's tracks \
             was hidden, and each started a radio from one that was not. The first 50 tracks that \
             they did not know are scored.</p>\
             {overall_table}\
             <h2>Tracks that nobody has played</h2>\
             <p>Every listen of a fifth of the tracks was hidden, and those tracks were sought.</p>\
             {cold_table}\
             <h2>What each signal adds</h2>\
             <p>The radio's NDCG with the signal, less its NDCG without.</p>\
             {signal_table}\
             <h2>By how many tracks a listener is known to have played</h2>\
             <div class=\"plots\">{measure_figures}{drift_figure}</div>\
             {depth_tables}</html>\n"
        ))
    }

    fn signal_table(&self) -> String {
        let mut html =
            String::from("<table><tr><th>Signal</th><th>NDCG</th><th>Cold NDCG</th></tr>");
        for gain in &self.signals {
            html += &format!(
                "<tr><th>{}</th><td>{:+.3}</td><td>{:+.3}</td></tr>",
                gain.signal, gain.ndcg, gain.cold_ndcg
            );
        }
        html + "</table>"
    }

    fn depth_tables(&self, depths: &[DepthScores]) -> String {
        let mut html = String::new();
        for (index, depth) in depths.iter().enumerate() {
            html += &format!(
                "<h3>Known tracks: {} ({} listeners)</h3>",
                depth.known_tracks,
                count(depth.scores.listeners)
            );
            html += &table(&self.radios, |radio| &radio.by_depth[index].scores);
        }
        html
    }

    /// A bar chart for each measure: over all listeners, and then at each depth.
    fn measure_figures(&self, depths: &[DepthScores]) -> Result<String> {
        let mut labels = vec!["all".to_owned()];
        labels.extend(depths.iter().map(|depth| depth.known_tracks.to_owned()));

        let mut html = String::new();
        for (measure, (name, meaning)) in MEASURES.into_iter().enumerate() {
            let mut series = Vec::new();
            for radio in &self.radios {
                let mut values = vec![radio.all.values()[measure]];
                values.extend(
                    radio
                        .by_depth
                        .iter()
                        .map(|depth| depth.scores.values()[measure]),
                );
                series.push(values);
            }
            let svg = bar_chart(&labels, &series)?;
            html += &figure(&svg, &format!("<b>{name}.</b> {meaning}"));
        }
        Ok(html)
    }

    fn drift_figure(&self) -> Result<String> {
        let series: Vec<Vec<f64>> = self
            .radios
            .iter()
            .map(|radio| radio.drift_by_position.clone())
            .collect();
        let longest = series.iter().map(Vec::len).max().unwrap_or(1);
        let labels: Vec<String> = (1..=longest).map(|position| position.to_string()).collect();
        let svg = line_chart(&labels, &series)?;
        Ok(figure(&svg, "<b>Drift</b> at each place in the list."))
    }
}

fn figure(svg: &str, caption: &str) -> String {
    format!("<figure>{svg}<figcaption>{caption}</figcaption></figure>")
}

/// A row for each radio, and a column for each measure.
fn table(radios: &[RadioScores], scores_of: impl Fn(&RadioScores) -> &Scores) -> String {
    let mut html = String::from("<table><tr><th>Radio</th>");
    for (name, _) in MEASURES {
        html += &format!("<th>{name}</th>");
    }
    html += "</tr>";

    for (radio, RGBColor(red, green, blue)) in radios.iter().zip(COLOURS) {
        let swatch = format!("<i style=\"background:rgb({red},{green},{blue})\"></i>");
        html += &format!("<tr><th>{swatch}{}</th>", radio.radio);
        for value in scores_of(radio).values() {
            html += &format!("<td>{value:.3}</td>");
        }
        html += "</tr>";
    }
    html + "</table>"
}
