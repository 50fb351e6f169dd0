//! The report as one HTML page, with no script and no network use.

use super::outcome::Outcome;
use super::plot::{Axis, Plot};
use super::printable;
use super::summary::{Sheet, Summary};
use crate::results::{OURS, Reply, Row, Run};

/// The number of the classes `ink0`, `ink1`, … in the style sheet.
const INKS: usize = 6;
const DOT_LEGEND: [(&str, &str); 4] =
    [("yes", "YES or bounds"), ("no", "NO"), ("undecided", "undecided"), ("refuted", "refuted")];

pub(super) fn html(summary: &Summary, rows: &[Row]) -> String {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>surely report</title>\n<style>\n{}</style>\n<h1>Report</h1>\n<p>{}</p>\n",
        include_str!("page.css"),
        escaped(&summary.heading())
    );
    page.extend(summary.sheets().iter().map(table));

    let provers = summary.provers();
    page += "<div class=\"plots\">\n";
    page += &cactus(&provers, rows);
    page.extend(provers[1..].iter().filter_map(|other| race(other, rows)));
    page += &memory(rows);
    page += "</div>\n";

    page.extend(summary.notes().iter().map(|note| format!("<p>{}</p>\n", escaped(note))));
    for (title, list) in summary.lists() {
        page += &format!("<details open><summary>{title}: {}</summary><ul>\n", list.count);
        page.extend(list.lines.iter().map(|line| format!("<li>{}</li>\n", escaped(line))));
        if list.omitted > 0 {
            page += &format!("<li>and {} more, in report.csv</li>\n", list.omitted);
        }
        page += "</ul></details>\n";
    }
    page + "<details><summary>All problems</summary>\n"
        + &table(&all_problems(&provers, rows))
        + "</details>\n</html>\n"
}

pub(super) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn table(sheet: &Sheet) -> String {
    let mut html = "<table>\n".to_owned();
    for (number, row) in sheet.rows.iter().enumerate() {
        let tag = if number == 0 { "th" } else { "td" };
        html += "<tr>";
        for (column, cell) in row.iter().enumerate() {
            let class = if column < sheet.labels { " class=\"label\"" } else { "" };
            html += &format!("<{tag}{class}>{}</{tag}>", escaped(cell));
        }
        html += "</tr>\n";
    }
    html + "</table>\n"
}

fn all_problems(provers: &[&str], rows: &[Row]) -> Sheet {
    let headings = std::iter::once("problem").chain(provers.iter().copied()).map(str::to_owned).collect();
    let cells = |row: &Row| {
        let answers = provers.iter().map(|prover| row.run_of(prover).map_or_else(String::new, |run| answer(row, run)));
        std::iter::once(row.problem.clone()).chain(answers).collect()
    };
    Sheet { labels: 1, rows: std::iter::once(headings).chain(rows.iter().map(cells)).collect() }
}

fn answer(row: &Row, run: &Run) -> String {
    let verdict = if is_refuted(row, run) { " (refuted)" } else { "" };
    format!("{}{verdict}{}", run.said(), run.wall_ms.map_or_else(String::new, |time| format!(", {time:.1} ms")))
}

fn is_refuted(row: &Row, run: &Run) -> bool {
    Outcome::of(row, run) == Some(Outcome::Refuted)
}

fn figure(caption: &str, legend: &[(impl AsRef<str>, &str)], plot: &Plot) -> String {
    let key =
        |(class, name): &(_, &str)| format!("<span class=\"{}\">{}</span>", AsRef::<str>::as_ref(class), escaped(name));
    let keys: Vec<String> = legend.iter().map(key).collect();
    format!("<figure>\n{}<figcaption>{}<br>{}</figcaption></figure>\n", plot.svg(), escaped(caption), keys.join(" "))
}

