//! One self-contained page. It has no script, and its policy forbids every request.

mod drawing;
mod graph;

use std::fmt::Write;

use super::document::{Block, Document, Node, Row, Status};
use super::inline::{Span, Text};
use super::names;

const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
/// Deeper sections and branches are not nested further. Browsers limit the depth of a page.
const MAX_NESTING: usize = 24;
/// Later sections start folded, which spares the browser their layout.
const MAX_UNFOLDED: usize = 150;

pub(super) fn write(document: &Document, file: &str) -> String {
    let (verdict, file) = (escaped(&document.headline), escaped(&names::printable(file)));
    let is_word = verdict.bytes().all(|byte| byte.is_ascii_alphabetic());
    let mut out = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{verdict}: {file}</title>\n<style>\n{STYLE}</style>\n</head>\n\
         <body>\n<header>\n<h1><span class=\"verdict {}\">{verdict}</span> <span class=\"file\">{file}</span></h1>\n",
        if is_word { verdict.to_lowercase() } else { "bounds".to_owned() }
    );
    write_blocks(&mut out, &document.summary);
    out.push_str("</header>\n<main>\n");
    let mut open: Vec<usize> = Vec::new();
    for (index, section) in document.sections.iter().enumerate() {
        let depth = section.depth.min(MAX_NESTING);
        while open.pop_if(|above| *above >= depth).is_some() {
            out.push_str("</details>\n");
        }
        out.push_str(if index < MAX_UNFOLDED { "<details open>" } else { "<details>" });
        write_within(&mut out, "<summary>", &section.heading, "</summary>\n");
        write_blocks(&mut out, &section.blocks);
        open.push(depth);
    }
    out + &"</details>\n".repeat(open.len()) + "</main>\n</body>\n</html>\n"
}

fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    write_escaped(&mut out, text);
    out
}

fn write_escaped(out: &mut String, text: &str) {
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            _ => out.push(character),
        }
    }
}

fn write_element(out: &mut String, tag: &str, text: &str) {
    out.extend(["<", tag, ">"]);
    write_escaped(out, text);
    out.extend(["</", tag, ">"]);
}

fn write_within(out: &mut String, opening: &str, text: &Text, closing: &str) {
    out.push_str(opening);
    for span in &text.0 {
        match span {
            Span::Words(part) | Span::Math(part) | Span::Operation(part) => write_escaped(out, part),
            Span::Literal(part) => write_element(out, "code", part),
            Span::Integer(digits) => out.push_str(digits),
            Span::Fraction(numerator, denominator) => out.extend([numerator, "/", denominator]),
            // A name in a script that runs from the right must not turn the formula around.
            Span::Symbol(symbol) => write_element(out, "bdi", &names::spelled(symbol.name())),
            Span::Annotation => out.push_str("<sup class=\"mark\">#</sup>"),
            Span::Variable(name) => write_element(out, "var", name),
            Span::Label(label) => drop(write!(out, "({label})")),
            Span::Subscript(index) => drop(write!(out, "<sub>{index}</sub>")),
            Span::Exponent(inner) => write_within(out, "<sup>", inner, "</sup>"),
            Span::Size(inner) => write_within(out, "|", inner, "|"),
            Span::Focus(inner) => write_within(out, "<mark>", inner, "</mark>"),
        }
    }
    out.push_str(closing);
}

fn write_blocks(out: &mut String, blocks: &[Block]) {
    for block in blocks {
        match block {
            Block::Paragraph(text) => write_within(out, "<p>", text, "</p>\n"),
            Block::Table(rows) => write_table(out, rows),
            Block::Graph(graph) => graph::write(out, graph),
            Block::Tree(nodes) => write_tree(out, nodes),
        }
    }
}

fn write_table(out: &mut String, rows: &[Row]) {
    out.push_str("<div class=\"scroll\"><table>\n");
    for row in rows {
        out.push_str(match row.status {
            Status::Plain => "<tr>",
            Status::Strict => "<tr class=\"strict\">",
            Status::New => "<tr class=\"new\">",
            Status::Changed => "<tr class=\"changed\">",
            Status::Removed => "<tr class=\"removed\">",
        });
        write_within(out, "<th>", &text![row.label], "</th>");
        write_within(out, "<td class=\"left\">", &row.left, "</td>");
        write_element(out, "td", row.relation);
        write_within(out, "<td class=\"right\">", &row.right, "</td><td class=\"notes\">");
        out.extend([&row.notes.join(", "), "</td></tr>\n"]);
    }
    out.push_str("</table></div>\n");
}

fn write_tree(out: &mut String, nodes: &[Node]) {
    const CLOSING: &str = "</div></div>\n";
    out.push_str("<div class=\"scroll\"><div class=\"tree\">\n");
    let mut open: usize = 0;
    for node in nodes {
        if let Some(fork) = &node.branch {
            let depth = node.depth.min(MAX_NESTING);
            out.push_str(&CLOSING.repeat((open + 1).saturating_sub(depth)));
            open = depth;
            out.push_str(if fork.is_last { "<div class=\"branch last\">" } else { "<div class=\"branch\">" });
            write_within(out, "<span class=\"probability\">", &fork.probability, "</span><div>");
        }
        write_within(out, "<div class=\"move\"><span class=\"term\">", &node.term, "</span> ");
        write_within(out, "<span class=\"action\">", &node.action, "</span></div>\n");
    }
    out.push_str(&CLOSING.repeat(open + 1));
}
