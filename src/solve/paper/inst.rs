//! The paper's `nf`, `AllParSubst` and `Inst`.
//!
//! Two departures: an alphabet with no nullary constructor gets one extra choice, a parameter left
//! alone; and arguments after the first get new parameters.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types, decompose};
use crate::watch::{Halt, Watch, room_for};

/// Distinct partial Φ beyond which one `Inst` step is out of reach.
const PARTIAL_INSTANCES: usize = 20 * crate::limits::TRACE_SYSTEMS;

/// A member of AllParSubst: one constructor for each parameter.
pub type Phi = Vec<(Ty, Ty)>;

/// nf(system), in the system's order; `None` is {false}.
pub fn nf(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    watch: &Watch,
) -> Result<Option<Vec<Inequation>>, Halt> {
    let mut normal = Vec::new();
    let is_true =
        normalise(alphabet, types, system.iter().copied(), None, watch, |pair| normal.push(pair))?;
    Ok(is_true.then(|| distinct(normal)))
}

/// Hands the normal form to `keep`; false if it is {false}. `free` acts as a constant.
pub fn normalise(
    alphabet: &Alphabet,
    types: &mut Types,
    system: impl IntoIterator<Item = Inequation>,
    free: Option<Ty>,
    watch: &Watch,
    mut keep: impl FnMut(Inequation),
) -> Result<bool, Halt> {
    let rest = |types: &Types, pair: Inequation| {
        let open = pair.sides().into_iter().any(|ty| types.is_param(ty) && Some(ty) != free);
        if open {
            keep(pair);
        }
        open || pair.low == pair.high
    };
    Ok(decompose(alphabet, types, system, watch, rest)?.is_ok())
}

/// AllParSubst, and the parameters that it brings in.
#[derive(Default)]
pub struct Choices {
    /// The parameter that stands for "left alone", in an alphabet with no closed type.
    pub free: Option<Ty>,
    /// The new parameters for the later arguments of each parameter, in order.
    pub offspring: IndexMap<Ty, Vec<Ty>, FxBuildHasher>,
}

impl Choices {
    pub fn new(alphabet: &Alphabet, types: &mut Types) -> Self {
        Self { free: alphabet.nullary().next().is_none().then(|| types.param()), ..Self::default() }
    }

    pub fn params(&self, types: &Types, system: &[Inequation]) -> Vec<Ty> {
        types.params_of(system).into_iter().filter(|&param| Some(param) != self.free).collect()
    }

    /// K(α, …), where the other arguments are parameters that are not `taken`.
    pub fn instance(
        &mut self,
        alphabet: &Alphabet,
        types: &mut Types,
        param: Ty,
        con: Con,
        taken: &FxHashSet<Ty>,
    ) -> Ty {
        if let Some(sole) = alphabet.sole.of(types, con) {
            return sole;
        }
        let arity = alphabet.arity(con);
        let mut args = vec![param];
        if arity > 1 {
            let offspring = self.offspring.entry(param).or_default();
            args.extend(offspring.iter().filter(|child| !taken.contains(child)));
            while args.len() < arity {
                offspring.push(types.param());
                args.extend(offspring.last());
            }
        }
        types.app(con, &args[..arity])
    }
}

/// Some Φ, given on the parameters so far, that cannot be told apart any more.
#[derive(Clone)]
pub struct Instance {
    /// The first of them.
    pub phi: Phi,
    /// How many there are. It can exceed any integer type.
    pub ways: f64,
    /// The normal form of what Φ settles, each inequation with the index of its source.
    result: Vec<(usize, Inequation)>,
}

impl Instance {
    /// nf(systemΦ), in the order of the system.
    pub fn system(&self) -> Vec<Inequation> {
        let mut ordered = self.result.clone();
        ordered.sort_by_key(|&(source, _)| source);
        distinct(ordered.into_iter().map(|(_, pair)| pair))
    }

    pub fn as_set(&self) -> Vec<Inequation> {
        as_set(self.result.iter().map(|&(_, pair)| pair))
    }
}

/// An inequation, the places of its parameters in Φ, and its size.
type Due = (usize, Vec<usize>, usize);

