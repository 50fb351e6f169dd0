//! Terms, numbers, rules and the index.

use serde_json::{from_value, json, to_value};

use super::notation::{system, term};
use crate::System;
use crate::arithmetic::{Exact, Rational};
use crate::base::graph::cyclic_components;
use crate::base::hash::hash_of;
use crate::base::ids::RuleId;
use crate::limits::{Limit, MAX_DEPTH, MAX_DIGITS, MAX_RULES, MAX_TERM_SIZE, Work};
use crate::rejection::Malformed;
use crate::statement::{Branch, Rule};
use crate::terms::{Index, Symbol, Term, Var, matches, unify};

fn rule(lhs: &str, branches: &[(&str, &str)]) -> Result<Rule, Malformed> {
    let branch =
        |(probability, rhs): &(&str, &str)| Branch { probability: probability.parse().unwrap(), rhs: term(rhs) };
    Rule::new(term(lhs), branches.iter().map(branch).collect(), Vec::new())
}

fn unified(left: &str, right: &str) -> Option<Term> {
    let work = Work::default();
    let unifier = unify(&term(left), &term(right), &work).unwrap()?;
    assert_eq!(unifier.apply(&term(left), &work), unifier.apply(&term(right), &work));
    unifier.apply(&term(left), &work).ok()
}

#[test]
fn matching_binds_each_variable_once() {
    assert_eq!(matches(&term("f(x,x)"), &term("f(a,a)")).unwrap().apply(&term("g(x,y)")), term("g(a,y)"));
    assert_eq!(matches(&term("f(x,x)"), &term("f(a,b)")), None);
    assert_eq!(matches(&term("f(a)"), &term("f(x)")), None);
    assert_eq!(matches(&term("f(x)"), &term("f(a,b)")), None);
}

#[test]
fn unification_is_most_general_and_has_the_occurs_check() {
    assert_eq!(unified("f(x,g(y),y)", "f(g(z),x,a)"), Some(term("f(g(a),g(a),a)")));
    assert_eq!(unified("f(x,x)", "f(x,x)"), Some(term("f(x,x)")));
    assert_eq!(unified("f(x,x)", "f(a,b)"), None);
    assert_eq!(unified("x", "s(x)"), None);
    assert_eq!(unified("f(x,y)", "f(s(y),s(x))"), None);
}

#[test]
fn an_exponential_unifier_meets_a_limit() {
    let var = |index| Term::var(Var(index));
    let tuple = |args: Vec<Term>| Term::app(Symbol::new("t", args.len()), args);
    let left = tuple((0..60).map(var).collect());
    let right = tuple((1..=60).map(|index| tuple(vec![var(index), var(index)])).collect());
    let work = Work::default();
    assert_eq!(unify(&left, &right, &work).unwrap().unwrap().apply(&left, &work), Err(Limit::Unification));
}

#[test]
fn work_runs_out() {
    let work = Work::limited_to(40);
    assert_eq!((work.spend(8), work.keep(1), work.spend(1)), (Ok(()), Ok(()), Err(Limit::Work)));
}

