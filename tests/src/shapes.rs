//! Large and hostile inputs, for `tests/limits.rs` and `benchmarks/measure`. Systems are in WST.

use serde_json::{Value, json};

const INNERMOST: &str = "(STRATEGY INNERMOST)\n";

fn system(rules: impl AsRef<str>) -> String {
    format!("(VAR x y)\n(RULES\n{}\n)\n", rules.as_ref())
}

fn nest(symbol: &str, depth: usize, inner: &str) -> String {
    format!("{}{inner}{}", format!("{symbol}(").repeat(depth), ")".repeat(depth))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(",")
}

/// Systems of about `count` rules, each AST.
pub fn many_rules(count: usize) -> Vec<(&'static str, String)> {
    let each =
        |rule: &dyn Fn(usize, usize) -> String| (0..count).map(|i| rule(i, (i + 1) % count) + "\n").collect::<String>();
    let walks = each(&|i, _| format!("f{i}(s(x)) -> 1 : f{i}(s(s(x))) || 1 : f{i}(x)"));
    let shapes = [
        ("chain", each(&|i, _| format!("f{i}(x) -> 1 : f{}(x) || 1 : x", i + 1))),
        ("sure-chain", each(&|i, _| format!("f{i}(x) -> f{}(s(x))", i + 1))),
        ("calling-chain", each(&|i, _| format!("f{i}(s(x)) -> 1 : f{}(f{i}(x)) || 1 : x", i + 1))),
        ("cycle", each(&|i, next| format!("f{i}(x) -> 1 : f{next}(x) || 1 : stop"))),
        ("sure-cycle", each(&|i, next| format!("f{i}(s(x)) -> f{next}(x)"))),
        ("one-root", each(&|i, next| format!("f(c{i}) -> 1 : f(c{next}) || 1 : stop"))),
        ("complete-graph", each(&|i, _| format!("f(c{i}(x)) -> 1 : f(x) || 1 : f(c{i}(x))"))),
        ("complete-coins", each(&|i, _| format!("f(x) -> 1 : f(c{i}(x)) || 1 : stop"))),
        ("sure-complete-graph", each(&|i, _| format!("f(c{i}(x)) -> c{i}(f(x))"))),
        ("sure-components", each(&|i, _| format!("f{i}(s(x), y) -> f{i}(x, s(y))"))),
        // The overlap keeps the search from switching to innermost rewriting.
        ("overlapping-walks", format!("{walks}a -> b\na -> c")),
        ("walks", walks),
    ];
    shapes.into_iter().map(|(name, rules)| (name, system(rules))).collect()
}

/// Systems with a term of about this depth, each AST.
pub fn deep(depth: usize) -> Vec<(&'static str, String)> {
    let (numeral, calls) = (nest("s", depth, "x"), nest("g", depth, "x"));
    let shapes = [
        ("deep-pattern", format!("f({numeral}) -> 1 : f(x) || 1 : f({numeral})")),
        ("deep-jump", format!("f(s(x)) -> 1 : f({numeral}) || {depth} : f(x)")),
        ("deep-calls", format!("f(x) -> {calls}\ng(x) -> 1 : x || 1 : stop")),
        ("deep-recursion", format!("f(s(x)) -> 1 : f({calls}) || 1 : stop\ng(x) -> 1 : x || 1 : stop")),
        ("sure-deep-pattern", format!("f({numeral}) -> s(f(x))")),
        ("sure-deep-calls", format!("f(s(x)) -> f({calls})\ng(x) -> x")),
    ];
    shapes.into_iter().map(|(name, rules)| (name, system(rules))).collect()
}

fn heavy_walk() -> String {
    let (up, down) = (format!("{}7", "31".repeat(2_500)), format!("{}1", "73".repeat(2_500)));
    system(format!("w(s(x)) -> {up} : w(s(s(x))) || {down} : w(x)"))
}

