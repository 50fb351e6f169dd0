//! The readers and writers, through the library.

use surely::limits::{MAX_DEPTH, MAX_DIGITS, MAX_FILE_BYTES, MAX_RULES};
use surely::{Problem, StartTerms, Strategy};
use surely_tests::root;

const WALK: &str = "(format PTRS)\n(fun w 1)\n(fun s 1)\n(prule (w (s x)) (((w (s (s x))) :prob 1) ((w x) :prob 3)))\n";

fn parse(text: impl AsRef<[u8]>) -> Problem {
    Problem::parse("test", text).unwrap_or_else(|error| panic!("{}", error.render()))
}

#[track_caller]
fn assert_walk(text: impl AsRef<[u8]>) {
    let problem = parse(text);
    assert_eq!(problem.statement(), parse(WALK).statement());
    assert!(problem.warnings().is_empty(), "{:?}", problem.warnings());
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, cause: &str) {
    let error = Problem::parse("test", text).map(|problem| problem.to_wst()).expect_err("the file is read");
    assert!(error.cause().contains(cause), "{}", error.render());
    assert!(error.render().len() < 1000, "the message is not bounded");
}

/// The rules as WST writes them, one for each line.
fn rules(text: &str) -> Vec<String> {
    parse(text).to_wst().text().lines().filter_map(|line| line.strip_prefix("  ")).map(str::to_owned).collect()
}

fn xtc(trs: &str, rest: &str) -> String {
    format!("<problem type='termination'><trs>{trs}</trs>{rest}</problem>")
}

const XTC_RULE: &str =
    "<rule><lhs><funapp><name>f</name><arg><var>x</var></arg></funapp></lhs><rhs><var>x</var></rhs></rule>";