fn cactus(provers: &[&str], rows: &[Row]) -> String {
    let sorted_times = |prover: &&str| {
        let time =
            |row: &Row| row.run_of(prover).filter(|run| run.answer.is_answer() && !is_refuted(row, run))?.wall_ms;
        let mut times: Vec<f64> = rows.iter().filter_map(time).collect();
        times.sort_by(f64::total_cmp);
        times
    };
    let curves: Vec<Vec<f64>> = provers.iter().map(sorted_times).collect();
    let mut plot = Plot::new(
        Axis::counting("problems decided".to_owned(), curves.iter().map(Vec::len).max().unwrap_or(0)),
        Axis::logarithmic("time for one problem (ms)".to_owned(), curves.iter().flatten().copied()),
    );
    let mut legend = Vec::new();
    for (place, times) in curves.iter().enumerate().filter(|(_, times)| !times.is_empty()) {
        let ink = format!("ink{}", place % INKS);
        plot.line(&ink, (1..).map(f64::from).zip(times.iter().copied()));
        plot.dot(&ink, (times.len() as f64, times[times.len() - 1]), &format!("{}: {}", provers[place], times.len()));
        legend.push((ink, provers[place]));
    }
    figure(
        "Cactus plot: how many problems each prover decides within a time. Refuted answers do not count.",
        &legend,
        &plot,
    )
}

fn dot_class(row: &Row, run: &Run) -> &'static str {
    match run.answer {
        _ if is_refuted(row, run) => "refuted",
        Reply::Yes | Reply::Bounds => "yes",
        Reply::No => "no",
        _ => "undecided",
    }
}

/// Our time against that of `other`, if it has times.
fn race(other: &str, rows: &[Row]) -> Option<String> {
    let pairs = rows.iter().filter_map(|row| Some((row, [row.run_of(OURS)?, row.run_of(other)?])));
    let mut pairs: Vec<_> = pairs.filter(|(_, runs)| runs.iter().all(|run| run.wall_ms.is_some())).collect();
    pairs.sort_by_key(|(row, [_, theirs])| is_refuted(row, theirs));
    let times = || pairs.iter().flat_map(|(_, runs)| runs).filter_map(|run| run.wall_ms);
    let axis = |prover: &str| Axis::logarithmic(format!("{prover} (ms)"), times());
    let mut plot = Plot::new(axis(OURS), axis(other));
    let (start, end) = (plot.up.start(), plot.up.end());
    plot.line("diagonal", [(start, start), (end, end)]);
    for (row, [ours, theirs]) in &pairs {
        let time = |run: &Run| run.wall_ms.filter(|_| run.answer.is_answer()).unwrap_or(end);
        let tooltip = format!("{}: {} against {}", row.problem, answer(row, ours), answer(row, theirs));
        plot.dot(
            dot_class(row, if theirs.answer.is_answer() { theirs } else { ours }),
            (time(ours), time(theirs)),
            &tooltip,
        );
    }
    let caption = format!(
        "Scatter plot: {other} is slower above the diagonal. A prover that does not decide is at its far edge."
    );
    (!pairs.is_empty()).then(|| figure(&caption, &DOT_LEGEND, &plot))
}

fn memory(rows: &[Row]) -> String {
    let dot = |row| {
        let run = Row::run_of(row, OURS)?;
        Some((row, run, (run.wall_ms?, run.memory_kib? as f64 * 1024.0 / 1e6)))
    };
    let dots: Vec<_> = rows.iter().filter_map(dot).collect();
    let mut plot = Plot::new(
        Axis::logarithmic("time (ms)".to_owned(), dots.iter().map(|(.., point)| point.0)),
        Axis::logarithmic("peak memory (MB)".to_owned(), dots.iter().map(|(.., point)| point.1)),
    );
    for (row, run, point) in dots {
        plot.dot(dot_class(row, run), point, &format!("{}: {}", row.problem, answer(row, run)));
    }
    figure("Scatter plot: the time and memory of surely on each problem.", &DOT_LEGEND[..3], &plot)
}
