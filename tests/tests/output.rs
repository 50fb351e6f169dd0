//! The four output formats: what they say, that names stay text, and that they stay small.

use std::fmt::Write;
use std::time::Duration;

use serde_json::{Value, json};
use surely::{Answer, Format, Options, Problem, Scope, Strategy, Verdict};
use surely_tests::root;

const FORMATS: [Format; 4] = [Format::Text, Format::Json, Format::Html, Format::Latex];
const UP: &str = "(VAR x) (RULES w(s(x)) -> 2/3 : w(s(s(x))) || 1/3 : w(x))";

fn options() -> Options {
    Options::default().threads(1).timeout(Duration::from_secs(120))
}

fn problem(source: &str) -> Problem {
    Problem::parse("input", source).unwrap()
}

/// A written certificate keeps the expected output apart from what the search happens to find.
fn checked(problem: &Problem, verdict: &str, steps: Value) -> Answer {
    let certificate =
        json!({"format": "surely-certificate", "version": 1, "property": "ast", "verdict": verdict, "steps": steps});
    surely::check(problem, certificate.to_string(), Scope::All).unwrap()
}

/// The text, with one space for each run of white space.
fn prose(answer: &Answer) -> String {
    answer.render(Format::Text).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn object(answer: &Answer) -> Value {
    serde_json::from_str(&answer.render(Format::Json)).unwrap()
}

#[track_caller]
fn assert_has(output: &str, parts: &[&str]) {
    for part in parts {
        assert!(output.contains(part), "no {part:?} in:\n{output}");
    }
}

/// The names of the elements of a page, whose tags must nest.
fn elements(page: &str) -> Vec<&str> {
    let (mut all, mut open) = (Vec::new(), Vec::new());
    for tag in page.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
        let name = tag.split(' ').next().unwrap();
        if let Some(name) = name.strip_prefix('/') {
            assert_eq!(open.pop(), Some(name));
            continue;
        }
        all.push(name);
        open.extend((!tag.ends_with('/') && !["!DOCTYPE", "meta", "link"].contains(&name)).then_some(name));
    }
    assert_eq!(open, Vec::<&str>::new());
    all
}

fn assert_well_formed(answer: &Answer) {
    let text = answer.render(Format::Text);
    assert_eq!(text.lines().next().unwrap(), answer.verdict().to_string());
    assert!(!text.contains("The certificate has the details"), "a step has no explanation:\n{text}");
    assert_eq!(object(answer)["verdict"], answer.verdict().to_string());
    assert!(!elements(&answer.render(Format::Html)).contains(&"script"));
    for line in answer.render(Format::Latex).lines().skip(2) {
        let line = line.replace("\\{", "").replace("\\}", "");
        assert!(line.is_ascii() && !line.contains(['%', '&', '#', '~']), "{line}");
        assert_eq!(line.matches('{').count(), line.matches('}').count(), "{line}");
        assert_eq!(line.matches('$').count() % 2, 0, "{line}");
    }
}

fn fair_walk() -> Answer {
    let function =
        |symbol, annotated, monomials| json!({"symbol": symbol, "annotated": annotated, "components": [monomials]});
    let (x, one) = (json!({"coefficient": "1", "factors": [[0, 0]]}), json!({"coefficient": "1", "factors": []}));
    let functions = [function("w/1", true, json!([x])), function("s/1", false, json!([x, one]))];
    let steps = json!([
        {"rule": "chain_criterion"},
        {"rule": "dependency_graph", "components": [[0]]},
        {"rule": "reduction_pair", "interpretation": {"dimension": 1, "functions": functions},
         "strict": [{"rule": 0, "branch": 1}]},
    ]);
    checked(&problem("(VAR n) (RULES w(s(n)) -> 1/2 : w(s(s(n))) || 1/2 : w(n)  go -> w(s(0)))"), "yes", steps)
}

fn drifting_walk() -> Answer {
    let call = |constant, counters: &[u8]| json!({"move": "call", "position": [], "pattern": 0, "counters": [{"constant": constant, "counters": counters}]});
    let (step, end) = (json!({"move": "rewrite", "position": [], "rule": 0}), json!({"move": "end"}));
    let witness = json!({
        "rule": "witness",
        "contexts": [{"term": ["s/1", 0], "powers": ["S/1"]}],
        "patterns": [{
            "term": ["w/1", "S/1", "0/0"], "counters": 1, "bound": [{"factor": "1", "bases": ["2/3"]}],
            "cases": [{"split": 0}, {"tree": [end]}, {"tree": [step, call(2, &[0]), end, call(0, &[0]), end]}],
        }],
        "start": ["w/1", "s/1", "0/0"],
        "tree": [call(1, &[]), end],
    });
    checked(&problem(UP), "no", json!([witness]))
}

/// The paper's rules give no NO, and without these methods the search gives up at once.
fn left_open(source: &str) -> Answer {
    let kept = ["chain_criterion", "dependency_graph"];
    let others = Options::methods().into_iter().filter(|method| !kept.contains(method));
    surely::prove(&problem(source), &others.fold(options().rules(Scope::Paper), Options::disable))
}