#[test]
fn the_walk_is_read_as_written() {
    assert_eq!(rules(WALK), ["w(s(x)) -> 1 : w(s(s(x))) || 3 : w(x)"]);
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let commented = format!("; é\n{WALK}");
    for text in [commented.clone(), commented.replace('\n', "\r\n"), commented.replace('\n', "\r")] {
        for text in [format!("\u{FEFF}{text}"), text] {
            assert_walk(&text);
            assert_walk(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
            assert_walk(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
            assert_walk(text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect::<Vec<_>>());
        }
    }
    assert_walk([b"; J\xFCrgen \x85 \x00 (\n", WALK.as_bytes(), b"\x1A"].concat());
    assert_walk(WALK.replace(' ', "\u{A0}"));
}

#[test]
fn stray_bytes_keep_names_apart_and_get_a_warning() {
    let problem = parse(b"(RULES a\xE9 -> a\xE8)");
    assert!(problem.to_wst().text().contains("aé -> aè"));
    assert!(problem.warnings()[0].cause().contains("not valid UTF-8"));
}

#[test]
fn every_spelling_of_the_walk_is_the_walk() {
    assert_walk("(prule (|w| (s y)) (((w (s (s y)))) ((w y) :prob 3))) (fun |s| 1) (fun w 1) (format PTRS) (fun s 1)");
    assert_walk(WALK.replace(":prob 1", ":prob 0.25").replace(":prob 3", ":prob 6/8"));
    assert_walk(format!("(meta-info (comment \"a ) ; b\")) (GOAL AST) (STRATEGY FULL) (STARTTERM ALL) {WALK}"));
    assert_walk("(VAR x) (RULES w(s(x))->1:w(s(s(x)))||3:w(x))");
    assert_walk("(COMMENT a (b) ; c) (rules w (s (x)) -> .25 : w(s(s(x)))\n || 3 / 4 : w(x)) (var x, y)");
    assert_walk("(VAR x) (RULES w(s(x)) -> w(s(s(x))) || 3 : w(x))");
}

#[test]
fn weights_are_exact_at_any_size() {
    let (big, total) = (format!("1{}", "0".repeat(60)), format!("1{}1", "0".repeat(59)));
    assert_eq!(
        rules(&format!("(RULES a -> {big}/{total} : b || 1/{total} : c)")),
        [format!("a -> {big} : b || 1 : c")]
    );
    assert_refused("(RULES a -> 0.333333333333333333333 : a || 2/3 : b)", "not to 1");
}

#[test]
fn a_colon_can_be_a_symbol_in_wst() {
    assert_eq!(rules("(VAR x) (RULES f(x) -> 0\n :(x, x) -> x)"), ["f(x) -> 0", ":(x, x) -> x"]);
    assert_eq!(rules("(VAR x) (RULES f(x) -> 1\n ::(x, x) -> x)"), ["f(x) -> 1", "::(x, x) -> x"]);
    assert_eq!(rules("(VAR x) (RULES f(x) -> 1::(x, x) || 1 : ::(x, x))"), ["f(x) -> 1 : :(x, x) || 1 : ::(x, x)"]);
}

#[test]
fn a_file_can_set_the_strategy_and_the_start_terms() {
    for text in [
        format!("(STRATEGY INNERMOST) (STARTTERM BASIC) {WALK}"),
        "(RULES a -> b) (STARTTERM CONSTRUCTOR-BASED) (STRATEGY INNERMOST)".to_owned(),
        xtc("<rules/>", "<strategy>INNERMOST</strategy><startterm><constructor-based/></startterm>"),
    ] {
        let problem = parse(text);
        for problem in [parse(problem.to_ari().text()), parse(problem.to_wst().text()), problem] {
            assert_eq!(problem.statement().strategy, Strategy::Innermost);
            assert_eq!(problem.statement().start, StartTerms::Basic);
        }
    }
    assert_refused(format!("(STRATEGY INNERMOST) {WALK} (STRATEGY FULL)"), "contradicts");
}

#[test]
fn a_bracket_in_a_comment_does_not_close_a_setting() {
    let problem = parse("(STRATEGY ; (a\n INNERMOST ; :)\n)\n(format TRS)(fun a 0)(rule a a)");
    assert_eq!(problem.statement().strategy, Strategy::Innermost);
}

#[test]
fn xtc_keeps_a_variable_apart_from_a_symbol_of_its_name() {
    let rule = XTC_RULE.replace("<rhs><var>x</var>", "<rhs><funapp><name>x</name></funapp>");
    assert_eq!(rules(&xtc(&format!("<rules>{rule}</rules>"), "")), ["f(x_1) -> x()"]);
}

#[test]
fn xtc_may_have_a_prolog_and_empty_parts() {
    let problem = xtc(&format!("<rules><!-- <a> -->{XTC_RULE}<relrules/></rules>"), "<status><yes/></status>");
    let prolog = "\n<?xml version='1.0'?>\n<!DOCTYPE problem SYSTEM 'xtc.dtd'>\n";
    assert_eq!(rules(&format!("{prolog}{problem}")), ["f(x) -> x"]);
}

#[test]
fn what_changes_the_question_is_refused_by_name() {
    let with_rule = |part: &str, rest: &str| xtc(&format!("<rules>{XTC_RULE}</rules>{part}"), rest);
    let symbol = |more: &str| format!("<signature><funcsym><name>f</name><arity>1</arity>{more}</funcsym></signature>");
    let cases = [
        ("(format TRS) (fun a 0) (rule a a :cost 0)".to_owned(), "relative"),
        ("(format TRS) (fun a 0) (rule a a (= a a))".to_owned(), "conditions"),
        ("(format CTRS oriented)".to_owned(), "conditions"),
        ("(format TRS) (fun f 2 :theory AC)".to_owned(), "theories"),
        ("(format TRS) (fun f 2 :replacement-map (1))".to_owned(), "context-sensitive"),
        ("(format TRS :number 2)".to_owned(), "several systems"),
        ("(format higher-order)".to_owned(), "higher-order"),
        (format!("{WALK} (GOAL CONFLUENCE)"), "goal `CONFLUENCE`"),
        (format!("{WALK} (STRATEGY OUTERMOST)"), "outermost"),
        (format!("{WALK}{WALK}"), "second `format`"),
        ("(RULES a ->= b)".to_owned(), "relative"),
        ("(RULES a -> b | c -> d)".to_owned(), "conditions"),
        ("(RULES a -> b |c -> d)".to_owned(), "conditions"),
        ("(RULES a -> b\n | c == d)".to_owned(), "conditions"),
        ("(RULES a -> b\n |c -> d)".to_owned(), "conditions"),
        ("(RULES a -> b) (THEORY (AC f))".to_owned(), "theories"),
        ("(RULES a -> b) (STRATEGY CONTEXTSENSITIVE (f 1))".to_owned(), "context-sensitive"),
        ("(VAR F x) (RULES f(F(x)) -> x)".to_owned(), "higher-order"),
        ("(RULES a -> b) (PAIRS a -> b)".to_owned(), "unknown section"),
        (xtc(&format!("<rules><relrules>{XTC_RULE}</relrules></rules>"), ""), "relative"),
        (with_rule("<conditiontype>JOIN</conditiontype>", ""), "conditions"),
        (with_rule(&symbol("<theory>AC</theory>"), ""), "theories"),
        (with_rule(&symbol("<replacementmap/>"), ""), "context-sensitive"),
        (with_rule("<higherOrderSignature/>", ""), "higher-order"),
        (with_rule("", "<strategy>OUTERMOST</strategy>"), "outermost"),
        (with_rule("", "").replace("termination", "confluence"), "goal `confluence`"),
        (format!("<!DOCTYPE problem [<!ENTITY e 'f'>]>{}", with_rule("", "")), "entities"),
    ];
    for (text, cause) in cases {
        assert_refused(text, cause);
    }
}

#[test]
fn a_misspelt_weight_is_never_read_as_a_name() {
    assert_refused("(RULES a -> p:a || q:b)", "does not start with a weight");
    assert_refused("(RULES a -> 50% : a || 50% : b)", "not a weight");
    assert_refused("(RULES a -> 0,5 : a || 0,5 : b)", "not a weight");
    assert_refused("(RULES a -> 1e-3:a || 1:b)", "does not start with a weight");
    assert_refused("(RULES a -> -1:a || 2:b)", "not positive");
    assert_refused("(RULES a -> 1/0 : a)", "divides by zero");
    assert_refused("(RULES a -> {1:a})", "without braces");
    assert_refused(WALK.replace(":prob 3", ":prob 1_0"), "not a number");
    assert_refused(WALK.replace(":prob 3", ":prob 3 :prob 1"), "once");
}

#[test]
fn an_error_has_its_line_and_its_column_in_characters() {
    let place = |text: &str| Problem::parse("test", text).unwrap_err().place();
    assert_eq!(place("(format TRS)\r\n(fun λ 1)\r\n(rule (λ x) (g x))"), Some((3, 14)));
    assert_eq!(place("(format TRS)\n(fun f 1)\n(rule (f x) (f x)\n(rule (f x) x)\n"), Some((3, 1)));
    assert_eq!(place("(RULES\n  f(a) => b\n)"), Some((2, 8)));
    assert_eq!(place("\n<problem>\n <trs></problem>"), Some((3, 7)));
}

#[test]
fn likely_slips_get_a_warning() {
    let cases = [
        ("(format TRS) (fun f 1) (rule (f nil) nil)", "`nil` is not declared"),
        ("(format TRS) (fun f 1) (fun End 0) (rule (f end) end)", "`end` is not declared"),
        ("(VAR x) (RULES f(x, y) -> x)", "`y` is not listed"),
        ("(VAR x) (RULES f(x) -> f(x, x))", "2 arguments here, but 1 earlier"),
        ("(VAR x) (RULES f(x) -> x;)", "read as one name"),
        ("(VAR x) (RULES a -> x)", "the left side lacks it"),
    ];
    for (text, cause) in cases {
        let problem = parse(text);
        assert!(matches!(problem.warnings(), [warning] if warning.cause().contains(cause)), "{text}");
    }
}

#[test]
fn terms_are_read_up_to_the_depth_limit_in_every_format() {
    let nested = |depth: usize| {
        let around =
            |open: &str, leaf: &str, close: &str| [&open.repeat(depth - 1), leaf, &close.repeat(depth - 1)].concat();
        let lhs = around("<funapp><name>s</name><arg>", "<var>x</var>", "</arg></funapp>");
        [
            format!("(format TRS) (fun s 1) (rule {} x)", around("(s ", "x", ")")),
            format!("(VAR x) (RULES {} -> x)", around("s(", "x", ")")),
            xtc(&format!("<rules><rule><lhs>{lhs}</lhs><rhs><var>x</var></rhs></rule></rules>"), ""),
        ]
    };
    for text in nested(MAX_DEPTH) {
        assert_eq!(parse(text).to_wst().text().matches("s(").count(), MAX_DEPTH - 1);
    }
    for text in [nested(MAX_DEPTH + 1), nested(200_000)].concat() {
        assert_refused(text, "deeper than the limit");
    }
}

#[test]
fn input_beyond_a_limit_is_refused_by_name() {
    assert_refused(format!("(RULES a -> {} : b || 1 : c)", "9".repeat(MAX_DIGITS + 1)), "digits");
    assert_refused(format!("(RULES {})", "a -> b ".repeat(MAX_RULES + 1)), "rules");
    assert_refused(vec![b' '; MAX_FILE_BYTES + 1], "MiB");
    for start in ["", "(format TRS) (rule ", "(RULES ", "(COMMENT "] {
        assert!(Problem::parse("test", start.to_owned() + &"(".repeat(3_000_000)).is_err());
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_or_loses_whole_entries() {
    for name in ["odd-names.ari", "walk.ptrs", "less-than.xml"] {
        let bytes = std::fs::read(root().join("tests/inputs").join(name)).unwrap();
        for length in 0..bytes.len() {
            match Problem::parse(name, &bytes[..length]) {
                Ok(_) => assert!(matches!(bytes[..length].trim_ascii_end().last(), Some(b')' | b'>'))),
                Err(error) => assert!(error.render().contains(name)),
            }
        }
    }
}

#[test]
fn a_name_that_a_format_cannot_spell_is_renamed_without_a_clash() {
    let problem = parse("(format TRS) (fun |a b| 0) (fun a_b 0) (fun |1:a| 0) (rule |a b| a_b) (rule a_b |1:a|)");
    let converted = problem.to_wst();
    let pair = |old: &str, new: &str| (old.to_owned(), new.to_owned());
    assert_eq!(converted.renamings(), [pair("a b", "a_b_1"), pair("1:a", "1_a")]);
    assert_eq!(rules(converted.text()), ["a_b_1 -> a_b", "a_b -> 1_a"]);
    assert_eq!(parse("(RULES f(a|b) -> c)").to_ari().renamings(), [pair("a|b", "a_b")]);
}

#[test]
fn names_of_punctuation_survive_both_writers() {
    let pieces = [":", "-", ">", "=", "1", "/", ".", ",", "(", ";", "{", "a", " ", "+"];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let mut name = || (0..random.usize(1..3)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>();
        let (f, a, b, x) = (name(), name(), name(), name());
        if [&f, &a, &b].contains(&&x) {
            continue;
        }
        let problem = parse(format!(
            "(format PTRS) (fun |{f}| 1) (fun |{a}| 0) (fun |{b}| 0) (rule |{b}| |{a}|) (rule (|{f}| |{x}|) |{x}|) \
             (prule |{a}| ((|{b}|) ((|{f}| |{a}|)))) (rule |{b}| (|{f}| |{b}|))"
        ));
        assert_round_trip(&problem);
    }
}

/// Both conversions read back with the same rules, up to the renamings that they report.
fn assert_round_trip(problem: &Problem) {
    for converted in [problem.to_ari(), problem.to_wst()] {
        let renamed = |name: &str| {
            converted.renamings().iter().find(|(old, _)| old == name).map_or(name, |(_, new)| new).to_owned()
        };
        let back = Problem::parse(problem.name(), converted.text());
        let back = back.unwrap_or_else(|error| panic!("{}\n{}", error.render(), converted.text()));
        assert_eq!(flatten(problem, renamed), flatten(&back, str::to_owned), "{}", problem.name());
    }
}

/// Each rule as a list of its probabilities, symbols and variable numbers.
fn flatten(problem: &Problem, rename: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    let flatten_rule = |rule: &surely_kernel::statement::Rule| {
        let terms = std::iter::once(rule.lhs()).chain(rule.right_sides()).flat_map(|term| term.subterms());
        let nodes = terms.map(|term| match term.root() {
            Some(symbol) => format!("{}/{}", rename(symbol.name()), symbol.arity()),
            None => format!("{:?}", term.as_var()),
        });
        nodes.chain(rule.branches().iter().map(|branch| branch.probability.to_string())).collect()
    };
    problem.statement().system.rules().iter().map(|(_, rule)| flatten_rule(rule)).collect()
}

/// `SURELY_BENCHMARKS` may name a further directory, such as a copy of the TPDB.
#[test]
fn every_system_survives_conversion() {
    let mut directories = vec![root().join("benchmarks/traps"), root().join("examples")];
    directories.retain(|directory| directory.is_dir());
    directories.extend(std::env::var_os("SURELY_BENCHMARKS").map(Into::into));
    let mut systems = 0;
    for path in directories.iter().flat_map(|directory| surely_tests::problem_files(directory)) {
        assert_round_trip(&Problem::read(&path).unwrap_or_else(|error| panic!("{}", error.render())));
        systems += 1;
    }
    println!("{systems} systems survive conversion");
    assert!(systems > 30);
}