/// The call unifies with the left side only if `x60` stands for a term of 2^60 symbols.
fn exponential_unifier(branch: &str) -> String {
    let (xs, ys) = (list((1..=60).map(|i| format!("x{i}"))), list((0..60).map(|i| format!("y{i}"))));
    let pairs = list((0..60).map(|i| format!("c(x{i},x{i})")));
    let variables = format!("x0 {xs} {ys}").replace(',', " ");
    format!("(VAR {variables})\n(RULES\ng(x0,{xs}) -> f({xs},{pairs}){branch}\nf({ys},{ys}) -> g(a,{ys})\n)\n")
        .replace(" -> f(", if branch.is_empty() { " -> f(" } else { " -> 1 : f(" })
}

/// Systems at or beyond the limits.
pub fn hostile_systems() -> Vec<(&'static str, String)> {
    let very_deep = 2_000_000;
    let ari = |term: String| format!("(format TRS)\n(fun s 1)\n(rule {term} x)\n");
    vec![
        ("very-deep", system(format!("{} -> x", nest("s", very_deep, "x")))),
        ("very-deep-ari", ari(format!("{}x{}", "(s ".repeat(very_deep), ")".repeat(very_deep)))),
        (
            "very-deep-xml",
            format!("<problem><trs><rules><rule><lhs>{}", "<funapp><name>s</name><arg>".repeat(very_deep)),
        ),
        ("brackets", "(".repeat(3_000_000)),
        ("brackets-in-a-rule", system("(".repeat(3_000_000))),
        ("brackets-in-ari", ari("(".repeat(3_000_000))),
        ("heavy-weights", heavy_walk()),
        ("exponential-unifier", exponential_unifier(" || 1 : stop")),
        ("sure-exponential-unifier", exponential_unifier("")),
    ]
}

