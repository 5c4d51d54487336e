//! The constants that steer how much effort goes where. None of them can change whether an answer is
//! true, only whether and how soon it is found.
//!
//! *Work* is counted by [`crate::budget::Meter`], in a unit that takes about a nanosecond.

// The portfolio.

/// The work that the search of the whole net does alone: a few milliseconds. Most nets need no more.
pub(crate) const HEAD_START: u64 = 5_000_000;
/// The work after which the methods that are slow to set up join in. Until then the others have the cores
/// to themselves, so that a net which they decide in a tenth of a second pays nothing.
pub(crate) const LATE_START: u64 = 120_000_000;
/// Beyond this much, the work of a search of a twin's classes takes about twice as long as it counts for.
/// It then counts double, so that the other methods still get their share of the time.
pub(crate) const WORK_WITHIN_CACHES: u64 = 150_000_000;
/// How much more work that search may do and still win, where its run is the better one to read.
pub(crate) const GRACE_FOR_A_SHORTER_RUN: u64 = 40_000_000;
/// A method gives up its core once it is this far ahead. Shorter turns would be spent on switching.
pub(crate) const TURN: u64 = 2_000_000;
/// How old the news of other methods is when a method reads it. With fresher news, it would often have
/// to wait for them.
pub(crate) const NEWS_LAG: u64 = 10_000_000;

/// What a limit of one class allows a method that holds none: about the work of a class of a twin.
pub(crate) const WORK_FOR_A_CLASS: u64 = 5_000;
/// A method that need never end gives up after a few minutes, so that the others get its memory.
pub(crate) const MOST_WORK_OF_A_METHOD: u64 = 200_000_000_000;

// Unrolling a net into clauses.

/// The most nodes of one kind in a net that is unrolled. A few layers of a larger one fill the memory.
pub(crate) const LARGEST_UNROLLED_NET: usize = 20_000;
/// In a net with more sets than this, the search for pairs always leaves some parts idle.
pub(crate) const LARGEST_WITHOUT_IDLERS: usize = 1000;
/// The largest number that is counted in unary. A sum takes its square in clauses.
pub(crate) const LARGEST_COUNT: usize = 100;
/// The tokens that are counted beyond those that a place starts with or is tested for.
pub(crate) const SPARE_TOKENS: u64 = 3;
/// The firings of one transition that are counted in one instant. More are rare.
pub(crate) const FIRINGS_COUNTED: u64 = 3;
/// The work of finding one kind of invariant for an unrolling.
pub(crate) const LAWS_OF_AN_UNROLLING: u64 = 30_000_000;
/// An invariant with more places than these costs more in each layer than it helps.
pub(crate) const WIDEST_LAW_IN_EACH_LAYER: usize = 9;
pub(crate) const WIDEST_TWIN_LAW: usize = 30;
/// If the median bound of a net is larger than this, it is first unrolled on a coarser grid.
pub(crate) const STEPS_IN_A_USUAL_BOUND: i64 = 16;
/// Two states are compared by ages up to this many steps before the first layer.
pub(crate) const OLDEST_COMPARED: usize = 4096;
/// The layers before the fault: at first, and at most.
pub(crate) const FIRST_WINDOW: usize = 4;
pub(crate) const WIDEST_WINDOW: usize = 1024;
/// The most layers after the fault. More would not fit in the memory of a save.
pub(crate) const LONGEST_UNROLLING: usize = 4096;
/// The work of one call of the solver in the first window, for a pair and for a proof. It grows with the
/// window. Calls for pairs are many, and most that succeed do so quickly.
pub(crate) const FIRST_QUERY: u64 = 10_000_000;
pub(crate) const FIRST_PROOF: u64 = 20_000_000;
/// The firings with one observation that are counted in one instant.
pub(crate) const OBSERVATIONS_COUNTED: usize = 8;
/// The most ticks after which the metronomes of a plant repeat, if each tick is to get an unrolling.
pub(crate) const MOST_PHASES: i64 = 32;
/// The models without an order after which one call counts as having failed.
pub(crate) const MODELS_WITHOUT_ORDER: usize = 40;