/// Inst(system), and how many Φ gave {false}.
///
/// Φ grows by one parameter at a time. One that is already false is not extended, and those that
/// agree on the result so far and on the parameters still needed go on as one.
pub fn inst(
    alphabet: &Alphabet,
    types: &mut Types,
    choices: &mut Choices,
    system: &[Inequation],
    watch: &Watch,
) -> Result<(Vec<Instance>, f64), Halt> {
    let params = choices.params(types, system);
    let places: FxHashMap<Ty, usize> = params.iter().copied().zip(0..).collect();
    let (taken, free) = (params.iter().copied().collect(), choices.free);
    // An inequation is due once Φ has its last parameter.
    let mut due: Vec<Vec<Due>> = vec![Vec::new(); params.len() + 1];
    let mut needed_until = vec![0; params.len()];
    for (source, pair) in system.iter().enumerate() {
        let parts = types.parts(pair.sides());
        watch.spend(4 * parts.len())?;
        let own: Vec<usize> = parts.iter().filter_map(|ty| places.get(ty).copied()).collect();
        let when = own.iter().max().map_or(0, |last| last + 1);
        for &place in own.iter() {
            needed_until[place] = when.max(needed_until[place]);
        }
        due[when].push((source, own, parts.len()));
    }
    let settle = |types: &mut Types, Instance { phi, result, .. }: &mut Instance| {
        for (source, own, size) in &due[phi.len()] {
            let pair = system[*source];
            let head = |ty: Ty| types.head(places.get(&ty).map_or(ty, |&place| phi[place].1));
            if head(pair.low)
                .zip(head(pair.high))
                .is_some_and(|(low, high)| !alphabet.leq(low, high))
            {
                return Ok(false);
            }
            watch.spend(2 * size)?;
            let mut own: Substitution = own.iter().map(|&place| phi[place]).collect();
            let instance = pair.map(|ty| own.apply(types, ty));
            if !normalise(alphabet, types, [instance], free, watch, |pair| {
                result.push((*source, pair))
            })? {
                return Ok(false);
            }
        }
        Ok::<bool, Halt>(true)
    };

    let mut empty = Instance { phi: Phi::new(), ways: 1.0, result: Vec::new() };
    let (mut instances, mut falses) =
        if settle(types, &mut empty)? { (vec![empty], 0.0) } else { (Vec::new(), 1.0) };
    let mut needed = Vec::new();
    for (place, &param) in params.iter().enumerate() {
        watch.spend(4 * alphabet.len())?;
        let options: Vec<Ty> = alphabet
            .iter()
            .map(|con| choices.instance(alphabet, types, param, con, &taken))
            .chain(free)
            .collect();
        needed.push(place);
        needed.retain(|&other| needed_until[other] > place + 1);
        falses *= options.len() as f64;
        let mut extended: IndexMap<(Vec<Inequation>, Vec<Ty>), Instance, FxBuildHasher> =
            IndexMap::default();
        for mut instance in instances {
            let before = instance.result.len();
            for &option in &options {
                watch.spend(1)?;
                instance.phi.truncate(place);
                instance.phi.push((param, option));
                instance.result.truncate(before);
                if !settle(types, &mut instance)? {
                    falses += instance.ways;
                    continue;
                }
                watch.spend(4 + instance.result.len() + needed.len() + place / 8)?;
                let key = (
                    instance.as_set(),
                    needed.iter().map(|&other| instance.phi[other].1).collect(),
                );
                extended
                    .entry(key)
                    .and_modify(|known| known.ways += instance.ways)
                    .or_insert_with(|| instance.clone());
            }
            room_for(types.bytes() + extended.len() * (200 + 24 * (place + before)))?;
            if extended.len() > PARTIAL_INSTANCES {
                return Err(Halt::Memory);
            }
        }
        instances = extended.into_values().collect();
    }
    Ok((instances, falses))
}

/// Sorted, each inequation once.
pub fn as_set(system: impl Iterator<Item = Inequation>) -> Vec<Inequation> {
    let mut set: Vec<Inequation> = system.collect();
    set.sort_unstable();
    set.dedup();
    set
}

/// Each inequation once, in order.
pub fn distinct(system: impl IntoIterator<Item = Inequation>) -> Vec<Inequation> {
    system.into_iter().collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
}
