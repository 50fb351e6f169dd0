//! Plain text for a terminal. Line 1 is the verdict.

use std::fmt::Write;

use super::document::{Block, Document, Graph, Node, Row, Status};
use super::inline::{Span, Text};
use super::names;

/// Paragraphs are filled to this many characters. Formulas are never broken.
const WIDTH: usize = 100;
/// Columns are aligned only up to this width, so that one long term does not pad every row.
const MAX_COLUMN: usize = 44;
/// The edges of a larger graph are not listed.
const MAX_EDGES: usize = 200;
/// Deeper branches of a rewrite tree are not indented further.
const MAX_TREE_DEPTH: usize = 24;
/// Stands for a space at which a line may be broken. No span holds this character.
const BREAK: char = '\n';

pub(super) fn write(document: &Document) -> String {
    let mut out = format!("{}\n", document.headline);
    for block in &document.summary {
        out.push('\n');
        write_block(&mut out, block, "");
    }
    for section in &document.sections {
        out.push('\n');
        out.push_str(&line(&section.heading));
        out.push('\n');
        section.blocks.iter().for_each(|block| write_block(&mut out, block, "  "));
    }
    out
}

pub(super) fn blocks(blocks: &[Block]) -> String {
    let mut out = String::new();
    blocks.iter().for_each(|block| write_block(&mut out, block, ""));
    out
}

pub(super) fn line(text: &Text) -> String {
    let mut out = String::new();
    write_spans(&mut out, text, ' ');
    out
}

/// A row without its label and notes.
pub(super) fn formula(row: &Row) -> String {
    format!("{} {} {}", line(&row.left), row.relation, line(&row.right))
}

fn write_spans(out: &mut String, text: &Text, space: char) {
    for span in &text.0 {
        match span {
            Span::Words(words) => out.extend(words.chars().map(|c| if c == ' ' { space } else { c })),
            Span::Math(part) | Span::Operation(part) => out.push_str(part),
            Span::Literal(part) | Span::Integer(part) | Span::Variable(part) => out.push_str(part),
            Span::Fraction(numerator, denominator) => out.extend([numerator, "/", denominator]),
            Span::Symbol(symbol) => out.push_str(&names::spelled(symbol.name())),
            Span::Annotation => out.push('#'),
            Span::Label(label) => drop(write!(out, "({label})")),
            Span::Exponent(exponent) if exponent.0.len() == 1 => out.extend(["^", &line(exponent)]),
            Span::Exponent(exponent) => out.extend(["^(", &line(exponent), ")"]),
            Span::Subscript(index) => {
                let lowered = |digit: char| char::from_u32(u32::from('₀') + digit.to_digit(10)?);
                out.extend(index.to_string().chars().filter_map(lowered));
            }
            Span::Size(inner) => out.extend(["|", &line(inner), "|"]),
            Span::Focus(inner) => out.extend(["«", &line(inner), "»"]),
        }
    }
}

fn write_block(out: &mut String, block: &Block, indent: &str) {
    match block {
        Block::Paragraph(text) => write_paragraph(out, text, indent),
        Block::Table(rows) => write_table(out, rows, indent),
        Block::Graph(graph) => write_graph(out, graph, indent),
        Block::Tree(nodes) => write_tree(out, nodes, indent),
    }
}

fn write_paragraph(out: &mut String, text: &Text, indent: &str) {
    let mut words = String::new();
    write_spans(&mut words, text, BREAK);
    let mut column = 0;
    for word in words.split(BREAK) {
        if column > 0 && column + 1 + width(word) > WIDTH {
            out.push('\n');
            column = 0;
        }
        let before = if column == 0 { indent } else { " " };
        out.extend([before, word]);
        column += before.len() + width(word);
    }
    out.push('\n');
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// The width to which the cells of a column are padded.
fn column<'a>(cells: impl Iterator<Item = &'a String>) -> usize {
    cells.map(|cell| width(cell)).filter(|&width| width <= MAX_COLUMN).max().unwrap_or(0)
}

fn write_table(out: &mut String, rows: &[Row], indent: &str) {
    let rows: Vec<&Row> = rows.iter().filter(|row| row.status != Status::Removed).collect();
    let label = |row: &&Row| row.label.map_or_else(String::new, |label| format!("({label})  "));
    let labels: Vec<String> = rows.iter().map(label).collect();
    let lefts: Vec<String> = rows.iter().map(|row| line(&row.left)).collect();
    let (label_width, left_width) = (column(labels.iter()), column(lefts.iter()));
    for ((row, label), left) in rows.iter().zip(&labels).zip(&lefts) {
        let _ = write!(out, "{indent}  {label:>label_width$}{left:left_width$} {} ", row.relation);
        write_spans(out, &row.right, ' ');
        if !row.notes.is_empty() {
            out.extend(["   [", &row.notes.join(", "), "]"]);
        }
        out.push('\n');
    }
}

fn write_graph(out: &mut String, Graph { vertices }: &Graph, indent: &str) {
    let edges: usize = vertices.iter().map(|vertex| vertex.successors.len()).sum();
    if edges > MAX_EDGES {
        let _ = writeln!(out, "{indent}  The {edges} edges are not listed.");
        return;
    }
    for vertex in vertices.iter().filter(|vertex| !vertex.successors.is_empty()) {
        let successors = vertex.successors.iter().map(|&successor| vertices[successor].label);
        write_paragraph(out, &text![vertex.label, " ⇒ ", Text::joined(successors, ", ")], &format!("{indent}  "));
    }
}

fn write_tree(out: &mut String, nodes: &[Node], indent: &str) {
    // For each level above the current node, what continues the lines of its branch.
    let mut rails: Vec<String> = Vec::new();
    let mut terms = Vec::new();
    for node in nodes {
        rails.truncate(node.depth - usize::from(node.branch.is_some()));
        let mut term = rails[rails.len().saturating_sub(MAX_TREE_DEPTH)..].concat();
        if let Some(fork) = &node.branch {
            let (corner, rail) = if fork.is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            let probability = line(&fork.probability) + ": ";
            term.extend([corner, &probability]);
            rails.push(rail.to_owned() + &" ".repeat(width(&probability).min(8)));
        }
        write_spans(&mut term, &node.term, ' ');
        terms.push(term);
    }
    let term_width = column(terms.iter());
    for (node, term) in nodes.iter().zip(&terms) {
        let _ = writeln!(out, "{indent}  {term:term_width$}   {}", line(&node.action));
    }
}