// Abstraction refinement.

/// The work of finding the components of a net. Those that are missed only make an approximation larger.
pub(crate) const COMPONENTS: u64 = 100_000_000;
/// The work that one approximation may take at first. Most that are of any use need less. It grows
/// fourfold each time that none can go on without more.
pub(crate) const FIRST_APPROXIMATION: u64 = 30_000_000;
/// The work of finding the counters of one abstraction, and the most that it gets. Each may bring a clock.
pub(crate) const FINDING_COUNTERS: u64 = 10_000_000;
pub(crate) const MOST_COUNTERS: usize = 6;
/// Counters help an abstraction while it is small, so they are given up once it has outgrown its effort
/// with them so often.
pub(crate) const COUNTER_TRIES: usize = 2;
/// A round-robin subnet that has a run tends to show it at once, so one that does not grows instead of
/// getting more effort. It is given up once it has outgrown its effort so often.
pub(crate) const ROUND_ROBIN_TRIES: usize = 4;
/// With fewer sets that look the same, taking turns saves too little.
pub(crate) const FEWEST_IN_ROUND_ROBIN: usize = 3;
/// The longest abstract run that is made concrete. Longer ones seldom can be.
pub(crate) const LONGEST_ABSTRACT_RUN: usize = 2000;
/// The laps of an abstract lasso that are dated to find its rhythm: enough to settle and repeat twice.
pub(crate) const LAPS_FOR_RHYTHM: usize = 14;
/// The most laps before its delays repeat, and the most in one period of them.
pub(crate) const LAPS_TO_SETTLE: usize = 4;
/// The most rounds of one guided simulation, in each of which something fires or time passes: so many
/// for each set of the net, and so many in all. A run that has not repeated by then seldom will.
pub(crate) const SIMULATED_ROUNDS_FOR_EACH_SET: usize = 300;
pub(crate) const MOST_SIMULATED_ROUNDS: usize = 60_000;
/// Of the earlier moments of a run that look alike, only the latest few are compared in full, which
/// keeps the search for a repeat linear.
pub(crate) const MOMENTS_COMPARED: usize = 16;

// Symmetry.

/// The work of finding the symmetries of a net. Those that are missed only make a search larger.
pub(crate) const FINDING_SYMMETRY: u64 = 200_000_000;
/// With fewer like parts, sorting each class costs more than it saves.
pub(crate) const FEWEST_IN_A_POOL: usize = 3;
/// Parts that look alike may still not be interchangeable, as in a ring, or where a formula names some. So
/// many of them are tried against all others, which keeps the search linear.
pub(crate) const POOLS_OF_ONE_SHAPE: usize = 8;
/// Up to symmetry, a latency that lasts for so many times the largest bound of the net counts as endless.
pub(crate) const LONGEST_IN_BOUNDS: i64 = 100;
/// The work after which the search of a twin up to symmetry leaves the cores to the other methods. It
/// never ends on a fault that hides.
pub(crate) const SYMMETRIC_TWIN: u64 = 1_000_000_000;
/// There, a pair that outlasts the horizons of so many widths of bounds counts as endless.
pub(crate) const WIDTHS_TO_OUTLAST: usize = 2;

// Replaying pairs.

/// The firings after which a way to go on for ever is given up: at first, and at most. A short run is
/// better to read, so all of the policies are tried before any gets more.
pub(crate) const SHORT_PROLONGATION: usize = 200;
pub(crate) const LONG_PROLONGATION: usize = 13_000;
pub(crate) const POLICIES: u64 = 48;
/// The dead ends after which the firings of one instant count as having no order, and the most firings
/// that are ordered together. An order that exists is nearly always found at once.
pub(crate) const ORDERS_TRIED: usize = 500;
/// The passes over a pair's constraints after which its dates count as never settling.
pub(crate) const PASSES_TO_STRETCH: usize = 60;