#[test]
fn a_proof_shows_the_adps_what_each_step_found_and_what_is_left() {
    let answer = fair_walk();
    assert_well_formed(&answer);
    let parts = [
        "YES The system terminates almost surely under full rewriting.",
        "rests on the proof rules chain_criterion, dependency_graph and reduction_pair.",
        "(0) w(s(n)) → {1/2: w#(s(s(n))), 1/2: w#(n)} (1) go → w#(s(0))",
        "(0) ⇒ (0) (1) ⇒ (0) Every cycle lies within the component {(0)}.",
        "This leaves 1 ADP with annotations: (0) w(s(n)) → {1/2: w#(s(s(n))), 1/2: w#(n)} Step 3.",
        "[s(x)] = x + 1",
        "[w#(s(n))] = n + 1 ≥ n + 1 = 1/2·[w#(s(s(n)))] + 1/2·[w#(n)]",
        "[w#(s(n))] = n + 1 > n = [w#(n)]",
        "Nothing is left",
    ];
    assert_has(&prose(&answer), &parts);
}

#[test]
fn a_page_draws_the_graph_and_strikes_out_what_a_step_removed() {
    let page = fair_walk().render(Format::Html);
    assert_eq!(elements(&page).iter().filter(|name| **name == "circle").count(), 2);
    assert_has(&page, &["<tr class=\"removed\"><th>(1)", "<tr class=\"strict\"><th>(0)", "component 1", "on no cycle"]);
    assert!(!page.contains("://") && !page.contains("url("));
}

#[test]
fn a_no_has_a_start_term_moves_and_a_number() {
    let answer = drifting_walk();
    assert_well_formed(&answer);
    let parts = [
        "the start term w(s(0)) runs forever with probability at least 1/3.",
        "Pattern 0: w(s^n(0)) It stops with probability at most (2/3)^n.",
        "For n = 0 the bound is 1",
        "w(s(s^n(0))) rewrite with (0) ├─ 2/3: w(s(s(s^n(0)))) pattern 0 with n := n + 2",
        "2/3·(2/3)^(n + 2) + 1/3·(2/3)^n = 17/27·(2/3)^n, which is within the bound 2/3·(2/3)^n.",
    ];
    assert_has(&prose(&answer), &parts);
    assert_has(&answer.render(Format::Html), &["<span class=\"probability\">2/3</span>"]);
    assert_eq!(object(&answer)["disproof"], json!({"start": "w(s(0))", "runs_forever_at_least": "1/3"}));
}

#[test]
fn a_maybe_shows_an_open_goal_what_was_tried_and_why_it_stopped() {
    let answer = left_open(UP);
    assert_well_formed(&answer);
    let parts = ["MAYBE", "tried every method", "left open", "{2/3: w#(s(s(x))), 1/3: w#(x)}", "Methods tried chain_"];
    assert_has(&prose(&answer), &parts);
    let open = &object(&answer)["open"];
    assert_eq!((&open["stop"], &open["goals"][0]["kind"]), (&json!("exhausted"), &json!("adp")));
}

#[test]
fn a_maybe_names_an_extra_variable_and_the_verdict_of_the_other_strategy() {
    let problem = problem("(VAR x y) (RULES f(x) -> y)").with_strategy(Strategy::Innermost);
    let answer = surely::prove(&problem, &options().timeout(Duration::from_secs(2)).try_other_strategy(true));
    assert_has(&prose(&answer), &["MAYBE", "a variable that its left side lacks"]);
    let open = &object(&answer)["open"];
    assert_eq!(open["stop"], "extra_variable");
    // The other search has a fraction of a second, which a busy machine may not give it.
    assert_eq!(open["other_strategy"] == "NO", prose(&answer).contains("Under full rewriting the answer is NO."));
    assert_ne!(open["other_strategy"], "YES");
}

fn keys<'a>(value: &'a Value, found: &mut Vec<&'a String>) {
    value.as_array().into_iter().flatten().for_each(|element| keys(element, found));
    for (key, inner) in value.as_object().into_iter().flatten() {
        found.push(key);
        if key != "certificate" {
            keys(inner, found);
        }
    }
}

#[test]
fn the_manual_has_every_json_field() {
    let manual = std::fs::read_to_string(root().join("docs/reference/output.md")).unwrap();
    let objects = [fair_walk(), drifting_walk(), left_open(UP)].map(|answer| object(&answer));
    let mut found = Vec::new();
    objects.iter().for_each(|object| keys(object, &mut found));
    for key in found {
        assert!(manual.contains(&format!("| `{key}` |")), "{key} is not documented");
    }
    let top = |object: &Value| object.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert!(objects.iter().all(|object| top(object) == top(&objects[0])));
}

#[test]
fn the_certificate_in_the_json_can_be_checked() {
    let certificate = object(&drifting_walk())["certificate"].to_string();
    assert_eq!(surely::check(&problem(UP), certificate, Scope::All).unwrap().verdict(), Verdict::No);
}

