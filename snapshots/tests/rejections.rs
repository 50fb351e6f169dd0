//! Each kind of rejection. A line of `rejections.jsonl` has a system and a certificate that is no proof for it.

use serde_json::Value;
use surely::{CheckError, Problem, Scope};

/// The sources that declare the kinds.
const DECLARATIONS: [&str; 3] = [
    include_str!("../../kernel/src/rejection/families.rs"),
    include_str!("../../kernel/src/rejection/witness.rs"),
    include_str!("../../kernel/src/rejection/luck.rs"),
];

/// The name of each variant that has a message of its own.
fn kinds() -> impl Iterator<Item = &'static str> {
    let variants = DECLARATIONS.into_iter().flat_map(|source| source.split("#[error(\"").skip(1));
    variants.filter_map(|rest| rest.lines().nth(1)?.trim().split(['(', ',']).next())
}

#[test]
fn each_kind_of_rejection() {
    // These depend on the question, or no step of a certificate can cause them. The kernel's tests have them.
    let elsewhere = [
        ["ArgumentsNotNormal", "OtherProperty", "VariableLeft", "NoDistribution"],
        ["QuestionOutOfScope", "WrongClaim", "IllPosed", "BoundsCross"],
        ["OnlyALowerBound", "NotFromTheStart", "IllFormedWeight", "EndsWithoutResult"],
        ["TooFewSteps", "MassIsLost", "MassAboveSteps", "NoMass"],
    ];
    // No step causes `NotVerified` while Lean has every rule.
    let mut seen: Vec<String> = elsewhere.concat().into_iter().chain(["NotVerified"]).map(str::to_owned).collect();
    let mut messages = String::new();
    for line in include_str!("rejections.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (kind, system) = (case["kind"].as_str().unwrap(), case["system"].as_str().unwrap());
        let certificate = format!(
            r#"{{"format":"surely-certificate","version":1,"property":"ast","verdict":{},"steps":{}}}"#,
            case["verdict"], case["steps"]
        );
        let scope = if kind == "OutOfScope" { Scope::Paper } else { Scope::All };
        let checked = surely::check(&Problem::parse(kind, system).unwrap(), certificate, scope);
        let Err(CheckError::Rejected(rejected)) = checked else { panic!("{kind}: {checked:?}") };
        assert!(format!("{:?}", rejected.why()).split(['(', ')']).take(2).any(|name| name == kind), "{rejected:?}");
        messages += &format!("{kind}: {rejected}\n");
        seen.push(kind.to_owned());
    }
    let missing: Vec<&str> = kinds().filter(|kind| !seen.iter().any(|seen| seen == kind)).collect();
    assert!(missing.is_empty() && kinds().count() > 80, "no case for {missing:?}");
    insta::assert_snapshot!(messages);
}

#[test]
fn each_kind_of_malformed_certificate() {
    let head = r#""format":"surely-certificate","version":1,"property":"ast","verdict":"yes""#;
    let with_step = |step: &str| format!("{{{head},\"steps\":[\n{step}]}}");
    let certificates = [
        "YES".to_owned(),
        format!("{{{head}}}"),
        with_step("").replace("surely-certificate", "cpf"),
        with_step("").replace(":1,", ":2,"),
        with_step("").replace("ast", "past"),
        with_step(r#"{"rule":"trust_me"}"#),
        with_step(r#"{"rule":"chain_criterion","note":""}"#),
        with_step(r#"{"rule":"instantiation","adp":0,"substitutions":[[["s/1"]]]}"#),
        with_step(r#"{"rule":"instantiation","adp":0,"substitutions":[[["s"]]]}"#),
        with_step(
            r#"{"rule":"finite_model","free":1,"states":[],"strict":[],"values":[{"symbol":"a/0","arguments":[],"entries":[[[],"0.5"]]}]}"#,
        ),
    ];
    let problem = Problem::parse("system", "(RULES a -> b)").unwrap();
    let message = |certificate: String| match surely::check(&problem, &certificate, Scope::All) {
        Err(CheckError::Malformed(diagnostic)) => diagnostic.render() + "\n",
        other => panic!("{certificate}: {other:?}"),
    };
    insta::assert_snapshot!(certificates.map(message).concat());
}