// The state equation.

/// The most variables, constraints and terms of a linear program. The solver cannot be interrupted, and
/// one solve of this size takes some tens of milliseconds on a plant made of parts.
pub(crate) const LARGEST_PROGRAM: usize = 6000;
/// With larger numbers in a constraint, floating point no longer tells one token from none.
pub(crate) const LARGEST_PROGRAM_FACTOR: i128 = 1_000_000;
pub(crate) const LARGEST_PROGRAM_BOUND: i128 = 1 << 32;
/// The most terms that the tests of one net's arcs may have in all. A place that many sets both move and
/// test gives their square.
pub(crate) const MOST_TERMS_OF_TESTS: u64 = 1_000_000;
/// With more priorities and relations, finding who holds a set back costs more than it tells.
pub(crate) const MOST_RIVALRIES: usize = 500;
/// The most splits on one branch. Splitting on fractions need never end, and each holds a solver.
pub(crate) const DEEPEST_SPLIT: usize = 200;
/// The work of one question to a linear program, with all its cases.
pub(crate) const ONE_PROGRAM: u64 = 500_000_000;
/// The work of the whole method on one fault. A timed plant gets less, as its answer mostly hangs on its
/// intervals, which the method does not see.
pub(crate) const STATE_EQUATION: u64 = 3_000_000_000;
pub(crate) const TIMED_STATE_EQUATION: u64 = 400_000_000;
/// The work of looking for one solution to be fired in a timed plant. Its intervals allow few of them.
pub(crate) const TIMED_WITNESS_PROGRAM: u64 = 15_000_000;
/// The solutions for which an order of firing is looked for, and the orders that are tried for each.
/// Nearly all pairs that are found at all come from the first few.
pub(crate) const SOLUTIONS_WALKED: usize = 6;
pub(crate) const WALKS_OF_A_SOLUTION: usize = 4;
/// The most firings of a solution for which an order is looked for. Each takes a pass over the net.
pub(crate) const LONGEST_WALK: u64 = 20_000;
/// The most nodes and terms of an invariant that are turned into a linear condition, and the deepest
/// nesting. The solver could not get through more.
pub(crate) const LARGEST_CONDITION: usize = 200_000;
pub(crate) const DEEPEST_CONDITION: usize = 64;

// What a net does.

/// How many classes of an unbounded net are still searched, and how many bytes they may take. The
/// search would never end, and what is found at all is mostly found early.
pub(crate) const MOST_CLASSES_PAST_GROWTH: usize = 1 << 17;
pub(crate) const MOST_BYTES_PAST_GROWTH: usize = 32 << 20;
/// The most work that goes into a timelock where the graph could not be finished: about a second.
pub(crate) const EFFORT_FOR_TIMELOCK: u64 = 128 << 20;
/// The classes, and the work, of each search for a state in which time stops: some tenths of a second.
/// It only adds a warning to another answer.
pub(crate) const CLASSES_FOR_STANDSTILL: u64 = 100_000;
pub(crate) const EFFORT_FOR_STANDSTILL: u64 = 64 << 20;
/// Only paths this long are searched for a pump, as every two of their classes are compared. Of a
/// longer one, the two ends are.
pub(crate) const STEPS_SEARCHED_FOR_PUMP: usize = 400;
/// The most stretches of one path that get the full test, which fires each again.
pub(crate) const PUMPS_TRIED: usize = 100;
/// The latest classes, among which the fullest is the end of that path. Growth shows most in them.
pub(crate) const RECENT_CLASSES: u32 = 4096;
/// The most pieces of a class, and the most work, that go into the range of dates of a lock. There can
/// be exponentially many.
pub(crate) const MOST_PIECES: usize = 16;
pub(crate) const EFFORT_FOR_PIECES: u64 = 1 << 24;
/// With more transitions that might stop time, their own places are left to the refinement. They would
/// bring most of the net into the first abstraction.
pub(crate) const MOST_SUSPECTS_IN_FOCUS: usize = 8;
/// The work of all searches for firing windows together: about a second.
pub(crate) const EFFORT_FOR_WINDOWS: u64 = 160 << 20;
/// The last steps of a path in which a cycle that takes time is looked for. The cost grows with their
/// number, and most cycles are short.
pub(crate) const MOST_STEPS_BACK: usize = 256;
/// The most work that goes into describing a Zeno trap: some tens of milliseconds.
pub(crate) const EFFORT_FOR_OUTLOOK: u64 = 32 << 20;

