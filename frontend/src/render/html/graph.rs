//! A dependency graph as inline SVG, coloured by component.

use std::fmt::Write;

use layout::core::geometry::Point;

use super::drawing::{self, Curve, RADIUS};
use super::escaped;
use crate::render::document::Graph;
use crate::render::text;

/// A graph with more edges is not drawn.
const MAX_EDGES: usize = 2_000;
/// The golden angle, which keeps the hues of any number of components apart.
const HUE_STEP: usize = 137;
const FIRST_HUE: usize = 210;

pub(super) fn write(out: &mut String, graph: &Graph) {
    let edges: usize = graph.vertices.iter().map(|vertex| vertex.successors.len()).sum();
    if edges > MAX_EDGES {
        let _ = writeln!(out, "<p>The graph has {edges} edges, too many to draw.</p>");
        return;
    }
    let drawing = drawing::draw(graph);
    let (width, height) = drawing.size;
    let _ = writeln!(
        out,
        "<figure><div class=\"scroll\"><svg class=\"graph\" role=\"img\" aria-label=\"dependency graph\" \
         width=\"{width:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" style=\"min-width:{:.0}px\">",
        width / 2.0
    );
    drawing.curves.iter().for_each(|curve| write_curve(out, curve));
    for &(index, centre @ Point { x, y }) in &drawing.centres {
        let vertex = &graph.vertices[index];
        if vertex.successors.contains(&index) {
            write_curve(out, &self_loop(centre));
        }
        let _ = writeln!(
            out,
            "<g class=\"node{}\"{}><title>{}</title><circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{RADIUS}\"/>\
             <text x=\"{x:.1}\" y=\"{y:.1}\">{}</text></g>",
            if vertex.component.is_some() { " cyclic" } else { "" },
            vertex.component.map_or_else(String::new, hue),
            escaped(&text::formula(&vertex.row)),
            vertex.label,
        );
    }
    out.push_str("</svg></div><figcaption>");
    let components = graph.vertices.iter().filter_map(|vertex| vertex.component).max().map_or(0, |last| last + 1);
    for component in 0..components {
        let _ = write!(out, "<span class=\"key cyclic\"{}>component {}</span> ", hue(component), component + 1);
    }
    if graph.vertices.iter().any(|vertex| vertex.component.is_none()) {
        out.push_str("<span class=\"key\">on no cycle</span>");
    }
    out.push_str("</figcaption></figure>\n");
}

fn hue(component: usize) -> String {
    format!(" style=\"--hue:{}\"", (FIRST_HUE + HUE_STEP * component) % 360)
}

fn self_loop(centre: Point) -> Curve {
    let offsets = [(-0.5, -0.87), (-1.1, -2.3), (1.1, -2.3), (0.5, -0.87)];
    Curve { points: offsets.map(|(x, y)| centre.add(Point::new(x, y).scale(RADIUS))).to_vec(), heads: (false, true) }
}

fn write_curve(out: &mut String, Curve { points, heads }: &Curve) {
    out.push_str("<path class=\"edge\" d=\"");
    for (index, point) in points.iter().enumerate() {
        let _ = write!(out, "{}{:.1} {:.1}", ["M", "C"].get(index).unwrap_or(&" "), point.x, point.y);
    }
    out.push_str("\"/>");
    if let (true, [tip, before, ..]) = (heads.0, points.as_slice()) {
        write_head(out, *before, *tip);
    }
    if let (true, [.., before, tip]) = (heads.1, points.as_slice()) {
        write_head(out, *before, *tip);
    }
    out.push('\n');
}

/// A marker would need an id, and a page has many graphs, any of which may be folded away.
fn write_head(out: &mut String, before: Point, Point { x, y }: Point) {
    let angle = (y - before.y).atan2(x - before.x).to_degrees();
    let _ = write!(
        out,
        "<path class=\"head\" d=\"M0 0l-8 3.5v-7z\" transform=\"translate({x:.1} {y:.1}) rotate({angle:.0})\"/>"
    );
}
