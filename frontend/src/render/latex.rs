//! A LaTeX fragment in ASCII. It needs only the package `amssymb`, and defines no command.

use std::fmt::Write;

use super::document::{Block, Document, Graph, Node, Row, Status};
use super::inline::{Label, Span, Text};
use super::names;

/// The edges of a larger graph are not listed.
const MAX_EDGES: usize = 200;
/// Deeper branches of a rewrite tree are not indented further.
const MAX_TREE_DEPTH: usize = 12;
/// A formula of more spans than this may not fit on a line.
const LONG_FORMULA: usize = 30;
/// In a long formula, a line may break after this many spans.
const PIECE: usize = 6;

const LIST: &str = "\\begin{list}{}{\\setlength{\\leftmargin}{3.5em}\\setlength{\\labelwidth}{3em}\
                    \\setlength{\\itemsep}{0pt}\\setlength{\\parsep}{0pt}\\raggedright}\n";

const SIGNS: &[(char, &str)] = &[
    ('→', r"\to"),
    ('⇒', r"\Rightarrow"),
    ('↦', r"\mapsto"),
    ('↓', r"\downarrow"),
    ('Ω', r"\Omega"),
    ('≥', r"\geq"),
    ('≤', r"\leq"),
    ('≻', r"\succ"),
    ('≿', r"\succsim"),
    ('≈', r"\approx"),
    ('▷', r"\vartriangleright"),
    ('·', r"\cdot"),
    ('−', "-"),
    ('∞', r"\infty"),
    ('…', r"\ldots"),
    ('□', r"\square"),
    ('•', r"\bullet"),
    ('|', r"\mid"),
    ('∗', r"\ast"),
    ('⟨', r"\langle"),
    ('⟩', r"\rangle"),
    ('#', r"\sharp"),
    ('{', r"\{"),
    ('}', r"\}"),
    (',', r",\allowbreak"),
];

/// The small Greek letters in the order of Unicode.
const GREEK: [&str; 25] = [
    r"\alpha",
    r"\beta",
    r"\gamma",
    r"\delta",
    r"\varepsilon",
    r"\zeta",
    r"\eta",
    r"\theta",
    r"\iota",
    r"\kappa",
    r"\lambda",
    r"\mu",
    r"\nu",
    r"\xi",
    "o",
    r"\pi",
    r"\rho",
    r"\varsigma",
    r"\sigma",
    r"\tau",
    r"\upsilon",
    r"\varphi",
    r"\chi",
    r"\psi",
    r"\omega",
];

pub(super) fn write(document: &Document) -> String {
    let verdict = &document.headline;
    let mut out = format!("% {verdict}\n% Written by surely. Needs \\usepackage{{amssymb}}.\n\\begingroup\\sloppy\n");
    let _ = writeln!(out, "\\noindent\\textbf{{{}.}}", headline(verdict));
    write_blocks(&mut out, &document.summary);
    for section in &document.sections {
        let _ = writeln!(out, "\n\\medskip\\noindent{{\\bfseries {}.}}", line(&section.heading));
        write_blocks(&mut out, &section.blocks);
    }
    out + "\\par\\endgroup\n"
}

/// Bounds have signs that are special to TeX.
pub(crate) fn headline(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_alphabetic()) { text.to_owned() } else { verbatim(text) }
}

fn write_blocks(out: &mut String, blocks: &[Block]) {
    for block in blocks {
        match block {
            Block::Paragraph(text) => out.extend([&line(text), "\n"]),
            Block::Table(rows) => write_list(out, rows.iter().filter(|row| row.status != Status::Removed).map(row)),
            Block::Graph(graph) => write_graph(out, graph),
            Block::Tree(nodes) => write_list(out, nodes.iter().map(node)),
        }
    }
}

fn write_list(out: &mut String, items: impl Iterator<Item = (Option<Label>, String)>) {
    let mut items = items.peekable();
    if items.peek().is_some() {
        out.push_str(LIST);
        for (label, item) in items {
            let _ = writeln!(out, "\\item[{}] {item}", line(&text![label]));
        }
        out.push_str("\\end{list}\n");
    }
}

fn row(row: &Row) -> (Option<Label>, String) {
    let formula =
        line(&text![row.left.clone(), Span::Math(" "), Span::Math(row.relation), Span::Math(" "), row.right.clone()]);
    let notes =
        if row.notes.is_empty() { String::new() } else { format!("\\quad\\emph{{({})}}", row.notes.join(", ")) };
    (row.label, formula + &notes)
}

fn write_graph(out: &mut String, Graph { vertices }: &Graph) {
    let edges: usize = vertices.iter().map(|vertex| vertex.successors.len()).sum();
    if edges > MAX_EDGES {
        let _ = writeln!(out, "the {edges} edges are not listed.");
        return;
    }
    let items = vertices.iter().filter(|vertex| !vertex.successors.is_empty()).map(|vertex| {
        let successors = vertex.successors.iter().map(|&successor| vertices[successor].label);
        (Some(vertex.label), line(&text!["$⇒$ ", Text::joined(successors, ", ")]))
    });
    write_list(out, items);
}

fn node(node: &Node) -> (Option<Label>, String) {
    let indent = 2 * node.depth.min(MAX_TREE_DEPTH) - usize::from(node.branch.is_some());
    let probability = node.branch.as_ref().map(|fork| text![fork.probability.clone(), "$: $"]);
    let term = line(&text![probability, node.term.clone()]);
    (None, format!("\\hspace*{{{indent}em}}{term}\\quad {{\\small {}}}", line(&node.action)))
}