// Short runs.

/// Later laps of a lasso can force the first to be late, so this many are dated together.
pub(crate) const LAPS_DATED: usize = 8;
/// How often a lap may move to the prefix so that the one that is shown takes time. Each makes the run
/// longer to read.
pub(crate) const MOST_LAPS_SKIPPED: usize = 3;
/// Beyond this many events, fractions are not rounded up one by one, which takes a pass for each.
pub(crate) const MOST_EVENTS_TO_ROUND: usize = 400;
/// The edges that choosing among cycles may visit, roughly. Any cycle is right, so the best is worth
/// only a moment.
pub(crate) const EDGES_TO_CHOOSE_A_CYCLE: usize = 400_000;
/// The bytes of successors that a breadth-first look for a counter-example computes: at first, before
/// any depth-first search, and at most, if that search has found only a long lasso.
pub(crate) const FIRST_LOOK_FOR_LASSO: usize = 128 << 10;
pub(crate) const WIDEST_LOOK_FOR_LASSO: usize = 4 << 20;
/// A lasso with no more steps than this can be read, so no shorter one is looked for.
pub(crate) const SHORT_LASSO: usize = 24;
/// The work of the first look for a missed deadline: some milliseconds.
pub(crate) const FIRST_LOOK_FOR_MISS: u64 = 4 << 20;

// Invariants.

/// The rows that Farkas's elimination may add to those of the matrix, as they can grow exponentially.
/// Beyond that, the widest are left out.
pub(crate) const MOST_EXTRA_ROWS: usize = 2000;
/// The work that a list of invariants may take: about half a second.
pub(crate) const EFFORT_FOR_INVARIANTS: u64 = 500_000_000;
/// The work of each of the attempts to bound places: a fiftieth of a second.
pub(crate) const EFFORT_FOR_BOUNDS: u64 = 20_000_000;

// Formulas.

/// The elementary steps, a few nanoseconds each, and the bytes of states and edges, after which an
/// automaton is given up. It can be exponential in its formula.
pub(crate) const STEPS_FOR_AUTOMATON: u64 = 150_000_000;
pub(crate) const BYTES_FOR_AUTOMATON: usize = 64 << 20;
/// The states that are expanded, breadth first, before the first test for a fair cycle. Each test reads
/// them all.
pub(crate) const STATES_BEFORE_FAIRNESS_TEST: usize = 1024;
/// The edges and nodes of a formula that guesses may visit before they are given up. There can be
/// exponentially many.
pub(crate) const MOST_GUESSWORK: usize = 50_000_000;
/// With fewer choices than this among its conditions of fairness, the automaton of the whole formula is
/// small. Its search is then the better one, as it stores no edge.
pub(crate) const FEWEST_CHOICES: usize = 4;
/// The work that finding a net's conservation laws may take, about a hundredth of a second, and the
/// most laws that are tried on one sum. They only spare a search.
pub(crate) const EFFORT_FOR_LAWS: u64 = 10_000_000;
pub(crate) const LAWS_TRIED: usize = 256;
/// The most terms that are read to turn the comparisons of one formula into sums. Shared terms can
/// unfold exponentially.
pub(crate) const TERMS_READ_FOR_SUMS: usize = 200_000;
/// The most implications of one formula that are tested for vacuity. Each takes a search.
pub(crate) const IMPLICATIONS_TESTED: usize = 32;
/// Such a test may need this many states, or a few times those that the formula needed. It only adds a
/// warning.
pub(crate) const CLASSES_FOR_VACUITY: u64 = 100_000;

