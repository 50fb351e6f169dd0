//! Line and dot plots as inline SVG.

use super::page::escaped;

const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 400.0;
/// The room for the ticks and the title of an axis.
const GUTTER: f64 = 66.0;
const MARGIN: f64 = 16.0;

pub(super) struct Axis {
    title: String,
    logarithmic: bool,
    /// The values at the grid lines, in ascending order. The first and the last are the ends.
    ticks: Vec<f64>,
}

impl Axis {
    /// Whole decades around `values`.
    pub(super) fn logarithmic(title: String, values: impl Iterator<Item = f64>) -> Self {
        let exponents: Vec<f64> = values.map(|value| value.clamp(1e-2, 1e9).log10()).collect();
        let low = exponents.iter().copied().reduce(f64::min).unwrap_or(0.0).floor() as i32;
        let high = exponents.iter().copied().reduce(f64::max).unwrap_or(0.0).floor() as i32 + 1;
        Self { title, logarithmic: true, ticks: (low..=high).map(|exponent| 10f64.powi(exponent)).collect() }
    }

    /// From 0 to at least `most`, in round steps.
    pub(super) fn counting(title: String, most: usize) -> Self {
        let mut steps = (0..).flat_map(|exponent| [1, 2, 5].map(|digit| digit * 10usize.pow(exponent)));
        let step = steps.find(|step| step * 8 >= most).unwrap_or(1);
        Self { title, logarithmic: false, ticks: (0..=most.div_ceil(step).max(1)).map(|n| (n * step) as f64).collect() }
    }

    pub(super) fn start(&self) -> f64 {
        self.ticks[0]
    }

    pub(super) fn end(&self) -> f64 {
        self.ticks[self.ticks.len() - 1]
    }

    /// How far along the axis `value` lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.logarithmic { value.ln() } else { value };
        let (start, end) = (scaled(self.start()), scaled(self.end()));
        (scaled(value.clamp(self.start(), self.end())) - start) / (end - start)
    }
}

pub(super) struct Plot {
    pub(super) across: Axis,
    pub(super) up: Axis,
    marks: String,
}

impl Plot {
    pub(super) fn new(across: Axis, up: Axis) -> Self {
        Self { across, up, marks: String::new() }
    }

    fn place(&self, (across, up): (f64, f64)) -> (f64, f64) {
        let x = GUTTER + self.across.share(across) * (WIDTH - GUTTER - 2.0 * MARGIN);
        (x, HEIGHT - GUTTER + MARGIN - self.up.share(up) * (HEIGHT - GUTTER))
    }

    pub(super) fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points = points.into_iter().map(|point| self.place(point)).map(|(x, y)| format!("{x:.1},{y:.1}"));
        self.marks += &format!("<polyline class=\"{class}\" points=\"{}\"/>\n", points.collect::<Vec<_>>().join(" "));
    }

    pub(super) fn dot(&mut self, class: &str, point: (f64, f64), tooltip: &str) {
        let ((x, y), tooltip) = (self.place(point), escaped(tooltip));
        self.marks += &format!(
            "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\"><title>{tooltip}</title></circle>\n"
        );
    }

    pub(super) fn svg(&self) -> String {
        let (left, bottom) = self.place((self.across.start(), self.up.start()));
        let (right, top) = self.place((self.across.end(), self.up.end()));
        let (across, up) = (escaped(&self.across.title), escaped(&self.up.title));
        let mut svg =
            format!("<svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"{up} against {across}\">\n");
        for &tick in &self.across.ticks {
            let (x, _) = self.place((tick, self.up.start()));
            svg += &format!("<path class=\"grid\" d=\"M{x:.1} {top}V{bottom}\"/>");
            svg += &format!("<text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{tick}</text>\n", bottom + 18.0);
        }
        for &tick in &self.up.ticks {
            let (_, y) = self.place((self.across.start(), tick));
            svg += &format!("<path class=\"grid\" d=\"M{left} {y:.1}H{right}\"/>");
            svg += &format!("<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{tick}</text>\n", left - 6.0, y + 4.0);
        }
        let (middle, half_way_up) = ((left + right) / 2.0, (top + bottom) / 2.0);
        svg += &format!("<text x=\"{middle}\" y=\"{}\" text-anchor=\"middle\">{across}</text>\n", HEIGHT - 10.0);
        svg += &format!(
            "<text transform=\"translate(12 {half_way_up}) rotate(-90)\" text-anchor=\"middle\">{up}</text>\n"
        );
        svg + &self.marks + "</svg>\n"
    }
}
