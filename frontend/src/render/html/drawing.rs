//! Where the nodes and edges of a dependency graph go.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, LineEndKind, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::render::document::Graph;

pub(super) const RADIUS: f64 = 19.0;
/// The space between the centres of neighbours on a ring. It has room for a loop.
const PITCH: f64 = 70.0;
/// Layers are slow to compute and a tangle for a part with more links than this. Such a part goes on a ring.
const MAX_LAYERED_LINKS: usize = 40;
/// Parts that no edge connects are set side by side, in rows of this width.
const ROW_WIDTH: f64 = 900.0;

#[derive(Default)]
pub(super) struct Drawing {
    pub size: (f64, f64),
    /// The centre of each vertex, by its place in the graph.
    pub centres: Vec<(usize, Point)>,
    /// Every edge but the loops.
    pub curves: Vec<Curve>,
}

/// One edge, or two in opposite directions.
pub(super) struct Curve {
    /// A start, then the two control points and the end of each cubic segment.
    pub points: Vec<Point>,
    /// Whether there is an arrowhead at the start, and at the end.
    pub heads: (bool, bool),
}

/// Two vertices, and whether the edge goes back too.
type Link = (usize, usize, bool);

pub(super) fn draw(graph: &Graph) -> Drawing {
    let mut drawing = Drawing::default();
    let mut corner = Point::zero();
    for (vertices, links) in connected_parts(graph) {
        let mut part = match links.len() {
            0 => Drawing { centres: vec![(vertices[0], Point::zero())], ..Drawing::default() },
            1..=MAX_LAYERED_LINKS => layered(&vertices, &links),
            _ => ring(&vertices, &links),
        };
        let (least, most) = part.bounds();
        let size = most.sub(least);
        if corner.x > 0.0 && corner.x + size.x > ROW_WIDTH {
            corner = Point::new(0.0, drawing.size.1);
        }
        part.shift(corner.sub(least));
        corner.x += size.x;
        drawing.size = (drawing.size.0.max(corner.x), drawing.size.1.max(corner.y + size.y));
        drawing.centres.append(&mut part.centres);
        drawing.curves.append(&mut part.curves);
    }
    drawing
}

impl Drawing {
    fn bounds(&self) -> (Point, Point) {
        let margin = Point::splat(PITCH / 2.0 + 6.0);
        let corners = self.centres.iter().flat_map(|(_, centre)| [centre.sub(margin), centre.add(margin)]);
        let points = corners.chain(self.curves.iter().flat_map(|curve| &curve.points).copied());
        points.fold((Point::splat(f64::MAX), Point::splat(f64::MIN)), |(least, most), Point { x, y }| {
            (Point::new(least.x.min(x), least.y.min(y)), Point::new(most.x.max(x), most.y.max(y)))
        })
    }

    fn shift(&mut self, by: Point) {
        let on_curves = self.curves.iter_mut().flat_map(|curve| &mut curve.points);
        self.centres.iter_mut().map(|(_, centre)| centre).chain(on_curves).for_each(|point| *point = point.add(by));
    }
}

/// The vertices of each part, with those of one component together, and its links. Larger parts come first.
fn connected_parts(Graph { vertices }: &Graph) -> Vec<(Vec<usize>, Vec<Link>)> {
    let mut part_of: Vec<usize> = (0..vertices.len()).collect();
    let mut links = Vec::new();
    for (from, vertex) in vertices.iter().enumerate() {
        for &to in &vertex.successors {
            let goes_back = vertices[to].successors.binary_search(&from).is_ok();
            links.extend((from < to || !goes_back).then_some((from, to, goes_back)));
            let (kept, merged) = (part_of[from].min(part_of[to]), part_of[from].max(part_of[to]));
            if kept != merged {
                part_of.iter_mut().filter(|part| **part == merged).for_each(|part| *part = kept);
            }
        }
    }
    let mut parts: Vec<(Vec<usize>, Vec<Link>)> = vec![Default::default(); vertices.len()];
    (0..vertices.len()).for_each(|vertex| parts[part_of[vertex]].0.push(vertex));
    links.into_iter().for_each(|link| parts[part_of[link.0]].1.push(link));
    parts.retain(|(members, _)| !members.is_empty());
    parts.iter_mut().for_each(|(members, _)| members.sort_by_key(|&vertex| vertices[vertex].component));
    parts.sort_by_key(|(members, _)| std::cmp::Reverse(members.len()));
    parts
}

fn layered(vertices: &[usize], links: &[Link]) -> Drawing {
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    let circle = || {
        let size = Point::splat(2.0 * RADIUS);
        Element::create(ShapeKind::new_circle(""), StyleAttr::simple(), Orientation::LeftToRight, size)
    };
    let handles: Vec<_> = vertices.iter().map(|&vertex| (vertex, graph.add_node(circle()))).collect();
    let handle = |vertex| handles.iter().find(|(own, _)| *own == vertex).map(|&(_, handle)| handle);
    for &(from, to, goes_back) in links {
        let start = if goes_back { LineEndKind::Arrow } else { LineEndKind::None };
        if let Some((from, to)) = handle(from).zip(handle(to)) {
            graph.add_edge(Arrow { start, ..Arrow::simple("") }, from, to);
        }
    }
    let mut drawing = Drawing::default();
    graph.do_it(false, false, false, &mut drawing);
    drawing.centres = handles.iter().map(|&(vertex, handle)| (vertex, graph.pos(handle).center())).collect();
    drawing
}

fn ring(vertices: &[usize], links: &[Link]) -> Drawing {
    let angle = std::f64::consts::TAU / vertices.len() as f64;
    let radius = PITCH / 2.0 / (angle / 2.0).sin();
    let centre = |(place, &vertex): (usize, &usize)| {
        let (sin, cos) = (angle * place as f64).sin_cos();
        (vertex, Point::new(radius * sin, -radius * cos))
    };
    let centres: Vec<(usize, Point)> = vertices.iter().enumerate().map(centre).collect();
    let at = |vertex| centres.iter().find(|(own, _)| *own == vertex).map_or(Point::zero(), |&(_, centre)| centre);
    let curve = |&(from, to, goes_back): &Link| {
        let (from, to) = (at(from), at(to));
        // Each chord bends towards the middle, clear of the nodes that it passes.
        let bend = from.add(to).scale(0.5 - 0.2 * from.distance_to(to) / radius);
        let rim = |centre: Point| centre.add(bend.sub(centre).scale(RADIUS / centre.distance_to(bend)));
        Curve { points: vec![rim(from), bend, bend, rim(to)], heads: (goes_back, true) }
    };
    Drawing { size: (0.0, 0.0), curves: links.iter().map(curve).collect(), centres }
}

/// Keeps the routes of the edges. The page draws the nodes itself.
impl RenderBackend for Drawing {
    /// `path` has the start and its control point, then each further point after the control point before it.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let Some((&(start, mut leaving), rest)) = path.split_first() else { return };
        let mut points = vec![start];
        for &(arriving, end) in rest {
            points.extend([leaving, arriving, end]);
            leaving = end.scale(2.0).sub(arriving);
        }
        self.curves.push(Curve { points, heads });
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
