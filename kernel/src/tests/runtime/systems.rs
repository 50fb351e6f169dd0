//! Systems that several tests share. A name in parentheses is that of a file in `benchmarks/traps-runtime`.

pub const COUNTDOWN: &str = "f(s(x)) -> f(x)";

/// It takes `3n` steps from `n`.
pub const BIASED_WALK: &str = "w(s(x)) -> 2: w(x) | w(s(s(x)))";

/// It is AST, with an infinite runtime (`strict-in-one-branch`).
pub const FAIR_WALK: &str = "w(s(x)) -> 2: w(x) | w(s(s(s(x))))";

/// `sq` takes `n(n + 1)/2` steps from `n`.
pub const SQUARE: &str = "sq(s(x)) -> c(lin(x), sq(x)); lin(s(x)) -> lin(x)";

/// `start` takes 5 innermost steps (`geometric-squared`).
pub const GEOMETRIC_SQUARED: &str =
    "start -> sq(geo(0)); geo(x) -> geo(s(x)) | x; sq(s(x)) -> c(lin(x), sq(x)); lin(s(x)) -> lin(x)";

/// Each round takes 1 step, and makes a call that takes 2.
pub const RETRIES: &str = "l(s(x)) -> c(g, l(x)); g -> g | 0";

/// `f(a)` takes 9 innermost steps.
pub const COINS: &str = "f(a) -> c(f(coin), f(coin)); coin -> a | 2: b";

/// A fair walk that no basic term reaches (`stuck-counter`).
pub const STUCK_COUNTER: &str = "w(p(x)) -> w(p(p(x))) | w(x); p(a) -> b";

/// `a` has one grandchild on average (`critical-in-a-cycle`).
pub const CRITICAL_CYCLE: &str = "a -> k(b,b,b) | 0; b -> 2: a | 0; k(x,y,z) -> 0";

/// Only `size(gen(x))` has an infinite runtime (`petersburg-not-basic`).
pub const PETERSBURG: &str = "gen(x) -> gen(c(x,x)) | x; size(c(x,y)) -> d(size(x), size(y))";