#[test]
fn terms_have_limits() {
    let deep = |depth| (1..depth).fold(term("a"), |inner, _| Term::app(Symbol::new("s", 1), vec![inner]));
    let wide = |size| Term::app(Symbol::new("t", size - 1), vec![term("a"); size - 1]);
    let check = move || {
        assert!(deep(MAX_DEPTH).within_limits().is_ok() && wide(MAX_TERM_SIZE).within_limits().is_ok());
        assert_eq!(deep(MAX_DEPTH + 1).within_limits().err(), Some(Limit::Depth));
        assert_eq!(wide(MAX_TERM_SIZE + 1).within_limits().err(), Some(Limit::TermSize));
    };
    std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_term_is_a_flat_list_in_json() {
    let json = json!(["f/2", 0, "a/b/1", 1]);
    assert_eq!(to_value(term("f(x,a/b(y))")).unwrap(), json);
    assert_eq!(from_value::<Term>(json).unwrap(), term("f(x,a/b(y))"));
    for bad in
        [json!([]), json!(["f/2", 0]), json!([0, 1]), json!(["f"]), json!(["f/x"]), json!([-1]), json!([MAX_TERM_SIZE])]
    {
        assert!(from_value::<Term>(bad.clone()).is_err(), "{bad}");
    }
}

#[test]
fn a_number_is_an_exact_string() {
    let read = |text: &str| from_value::<Exact>(json!(text)).ok().map(|number| number.0);
    assert_eq!(read("-4/6"), Some(Rational::new((-2).into(), 3.into())));
    assert_eq!(read("18446744073709551617").unwrap().to_string(), "18446744073709551617");
    assert!(read(&"9".repeat(MAX_DIGITS)).is_some());
    for bad in ["", "1/0", "0.5", "+1", "1_0", "1/-2", "--1", "1e3", &"9".repeat(MAX_DIGITS + 1)] {
        assert_eq!(read(bad), None, "{bad}");
    }
    assert!(from_value::<Exact>(json!(1)).is_err());
}

#[test]
fn a_rule_needs_a_symbol_on_the_left_and_a_distribution_on_the_right() {
    assert_eq!(rule("x", &[("1", "a")]), Err(Malformed::VariableLeft));
    for branches in [&[][..], &[("1/2", "a")], &[("1", "a"), ("0", "b")], &[("3/2", "a"), ("-1/2", "b")]] {
        assert_eq!(rule("g", branches), Err(Malformed::NoDistribution));
    }
}

#[test]
fn equal_branches_stay_apart_and_variables_are_renumbered() {
    assert_eq!(rule("g", &[("1/2", "a"), ("1/2", "a")]).unwrap().branches().len(), 2);
    assert_eq!(rule("f(z,x)", &[("1", "x")]), rule("f(x,y)", &[("1", "y")]));
    assert_ne!(rule("f(x,y)", &[("1", "x")]), rule("f(x,y)", &[("1", "y")]));
    assert_ne!(rule("f(x)", &[("1", "a")]), rule("g(x)", &[("1", "a")]));
    assert_ne!(system("g -> 1: a | 2: b"), system("g -> 2: a | 1: b"));
}

#[test]
fn only_a_system_without_probabilities_may_have_an_extra_variable() {
    let (extra, coin) = (rule("f(x)", &[("1", "y")]).unwrap(), rule("g", &[("1/2", "a"), ("1/2", "b")]).unwrap());
    assert!(System::new(vec![extra.clone()]).is_ok());
    assert_eq!(System::new(vec![extra, coin.clone()]), Err(Malformed::ExtraVariable));
    assert!(System::new(vec![coin.clone(); MAX_RULES]).is_ok());
    assert_eq!(System::new(vec![coin; MAX_RULES + 1]), Err(Limit::Rules.into()));
}

#[test]
fn normal_forms_are_decided_by_matching() {
    let (system, work) = (system("f(x,x) -> a; g(a) -> a"), Work::default());
    let normal = |text| system.rules().is_normal(&term(text), &work).unwrap();
    assert!(normal("c(f(x,y),g(x),g(b))") && !normal("c(b,f(y,y))") && !normal("g(a)"));
    let arguments = |text| system.rules().has_normal_arguments(&term(text), &work).unwrap();
    assert!(arguments("g(a)") && !arguments("c(g(a),b)") && !arguments("c(b,g(a))"));
    assert!(system.rules().contains(RuleId(1)) && !system.rules().contains(RuleId(2)));
}

#[test]
fn the_index_finds_every_term_that_unifies() {
    let long = |end: &str| format!("{}{end}{}", "s(".repeat(30), ")".repeat(30));
    let wide = |end: &str| format!("w({}{end})", "a,".repeat(30));
    let texts =
        ["x", "a", "f(x,a)", "f(g(x,y),b)", "f(g(a,s(b)),x)", "f(x,x)", "g(a,b)", "f(s(x),g(a,b))"].map(String::from);
    let terms: Vec<Term> =
        texts.into_iter().chain([long("a"), long("x"), wide("b"), wide("x")]).map(|text| term(&text)).collect();
    let (index, work) = (Index::new(terms.iter().enumerate()), Work::default());
    for query in &terms {
        let found = index.candidates(query, &work).unwrap();
        for (entry, other) in terms.iter().enumerate() {
            assert!(
                found.contains(&entry) || unify(query, &other.apart(), &work).unwrap().is_none(),
                "{query:?} {other:?}"
            );
        }
    }
    assert_eq!(index.candidates(&term("f(x,b)"), &work).unwrap(), [0, 3, 4, 5]);
}

#[test]
fn components_are_those_with_a_cycle() {
    let edges = [vec![1], vec![2, 5], vec![0, 3], vec![3], vec![], vec![6], vec![4, 5], vec![0]];
    assert_eq!(cyclic_components(&edges), [vec![0, 1, 2], vec![3], vec![5, 6]]);
}

#[test]
fn what_differs_has_another_hash() {
    let rules = |text| system(text).rules().clone();
    assert_ne!(hash_of(&Symbol::new("f", 1)), hash_of(&Symbol::new("g", 1)));
    assert_ne!(hash_of(&term("f(a)")), hash_of(&term("f(b)")));
    assert_ne!(hash_of(&rules("a -> b")), hash_of(&rules("a -> c")));
}

#[test]
fn a_symbol_takes_the_arity_of_its_arguments() {
    assert_eq!(Term::app(Symbol::new("f", 2), vec![term("a")]), term("f(a)"));
}

#[test]
fn a_term_that_is_apart_stays_apart() {
    assert_eq!(term("f(x)").apart().apart(), term("f(x)").apart());
}

#[test]
fn a_message_shows_a_small_term_whole_and_a_large_one_by_its_root() {
    let tower = |height| format!("{}a{}", "s(".repeat(height), ")".repeat(height));
    assert_eq!(format!("{:?} {:?}", term("f(x,a)"), Symbol::new("f", 2)), "f(x0, a) f/2");
    assert_eq!(format!("{:?}", term(&tower(199))), tower(199));
    assert_eq!(format!("{:?}", term(&tower(200))), "s(…)");
}

#[test]
fn a_number_is_written_as_a_fraction() {
    assert_eq!(to_value(Exact("-4/6".parse().unwrap())).unwrap(), json!("-2/3"));
}

#[test]
fn a_rule_keeps_the_names_of_its_variables() {
    let branches = vec![Branch { probability: "1".parse().unwrap(), rhs: term("x") }];
    let rule = Rule::new(term("f(y,x)"), branches, vec!["first".into(), "second".into()]).unwrap();
    assert_eq!([0, 1, 2].map(|var| rule.variable_name(Var(var))), [Some("second"), Some("first"), None]);
    assert!(!System::new(vec![rule]).unwrap().rules().is_empty() && system("").rules().is_empty());
}