fn certificate(verdict: &str, steps: impl IntoIterator<Item = String>) -> String {
    let head = r#""format":"surely-certificate","version":1,"property":"ast""#;
    format!(r#"{{{head},"verdict":"{verdict}","steps":[{}]}}"#, list(steps))
}

fn on_adps(steps: impl IntoIterator<Item = String>) -> String {
    certificate("yes", [json!({"rule": "chain_criterion"}).to_string()].into_iter().chain(steps))
}

fn instantiation(substitutions: String) -> String {
    format!(r#"{{"rule":"instantiation","adp":0,"substitutions":[{substitutions}]}}"#)
}

fn rule_removal(symbol: &str, monomials: Value) -> String {
    let function = json!({"symbol": symbol, "annotated": false, "components": [monomials]});
    let step =
        json!({"rule": "rule_removal", "interpretation": {"dimension": 1, "functions": [function]}, "strict": []});
    certificate("yes", [step.to_string()])
}

fn monomial(coefficient: &str, arguments: &[usize]) -> Value {
    json!({"coefficient": coefficient, "factors": arguments.iter().map(|argument| [*argument, 0]).collect::<Vec<_>>()})
}

/// Certificates of a few kilobytes that make the kernel keep many small values, or copy long numbers.
fn hoarding_certificates() -> Vec<(&'static str, String, String)> {
    let on_pairs = |by: Vec<Value>, last: Value| {
        let added = json!({"rule": "pair_instantiation", "pair": 0, "by": by});
        certificate("yes", [json!({"rule": "dependency_pairs"}), added, last].map(|step| step.to_string()))
    };
    let idle = json!({"lhs": ["a/0"], "rhs": ["a/0"]});
    let remove = |argument: Value| json!({"rule": "remove_pairs", "strict": [], "argument": argument});
    let wide = |variable: fn(usize) -> usize| -> Vec<Value> {
        [json!("w/20000")].into_iter().chain((0..20_000).map(|index| json!(variable(index)))).collect()
    };
    let arcs = vec![idle.clone(), json!({"lhs": wide(|_| 0), "rhs": wide(|_| 0)})];
    let graph = json!({"rule": "pair_graph", "components": []});

    let mut components = vec![json!([]); 64];
    components[0] = json!([[monomial("0", &(0..20_000).collect::<Vec<_>>())]]);
    let entry = json!({"symbol": "w/20000", "annotated": true, "meaning": {"function": {"components": components}}});
    let order = json!({"natural": 64, "arctic": 0, "path": false, "symbols": [entry]});
    let order = remove(json!({"kind": "reduction_pair", "order": order}));
    let variables = vec![idle.clone(), json!({"lhs": wide(|index| index), "rhs": ["a/0"]})];

    let joins = |joins: Vec<Value>| {
        let steps = [json!({"rule": "dependency_pairs"}), json!({"rule": "innermost_chains", "joins": joins})];
        certificate("yes", steps.map(|step| step.to_string()))
    };
    let (term, steps) = (json!(["d/1", "d/1", "d/1", 0]), json!([[[0, 0], 1], [[0], 1], [[], 1]]));
    let copies = system(format!("a -> a\nd(x) -> c({})", list(std::iter::repeat_n("x".to_owned(), 99))));
    let overlaps = system("a -> a\n".to_owned() + &format!("f(x) -> {}\n", nest("s", 20, "x")).repeat(2_000));

    fn stairs(low: i32, high: i32) -> Value {
        let middle = (low + high) / 2;
        if high - low == 1 {
            return json!({"linear": ["0", "0"]});
        }
        let test = [(-middle).to_string(), "1".to_owned()];
        json!({"if": {"test": test, "then": stairs(middle, high), "otherwise": stairs(low, middle)}})
    }
    let function = |symbol: &str, value: Value| json!({"symbol": symbol, "annotated": symbol == "f/2", "value": value});
    let functions = [
        function("a/0", json!({"linear": ["9".repeat(9_999)]})),
        function("t/1", stairs(0, 512)),
        function("c/52", json!({"linear": vec!["1"; 53]})),
        function("f/2", json!({"linear": ["0", "1", "0"]})),
    ];
    let pieces = json!({"rule": "piecewise_linear", "functions": functions, "strict": []});
    let table = |symbol: &str| json!({"symbol": symbol, "arguments": [0, 1, 2, 3, 4, 5, 6], "entries": []});
    let tables =
        json!({"rule": "finite_model", "free": 8, "states": [], "values": [table("q/7"), table("r/7")], "strict": []});

    let looping = || system("a -> a");
    vec![
        ("many-arcs", looping(), on_pairs(arcs, remove(json!({"kind": "size_change"})))),
        ("many-values", looping(), on_pairs(variables, order)),
        ("many-edges", looping(), on_pairs(vec![idle; 20_000], graph)),
        ("large-joins", copies, joins(vec![json!({"terms": [term, term], "steps": [steps, steps]}); 20_000])),
        ("many-overlaps", overlaps, joins(Vec::new())),
        (
            "heavy-pieces",
            INNERMOST.to_owned() + &system(format!("f(x,y) -> f(c({}t(x),t(y)),y)", "a,".repeat(50))),
            on_adps([pieces.to_string()]),
        ),
        ("large-tables", looping(), on_adps([tables.to_string()])),
    ]
}

/// A name, a system, and a certificate that is no proof for it and asks for as much time or memory as it can.
pub fn hostile_certificates() -> Vec<(&'static str, String, String)> {
    let walk = system("w(s(x)) -> 1 : w(s(s(x))) || 1 : w(x)");
    let shape = |name, count| many_rules(count).into_iter().find(|shape| shape.0 == name).expect("it is listed").1;
    let repeated = |text: &str, count: usize| list(std::iter::repeat_n(text.to_owned(), count));
    let graph = || on_adps([json!({"rule": "dependency_graph", "components": []}).to_string()]);
    let idle = json!({"rule": "usable_terms", "drop": []}).to_string();

    let variables = (0..40).map(|i| format!("x{i}"));
    let product = variables.clone().reduce(|left, var| format!("p({left},{var})")).expect("there are variables");
    let product = format!("(VAR {})\n(RULES {product} -> x0)", variables.collect::<Vec<_>>().join(" "));
    let multiplication = json!([monomial("1", &[0]), monomial("1", &[1]), monomial("1", &[0, 1])]);
    let growing = system(format!("{} -> x", nest("s", 4_000, "x")));
    let fraction = format!("\"{}1/{}7\"", "73".repeat(4_999), "319".repeat(3_333));

    let places = list((0..12).map(|i| format!("x{i}")));
    let turned =
        |order: Vec<usize>| format!("f(s(y),{places}) -> f(y,{})\n", list(order.iter().map(|i| format!("x{i}"))));
    let turns = turned((1..12).chain([0]).collect()) + &turned([1, 0].into_iter().chain(2..12).collect());
    let permutations = format!("(VAR y {})\n(RULES\n{turns})", places.replace(',', " "));
    let size_change = json!({"rule": "remove_pairs", "strict": [0], "argument": {"kind": "size_change"}});

    let call = json!({"move": "call", "position": [], "pattern": 0, "counters": [{"constant": u64::MAX}]});
    let witness = |summands: String| {
        let pattern = format!(
            r#"{{"term":["w/1","p/1",0],"counters":1,"bound":[{summands}],"cases":[{{"tree":[{{"move":"end"}}]}}]}}"#
        );
        let contexts = json!([{"term": ["s/1", 0], "powers": ["p/1"]}]);
        let rest = format!(r#""start":["w/1",0],"tree":[{call},{{"move":"end"}}]"#);
        certificate("no", [format!(r#"{{"rule":"witness","contexts":{contexts},"patterns":[{pattern}],{rest}}}"#)])
    };
    let mut all = vec![
        ("very-deep", walk.clone(), on_adps([instantiation(format!("[[{},0]]", repeated("\"s/1\"", 2_000_000)))])),
        ("brackets", walk.clone(), "[".repeat(3_000_000)),
        ("brackets-in-a-step", walk.clone(), on_adps([instantiation("[".repeat(3_000_000))])),
        ("many-terms", walk.clone(), on_adps([instantiation(repeated("[[0]]", 2_700_000))])),
        ("many-variables", walk.clone(), on_adps([instantiation(format!("[[{}]]", repeated("0", 8_000_000)))])),
        ("too-many-variables", walk.clone(), on_adps([instantiation(format!("[[{}]]", repeated("0", 33_000_000)))])),
        ("heavy-instances", heavy_walk(), on_adps([instantiation(repeated("[[0]]", 100_000))])),
        ("heavy-coefficient", growing, rule_removal("s/1", json!([monomial(&"7".repeat(5_000), &[0])]))),
        ("heavy-fractions", walk.clone(), witness(repeated(&format!(r#"{{"factor":{fraction},"bases":["1"]}}"#), 800))),
        ("huge-counter", walk, witness(json!({"factor": "1", "bases": ["1"]}).to_string())),
        ("exponential-polynomial", product, rule_removal("p/2", multiplication)),
        ("exponential-unifier", exponential_unifier(" || 1 : stop"), graph()),
        ("complete-graph", shape("complete-graph", 30_000), graph()),
        ("complete-constants", system("a -> 1 : a || 1 : b\n".repeat(30_000)), graph()),
        ("idle-steps", shape("cycle", 5_000), on_adps(std::iter::repeat_n(idle.clone(), 100_000))),
        ("idle-steps-on-deep-terms", deep(4_000).swap_remove(0).1, on_adps(std::iter::repeat_n(idle, 400_000))),
        (
            "permutations",
            permutations,
            certificate("yes", [json!({"rule": "dependency_pairs"}), size_change].map(|step| step.to_string())),
        ),
    ];
    all.iter_mut().for_each(|(_, system, _)| system.insert_str(0, INNERMOST));
    all.extend(hoarding_certificates());
    all
}