// Observers and logs.

/// The most markings that a look at an observer alone visits. Observers are small, unless they are
/// unbounded alone.
pub(crate) const MARKINGS_OF_OBSERVER: u32 = 2000;
/// The most work for the look past the date of a line that does not fit: some tens of milliseconds.
pub(crate) const EFFORT_AHEAD: u64 = 32 << 20;
/// The work after which that look is content with the labels that it has found, once it is twice the
/// net's largest constant past the date.
pub(crate) const EFFORT_ONCE_FOUND: u64 = 1 << 20;

// Witnesses of diagnosis.

/// The firings that shortening one lasso may try: some milliseconds.
pub(crate) const FIRINGS_TO_SHORTEN: usize = 200_000;
/// A shorter lasso is given up if its class has not come back after this many laps.
pub(crate) const LAPS_TO_RETURN: usize = 12;
/// The most steps that a cycle is unrolled to, to outlast a deadline. More are no help to a reader.
pub(crate) const STEPS_UNROLLED: usize = 512;
/// The classes that the paper's bare test may take when nobody asked for it: a few milliseconds.
pub(crate) const GLANCE_AT_BARE_TEST: u64 = 2000;

// Dates of numbered firings.

/// The work of the whole method: so much for each transition, and so much in all. The hardest lines of 24
/// stations take a sixth of it.
pub(crate) const FIRING_DATES_FOR_EACH_TRANSITION: u64 = 25_000_000;
pub(crate) const FIRING_DATES: u64 = 2_000_000_000;
/// The most branches of one step, and the most moves on one. Each window repeats them in every round.
pub(crate) const MOST_BRANCHES: usize = 16;
pub(crate) const LONGEST_BRANCH: usize = 8;
/// The most executions of one step in a round, and of all steps. Larger rounds leave room for few of them.
pub(crate) const MOST_REPETITIONS: u64 = 64;
pub(crate) const MOST_NODES: usize = 4096;
/// The most executions in a window: about 100 MB.
pub(crate) const MOST_EXECUTIONS: usize = 160_000;
/// The most rounds on each side of the fault. The work of a width grows with its square.
pub(crate) const MOST_ROUNDS_AROUND_A_FAULT: i64 = 512;
/// Windows grow to so many rounds for each round that a fault takes to hold up the furthest step. A fault
/// that neither shows nor rejoins by then seldom will.
pub(crate) const WIDTH_FOR_EACH_ROUND: i64 = 8;
/// With an upper bound they grow at least so far, as a backlog may take the square of it to build up.
pub(crate) const WIDTH_FOR_A_BACKLOG: i64 = 64;
/// The pairs that may fall short on the real net, as when a priority is in their way.
pub(crate) const FAILED_REPLAYS: usize = 4;
/// A label that could belong to executions further apart tells too little for the choices that it costs.
pub(crate) const MOST_DRIFT: i64 = 8;
/// How far apart they may be in a pair that is looked for. More is seldom needed to hide a fault.
pub(crate) const DRIFT_OF_A_PAIR: i64 = 2;
/// The rounds for which the copies do the same before they are compared, if a buffer holds more tokens.
pub(crate) const ROUNDS_TO_REJOIN: i64 = 8;
/// The passes of Bellman and Ford's method. A step that keeps up with the entry settles in a few.
pub(crate) const PASSES_FOR_TRANSITS: usize = 32;
/// The conflicts in one window, beyond two for each choice. Its bound then ignores which branch is taken.
pub(crate) const CONFLICTS_IN_A_WINDOW: usize = 500;