/// Text mode, with one pair of dollars around each formula.
fn line(text: &Text) -> String {
    let is_prose = |span: &Span| matches!(span, Span::Words(_) | Span::Literal(_));
    let mut out = String::new();
    for run in text.0.chunk_by(|a, b| is_prose(a) == is_prose(b)) {
        if is_prose(&run[0]) {
            write_spans(&mut out, run);
        } else {
            out.push('$');
            write_formula(&mut out, run, ["", ""]);
            out.push('$');
        }
    }
    out
}

/// TeX breaks a formula only at its signs, and never inside a group. So a long one is written in pieces, each between
/// `opening` and `closing`.
fn write_formula(out: &mut String, spans: &[Span], [opening, closing]: [&str; 2]) {
    let is_script = |span: &Span| matches!(span, Span::Annotation | Span::Exponent(_) | Span::Subscript(_));
    let mut length = 0;
    out.push_str(opening);
    for span in spans {
        if spans.len() > LONG_FORMULA && length >= PIECE && !is_script(span) {
            out.extend([closing, "\\allowbreak ", opening]);
            length = 0;
        }
        write_spans(out, std::slice::from_ref(span));
        length += 1;
    }
    out.push_str(closing);
}

fn write_spans(out: &mut String, spans: &[Span]) {
    for span in spans {
        match span {
            Span::Words(words) => write_words(out, words),
            Span::Literal(words) => {
                let words: Vec<String> = words.split(' ').map(verbatim).collect();
                out.push_str(&words.join(" "));
            }
            Span::Math(signs) => write_signs(out, signs),
            Span::Operation(name) => out.extend(["\\mathrm{", name, "}"]),
            Span::Integer(digits) => write_digits(out, digits),
            Span::Fraction(numerator, denominator) => {
                out.push_str("\\frac");
                for digits in [numerator, denominator] {
                    out.push('{');
                    write_digits(out, digits);
                    out.push('}');
                }
            }
            Span::Symbol(symbol) => write_name(out, "mathsf", &names::spelled(symbol.name())),
            Span::Annotation => out.push_str("^\\sharp"),
            Span::Variable(name) => write_name(out, "mathit", name),
            Span::Label(label) => drop(write!(out, "(\\mathrm{{{label}}})")),
            Span::Exponent(exponent) => write_group(out, "^{", exponent),
            Span::Size(inner) => write_formula(out, &inner.0, ["{|", "|}"]),
            Span::Subscript(index) => drop(write!(out, "_{{{index}}}")),
            Span::Focus(inner) => write_formula(out, &inner.0, ["\\underline{", "}"]),
        }
    }
}

fn write_group(out: &mut String, opening: &str, text: &Text) {
    out.push_str(opening);
    write_spans(out, &text.0);
    out.push('}');
}

fn sign(character: char) -> Option<&'static str> {
    let greek = || GREEK.get((character as usize).checked_sub('α' as usize)?).copied();
    SIGNS.iter().find(|(sign, _)| *sign == character).map(|(_, command)| *command).or_else(greek)
}

fn write_signs(out: &mut String, signs: &str) {
    for character in signs.chars() {
        match sign(character) {
            Some(command) => out.extend([command, " "]),
            None => out.push(character),
        }
    }
}

/// Our own prose has no special characters but signs.
fn write_words(out: &mut String, words: &str) {
    for character in words.replace("   ", "\\quad ").chars() {
        match sign(character).filter(|_| !character.is_ascii()) {
            Some(command) => out.extend(["$", command, "$"]),
            None => out.push(character),
        }
    }
}

/// A number that is cut short has words in it.
fn write_digits(out: &mut String, digits: &str) {
    match digits.split_once('…') {
        Some((first, rest)) => out.extend([first, "\\ldots\\mbox{", rest, "}"]),
        None => out.push_str(digits),
    }
}

/// One group, so that an exponent or a subscript may follow.
fn write_name(out: &mut String, font: &str, name: &str) {
    let stem = name.trim_end_matches('\'');
    if stem.is_empty() || !stem.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        let slant = if font == "mathit" { "\\slshape" } else { "" };
        let _ = write!(out, "\\mbox{{{slant}{}}}", verbatim(name));
    } else if stem == name {
        let _ = write!(out, "\\{font}{{{name}}}");
    } else {
        let _ = write!(out, "{{\\{font}{{{stem}}}{}}}", &name[stem.len()..]);
    }
}

/// The typewriter font has all of ASCII in place, in both of the usual encodings.
fn verbatim(text: &str) -> String {
    let mut out = String::from("\\texttt{");
    for character in text.chars() {
        match character {
            _ if character.is_ascii_alphanumeric() || "()*+./:;=@".contains(character) => out.push(character),
            ' ' => out.push_str("\\ "),
            _ if character.is_ascii() => drop(write!(out, "{{\\char{}}}", u32::from(character))),
            _ => match sign(character) {
                Some(command) => out.extend(["$", command, "$"]),
                None => drop(write!(out, "{{\\char92}}u{{\\char123}}{:x}{{\\char125}}", u32::from(character))),
            },
        }
    }
    out + "}"
}