#[test]
fn odd_names_stay_text() {
    let answer = surely::prove(&Problem::read(root().join("tests/inputs/odd-names.ari")).unwrap(), &options());
    assert_well_formed(&answer);
    assert_has(&answer.render(Format::Html), &["&lt;script&gt;alert(1)&lt;/script&gt;", "a b;c&quot;", "λ"]);
    assert_has(
        object(&answer)["system"][0]["text"].as_str().unwrap(),
        &["|<script>alert(1)</script>|(λ)", "|a b;c\"|"],
    );
    assert_has(&answer.render(Format::Latex), &[r"{\char60}script{\char62}", r"\lambda"]);
}

#[test]
fn no_name_is_a_command_to_tex_or_to_a_terminal() {
    let name = "|\\input{x}$%&#^_~\u{202e}漢|";
    let source = format!("(format TRS) (fun {name} 1) (fun s 1) (rule ({name} (s y)) ({name} y))");
    let answer = surely::prove(&Problem::parse("<b>\u{1b}[1m", source).unwrap(), &options());
    assert_eq!(answer.verdict(), Verdict::Yes);
    assert_well_formed(&answer);
    for output in FORMATS.map(|format| answer.render(format)) {
        assert!(!output.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'), "{output:?}");
    }
    assert!(!answer.render(Format::Latex).contains("\\input"));
    assert!(!elements(&answer.render(Format::Html)).contains(&"b"));
    assert_eq!(object(&answer)["file"], "<b>\u{1b}[1m");
}

#[test]
fn an_annotation_is_not_a_name() {
    let steps = json!([{"rule": "chain_criterion"}, {"rule": "dependency_graph", "components": []}]);
    let answer = checked(&problem("(RULES a -> c(f, f#, g#)  f -> b  g# -> b)"), "yes", steps);
    assert_has(&prose(&answer), &["a → c(f#, |f#|, |g#|#)"]);
}

#[test]
fn no_variable_has_the_name_of_a_constant() {
    let steps = json!([
        {"rule": "dependency_pairs"},
        {"rule": "remove_pairs", "strict": [0],
         "argument": {"kind": "subterm", "projection": [{"symbol": "f/2", "argument": 0}]}},
    ]);
    let answer = checked(&problem("(VAR n) (RULES f(s(n), x) -> f(n, x))"), "yes", steps);
    assert_has(&prose(&answer), &["(p0) f#(s(n), x) → f#(n, x)", "π(f#(x', y)) = x'", "below, are n, x', y."]);
}

/// `count` functions that each recurse on their own.
fn many_components(count: usize) -> Answer {
    let mut source = String::from("(VAR x) (RULES");
    (0..count).for_each(|index| write!(source, " f{index}(s(x)) -> f{index}(x)").unwrap());
    let components: Vec<_> = (0..count).map(|index| [index]).collect();
    let mut steps = vec![json!({"rule": "dependency_pairs"}), json!({"rule": "pair_graph", "components": components})];
    steps.extend((0..count).map(|index| {
        let projection = json!([{"symbol": format!("f{index}/1"), "argument": 0}]);
        json!({"rule": "remove_pairs", "strict": [index], "argument": {"kind": "subterm", "projection": projection}})
    }));
    checked(&problem(&(source + ")")), "yes", steps.into())
}

#[test]
fn the_output_is_linear_in_the_number_of_components() {
    let (small, large) = (many_components(1_000), many_components(5_000));
    for format in FORMATS {
        assert!(large.render(format).len() < 6 * small.render(format).len());
    }
    assert_has(
        &prose(&large),
        &["… and 4500 more, not shown.", "5000 nodes, too many to show", "Component 5000 of 5000"],
    );
}

#[test]
fn deep_terms_are_cut_short_and_the_output_says_so() {
    let nested =
        |opening: &str, times: usize| opening.repeat(times) + "x" + &")".repeat(opening.matches('(').count() * times);
    let source = format!("(VAR x) (RULES f({}) -> {})", nested("s(", 4_990), nested("a(b(", 2_490));
    let answer = checked(&problem(&source), "yes", json!([{"rule": "chain_criterion"}]));
    assert_has(&prose(&answer), &["f(s^4990(x)) → a(b(a(b(", "…))))", "too large to show"]);
    assert!(FORMATS.iter().all(|&format| answer.render(format).len() < 20_000));
}

#[test]
fn every_example_and_trap_is_explained_in_every_format() {
    let mut decided = 0;
    for directory in ["examples", "benchmarks/traps"] {
        for entry in std::fs::read_dir(root().join(directory)).unwrap() {
            let path = entry.unwrap().path();
            for strategy in
                [Strategy::Innermost, Strategy::Full].into_iter().filter(|_| path.extension() == Some("ari".as_ref()))
            {
                let problem = Problem::read(&path).unwrap().with_strategy(strategy);
                let answer = surely::prove(&problem, &options().timeout(Duration::from_millis(500)));
                assert_well_formed(&answer);
                decided += usize::from(answer.verdict() != Verdict::Maybe);
            }
        }
    }
    assert!(decided > 0);
}
