//! The steps that each attempt gets. Running out of them never decides anything.

/// The simplifier, per type and inequation of its input.
pub const SIMPLIFY_PER_ITEM: usize = 200;
/// Items added to every size that a budget is proportional to, so that tiny inputs get their share.
pub const BASE_ITEMS: usize = 100;
/// One question of whether an inequation is implied. It also bounds the depth of that recursion.
pub const GLANCE: usize = 120;
/// Closing a system under transitivity, per type and inequation.
pub const CLOSURE_PER_ITEM: u64 = 24;
/// The same for a search that explains a fault, on top of that.
pub const FLOWS: u64 = 50_000;
/// Each complete procedure, on its first turn at a part.
pub const FIRST_EFFORT: u64 = 50_000;
/// The factor by which that grows when a part stays undecided.
pub const EFFORT_GROWTH: u64 = 4;
/// A part gets the effort once more for each so many inequations.
pub const INEQUATIONS_PER_EFFORT: u64 = 32;
/// The descent on a unary part gets this many efforts, as it is sure to end.
pub const DESCENT_EFFORTS: u64 = 8;
/// One path gets this fraction of an effort.
pub const PATHS_PER_EFFORT: u64 = 4;
/// And one window.
pub const WINDOWS_PER_EFFORT: u64 = 16;
/// Setting up a procedure, however small its input.
pub const SET_UP: usize = 100;
/// Blame in one greedy pass, on top of a share for each edge.
pub const BLAME: usize = 10_000;
pub const BLAME_PER_EDGE: usize = 8;
/// The search for a least type.
pub const LEAST_TYPE: u64 = 2_000_000;
/// The same where types may descend without end.
pub const LEAST_RECURSIVE_TYPE: u64 = 60_000;
/// Matching a state against one above it.
pub const EMBEDDING: usize = 400;
/// Shrinking the fault behind a negative answer, before `why` is asked.
pub const BRIEF_DIAGNOSIS: u64 = 200_000;
/// One trial of a subset, per inequation in it: a subset may be far harder than the whole.
pub const TRIAL_PER_INEQUATION: u64 = 1_000_000;
/// Deciding a system only to prune a search or to tidy a scheme.
pub const SIDE_QUESTION: u64 = 2_000_000;
/// Matching a whole system against another.
pub const RENAMING: usize = 20_000_000;

/// Checking a simplified typing against the one that it came from, per type and inequation.
pub const RECHECK_PER_ITEM: u64 = 100;
/// Steps for finding out that a term has no least type, or that Figure 1's type is not it.
pub const SIDE_LOOK: u64 = 20_000;
/// Trying one type as an example for a rigid parameter.
pub const EXAMPLE_STEPS: u64 = 20_000;
/// Steps for Figure 1 on a candidate. One that takes more is no exercise for paper and pencil.
pub const BY_HAND: u64 = 150_000;
/// Steps for one batch of minimal types, as there may be none among infinitely many.
pub const MINIMAL_STEPS: u64 = 3_000_000;
/// A whole answer is worth so many times the steps, if it is sure to be finite and the system is
/// small enough to give hope.
pub const WHOLE_REACH: u64 = 12;
/// Steps for a look at the order that must not hold up an answer.
pub const LATTICE_GLANCE: u64 = 200_000;
/// Looking for a choice of overloads that gives a smaller type, per inequation and choice.
pub const LEAST_CHOICE_PER_ITEM: u64 = 2_000;
/// The constructor types that choosing keeps on each side of a parameter. More would make a long
/// list of distinct types quadratic, and fewer only rule out less.
pub const NEAR_BOUNDS: usize = 12;
/// Looking for more best bounds of some types than the first.
pub const BEST_BOUNDS: u64 = 500_000;
/// Splits of the search for the signatures of a term, and how many more each signature earns.
pub const SPLITS: usize = 400;
pub const SPLITS_PER_SIGNATURE: usize = 50;
/// Finding the proof that a debug build checks by the rules.
pub const AUDIT: u64 = 100_000;
/// Passes over the choices of one case in that search.
pub const NARROWING_PASSES: usize = 16;
/// Finding out which case the alphabet is in, to say why a query stayed undecided.
pub const FRAGMENT: u64 = 2_000_000;
