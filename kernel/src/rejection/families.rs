//! The conditions of the proof rules, as they fail.

use crate::base::ids::{AnnotationId, PairId, RuleId};
use crate::base::limits::Limit;
use crate::terms::{Position, Symbol, Term};

/// Why some rules are no probabilistic term rewrite system.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    #[error("the left side of a rule is a variable")]
    VariableLeft,
    #[error("the probabilities of a rule are not positive with the sum 1")]
    NoDistribution,
    #[error("a right side has a variable that its left side lacks, in a system with probabilities")]
    ExtraVariable,
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// The steps do not make a proof of what was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CertificateFlaw {
    #[error("the proof is already complete")]
    NoGoalLeft,
    #[error("the certificate ends with {0} goal(s) open")]
    GoalsLeft(usize),
    #[error("a NO must have exactly one step, a witness")]
    NoWitness,
    #[error("the rule does not apply to this kind of goal")]
    WrongGoal,
    #[error("the rule is not among the paper's")]
    OutOfScope,
    #[error("the rule, in this form, is not verified in Lean")]
    NotVerified,
    #[error("the certificate is for the property `{0}`, but the question is `{1}`")]
    OtherProperty(&'static str, &'static str),
    #[error("the paper's rules cover only AST and termination, from all terms or from basic terms")]
    QuestionOutOfScope,
    #[error("the verdict and the claim do not fit the property")]
    WrongClaim,
    #[error("a probability needs a ground start term, and a complexity may have no start term")]
    IllPosed,
    #[error("the witness gives a lower bound, but no infinite runtime")]
    OnlyALowerBound,
    #[error("the lower bound is above the upper one, which is a bug in surely")]
    BoundsCross,
}

/// The step names something that the goal lacks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Missing {
    #[error("rule {} is not among those that the step may use", .0.0)]
    NoSuchRule(RuleId),
    #[error("rule {} has no branch {}", .0.0, .1)]
    NoSuchBranch(RuleId, usize),
    #[error("ADP {} has no annotation {}", .0.adp.0, .0.index)]
    NoSuchAnnotation(AnnotationId),
    #[error("the goal has no pair {}", .0.0)]
    NoSuchPair(PairId),
    #[error("the term has no position {:?}", .0.0)]
    NoSuchPosition(Position),
}

/// The goal is not of the sort for which the proof rule is sound.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GoalFlaw {
    #[error("the rule is sound only for innermost rewriting")]
    NotInnermost,
    #[error("the rule needs minimal chains or innermost rewriting")]
    NotMinimal,
    #[error("the rule needs minimal chains of full rewriting")]
    NotFullAndMinimal,
    #[error("rule {} has a variable that its left side lacks", .0.0)]
    ExtraVariable(RuleId),
    #[error("rule {} is duplicating", .0.0)]
    Duplicating(RuleId),
    #[error("rule {} is not linear", .0.0)]
    NotLinear(RuleId),
    #[error("rule {} has more than one branch", .0.0)]
    Probabilistic(RuleId),
    #[error("rule {} overlaps rule {}", .1.0, .0.0)]
    Overlap(RuleId, RuleId),
    #[error("rule {} overlaps the left side of pair {}", .0.0, .1.0)]
    OverlapsPair(RuleId, PairId),
    #[error("a branch of ADP {} has more than one annotation", .0.0)]
    SeveralAnnotations(RuleId),
    #[error("the left side of rule {} applies a variable", .0.0)]
    HeadVariable(RuleId),
    #[error("the left side of rule {} repeats a variable, or has a defined symbol below its root", .0.0)]
    NotPlain(RuleId),
    #[error("rule {} may turn a random call into a term that a left side can tell from others", .0.0)]
    NotSilent(RuleId),
}

/// A recursive call may be copied.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RankFlaw {
    #[error("rule {} can copy argument {}, which is not listed as copied", .0.0, .1)]
    CopiedNotListed(RuleId, usize),
    #[error("rule {} calls {:?}, whose rank is too high", .0.0, .1)]
    RankTooHigh(RuleId, Symbol),
    #[error("annotation {} of ADP {} projects to a defined symbol or a repeated variable", .0.index, .0.adp.0)]
    NotHandedOn(AnnotationId),
}

/// The step drops what a chain may need.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GraphFlaw {
    #[error("node {0} is listed twice")]
    ListedTwice(usize),
    #[error("the nodes {0:?} are on a cycle, but not in one listed component")]
    CycleNotListed(Vec<usize>),
    #[error("annotation {} of ADP {} is usable", .0.index, .0.adp.0)]
    UsableTerm(AnnotationId),
    #[error("rule {} is usable, but not kept", .0.0)]
    UsableRule(RuleId),
    #[error("annotation {} of ADP {} is on a cycle, and the step gives no argument", .0.index, .0.adp.0)]
    NoArgument(AnnotationId),
}

