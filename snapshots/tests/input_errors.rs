//! Each kind of error and warning of the readers.

use surely::limits::{MAX_DEPTH, MAX_DIGITS, MAX_RULES, MAX_TERM_SIZE};
use surely::{Diagnostic, Problem};
use surely_snapshots::{files, name};

fn messages(name: &str, contents: impl AsRef<[u8]>) -> String {
    match Problem::parse(name, contents) {
        Ok(problem) => problem.warnings().iter().map(Diagnostic::render).collect(),
        Err(error) => error.render(),
    }
}

/// Each text must get a message.
fn all_messages(extension: &str, texts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let message = |text| {
        let message = messages(&format!("input.{extension}"), &text);
        assert!(!message.is_empty(), "{}", String::from_utf8_lossy(AsRef::<[u8]>::as_ref(&text)));
        message + "\n"
    };
    texts.into_iter().map(message).collect()
}

#[test]
fn sample_inputs() {
    let paths = ["ari", "ptrs", "trs", "xml"].into_iter().flat_map(|extension| files("tests/inputs", extension));
    let all: String = paths.map(|path| messages(name(&path), std::fs::read(&path).unwrap())).collect();
    insta::assert_snapshot!(all);
}

#[test]
fn ari() {
    let entries = [
        ")",
        "(rules (f x) x)",
        "(format TRS)",
        "(fun g many)",
        "(fun |g 1)",
        "(fun || 1)",
        "(rule (f |x\u{1}|) x)",
        "(rule (f x) x :prob 1)",
        "(prule (f x) ((x :weight 1)))",
        "(prule (f x) ((x :prob half)))",
        "(prule (f x) ((x :prob 1/0)))",
        "(prule (f x) ((x :prob -1)))",
        "(rule (f x))",
        "(rule (f x) (x x))",
        "(rule (f nil) (f nil))",
    ];
    let texts = entries.map(|entry| format!("(format PTRS)\n(fun f 1)\n{entry}\n"));
    insta::assert_snapshot!(all_messages("ari", texts.into_iter().chain(["(format CTRS oriented)".into()])));
}

#[test]
fn wst() {
    let texts = [
        "(RULES a -> b))",
        "(RULE a -> b)",
        "(RULES a -> b",
        "(RULES a b)",
        "(RULES a -> half : b || half : c)",
        "(RULES a -> {1 : b, 1 : c})",
        "(RULES a -> 1/2 : b || c)",
        "(VAR x) (RULES f(x) -> x(a))",
        "(VAR x y) (RULES f(x) -> 1 : x || 1 : y)",
        "(VAR x) (RULES f(x) -> x | x == a)",
        "(STRATEGY OUTERMOST) (RULES a -> b)",
        "(STRATEGY FULL) (STRATEGY INNERMOST) (RULES a -> b)",
        "(GOAL CONFLUENCE) (RULES a -> b)",
        "(STARTTERM AUTOMATON) (RULES a -> b)",
        "(RULES f(x) -> f(x))",
        "(VAR x) (RULES f(x) -> f(x, x))",
    ];
    let not_utf8: &[u8] = b"(RULES caf\xe9 -> b)";
    insta::assert_snapshot!(all_messages("trs", texts.map(str::as_bytes).into_iter().chain([not_utf8])));
}

#[test]
fn xtc() {
    let rules = [
        "<rule>",
        "<rule><rhs><var>x</var></rhs></rule>",
        "<rule><lhs></lhs><rhs><var>x</var></rhs></rule>",
        "<rule><lhs><var></var></lhs><rhs><var>x</var></rhs></rule>",
        "<rule><lhs><var>x</var></lhs><rhs><var>x</var></rhs></rule>",
        "<rule>text</rule>",
        "<axiom/>",
    ];
    let texts = rules.map(|rule| format!("<problem><trs><rules>\n{rule}\n</rules></trs></problem>"));
    let entities = "<!DOCTYPE problem [<!ENTITY a \"b\">]>\n<problem/>".into();
    insta::assert_snapshot!(all_messages("xml", texts.into_iter().chain([entities])));
}

#[test]
fn limits() {
    let rules = [
        format!("{}a{} -> a", "s(".repeat(MAX_DEPTH + 1), ")".repeat(MAX_DEPTH + 1)),
        format!("f({}a) -> a", "a,".repeat(MAX_TERM_SIZE)),
        format!("a -> {} : a || 1 : b", "7".repeat(MAX_DIGITS + 1)),
        "a -> b\n".repeat(MAX_RULES + 1),
    ];
    insta::assert_snapshot!(all_messages("trs", rules.map(|rules| format!("(RULES\n{rules}\n)"))));
}