/// An interpretation, a model or a projection is not one that the proof rule allows.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FunctionFlaw {
    #[error("the dimension {0} is 0 or beyond the limit")]
    Dimension(usize),
    #[error("the entry for {0:?} is repeated, or does not fit its arity and the dimension")]
    IllFormedFunction(Symbol),
    #[error("a coefficient of {0:?} is negative")]
    NegativeCoefficient(Symbol),
    #[error("the function of {0:?} is not multilinear")]
    NotMultilinear(Symbol),
    #[error("the function of {0:?} is not strictly monotone in argument {1}")]
    NotMonotone(Symbol, usize),
    #[error("a coefficient of {0:?} is not an integer")]
    NotIntegral(Symbol),
    #[error("the function of {0:?} may have a negative value")]
    NegativeValue(Symbol),
    #[error("the model has no free state")]
    NoFreeState,
    #[error("the table of {0:?} has no entry for the states {1:?}")]
    NoEntry(Symbol, Vec<usize>),
    #[error("the table of {0:?} may give a pending state to a normal form")]
    PendingNormalForm(Symbol),
    #[error("the projection does not give {0:?} exactly one of its arguments")]
    NoProjection(Symbol),
    #[error("{0:?} has a coefficient that is no integer, or a negative one other than a constant")]
    Coefficient(Symbol),
    #[error("an order with a product of arguments may have no negative constant and no arctic component")]
    ProductOfNegatives,
    #[error("the order has more non-positive components than arctic ones")]
    NonpositiveNotArctic,
    #[error("component {1} of {0:?} may be positive")]
    Positive(Symbol, usize),
    #[error("argument {1} is in the status of {0:?}, but its value may be above that of the whole term")]
    NotSimple(Symbol, usize),
    #[error("an order that removes rules has a natural component, and no arctic component or path order")]
    CannotRemoveRules,
    #[error("the base must be greater than 1")]
    Base,
    #[error("there must be one exponent for each branch of each ADP with annotations")]
    Exponents,
}

/// The order does not show that its open symbols have functions.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OpenFlaw {
    #[error("an order with open symbols has one natural component, and no arctic component or path order")]
    NotOnNumbers,
    #[error("the open call {0:?} is inside a left side, or a comparison depends on its value")]
    Misplaced(Term),
    #[error("no argument of the open rule {} bounds a variable that its right side regards", .0.0)]
    HiddenVariable(RuleId),
    #[error("the open rule {} has an open call whose measure is not lower", .0.0)]
    NoDescent(RuleId),
}

/// A value may rise, or does not fall where the step says so.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecreaseFlaw {
    #[error("the expected #-sum of ADP {} may increase", .0.0)]
    SumIncreases(RuleId),
    #[error("the expected value of rule {} may increase", .0.0)]
    ValueIncreases(RuleId),
    #[error("branch {} of rule {} does not decrease strictly", .1, .0.0)]
    BranchNotStrict(RuleId, usize),
    #[error("the flat value of the strict branch {} of ADP {} may increase", .1, .0.0)]
    StrictBranchIncreases(RuleId, usize),
    #[error("rule {} has no strict branch", .0.0)]
    NotStrict(RuleId),
    #[error("ADP {} may change a value in a way that can raise an annotated term above it", .0.0)]
    DemandNotMet(RuleId),
    #[error("a step with ADP {} may raise the expected value of the annotated {:?} above it", .0.0, .1)]
    MoveRaises(RuleId, Symbol),
    #[error("rule {} gives a variable more weight than its left side has", .0.0)]
    WeightIncreases(RuleId),
    #[error("the projection of {1:?} is not a subterm of that of {0:?}")]
    NotSubterm(Term, Term),
    #[error("pair {} does not decrease strictly", .0.0)]
    PairNotStrict(PairId),
    #[error("a cycle of calls to {0:?} need not shrink an argument")]
    NoDescent(Symbol),
    #[error("pair {} may increase", .0.0)]
    PairIncreases(PairId),
    #[error("rule {} may increase", .0.0)]
    RuleIncreases(RuleId),
    #[error("rule {} is not kept, and does not decrease strictly", .0.0)]
    RuleNotStrict(RuleId),
    #[error("the expected #-sum of ADP {} does not decrease strictly", .0.0)]
    NotStrictInExpectation(RuleId),
    #[error("the expected exponent of ADP {} is positive", .0.0)]
    ExponentDrifts(RuleId),
    #[error("the annotated left side of ADP {} may have a value below 1", .0.0)]
    BelowOne(RuleId),
    #[error("branch {} of ADP {} may multiply the value by more than its exponent allows", .1, .0.0)]
    FactorTooSmall(RuleId, usize),
}

/// A rewrite step is not possible, or what replaces an ADP or a pair does not stand for it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TransformationFlaw {
    #[error("rule {} does not match {:?}", .0.0, .1)]
    NoMatch(RuleId, Term),
    #[error("an argument of the redex {0:?} is not a normal form")]
    ArgumentsNotNormal(Term),
    #[error("the VRF does not send {:?} to one position of the same variable", .0.0)]
    NoVrf(Position),
    #[error("there is an annotation at or below the redex")]
    AnnotatedRedex,
    #[error("rule {} is erasing or not linear, the usable rules are not all sure, and the redex is not ground and innermost", .0.0)]
    NoRewritingCase(RuleId),
    #[error("a substitution must list one term for each of the {0} variables of the left side")]
    SubstitutionLength(u32),
    #[error("no substitution covers the instance {0:?}")]
    NotCovered(Term),
    #[error("a substitution introduces the defined symbol {0:?}, in full rewriting")]
    DefinedInSubstitution(Symbol),
    #[error("the two sides of join {0} end in different terms")]
    NoJoin(usize),
    #[error("a variable of {0:?} occurs twice in the right side, in full rewriting")]
    SharedVariable(Term),
    #[error("a side of the new pair {} is a variable, or its right side has a variable of its own", .0.0)]
    IllFormedPair(PairId),
    #[error("no pair covers {0:?} → {1:?}")]
    PairNotCovered(Term, Term),
    #[error("the fusion into {0:?} needs a new symbol of the right arity, and a known head that has no other fusion")]
    IllFormedFusion(Symbol),
}
