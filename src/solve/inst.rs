//! The paper's `nf`, `AllParSubst` and `Inst`.
//!
//! Two departures: an alphabet with no nullary constructor gets one extra choice, a parameter left
//! alone; and arguments after the first get new parameters.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types, decompose};
use crate::watch::{Halt, Watch, room_for};

/// A member of AllParSubst: one constructor for each parameter.
pub type Phi = Vec<(Ty, Ty)>;

/// nf(system), in the system's order; `None` is {false}.
pub fn nf(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> Option<Vec<Inequation>> {
    let mut normal = Vec::new();
    normalise(alphabet, types, system.iter().copied(), None, |pair| normal.push(pair))
        .then(|| distinct(normal))
}

/// Hands the normal form to `keep`; false if it is {false}. `free` acts as a constant.
pub fn normalise(
    alphabet: &Alphabet,
    types: &Types,
    system: impl IntoIterator<Item = Inequation>,
    free: Option<Ty>,
    mut keep: impl FnMut(Inequation),
) -> bool {
    let rest = |pair: Inequation| {
        let open = pair.sides().into_iter().any(|ty| types.is_param(ty) && Some(ty) != free);
        if open {
            keep(pair);
        }
        open || pair.low == pair.high
    };
    decompose(alphabet, types, system, rest).is_ok()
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
        Self { free: alphabet.first_nullary().is_none().then(|| types.param()), ..Self::default() }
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

/// Inst(system): calls `found` with each Φ and nf(systemΦ), whose inequations come with the index
/// of their source. Returns how many Φ gave {false}; a partial Φ that is false is not extended.
pub fn inst(
    alphabet: &Alphabet,
    types: &mut Types,
    choices: &mut Choices,
    system: &[Inequation],
    watch: &Watch,
    mut found: impl FnMut(&[(Ty, Ty)], &[(usize, Inequation)]) -> Result<(), Halt>,
) -> Result<f64, Halt> {
    let params = choices.params(types, system);
    let places: FxHashMap<Ty, usize> = params.iter().copied().zip(0..).collect();
    let taken = params.iter().copied().collect();
    // An inequation is due, with the places of its parameters, once the last of them has a value.
    let mut due = vec![Vec::new(); params.len() + 1];
    for (source, pair) in system.iter().enumerate() {
        let parts = types.parts(pair.sides());
        watch.spend(4 * parts.len())?;
        let own: Vec<usize> = parts.iter().filter_map(|ty| places.get(ty).copied()).collect();
        due[own.iter().max().map_or(0, |last| last + 1)].push((source, own, parts.len()));
    }
    let count = alphabet.len() + usize::from(choices.free.is_some());
    let mut options: Vec<Vec<Ty>> = Vec::new();

    let (mut phi, mut result, mut falses) = (Phi::new(), Vec::new(), 0.0);
    // For each parameter in Φ: which option it has, and the length of the result before it.
    let mut levels: Vec<(usize, usize)> = Vec::new();
    loop {
        let mut holds = true;
        watch.spend(1)?;
        for (source, own, size) in &due[phi.len()] {
            let head = |ty: Ty| types.head(places.get(&ty).map_or(ty, |&place| phi[place].1));
            let pair = system[*source];
            holds = head(pair.low)
                .zip(head(pair.high))
                .is_none_or(|(low, high)| alphabet.leq(low, high))
                && {
                    watch.spend(2 * size)?;
                    let mut own: Substitution = own.iter().map(|&place| phi[place]).collect();
                    let instance = pair.map(|ty| own.apply(types, ty));
                    normalise(alphabet, types, [instance], choices.free, |pair| {
                        result.push((*source, pair))
                    })
                };
            if !holds {
                falses += (count as f64).powi((params.len() - phi.len()) as i32);
                break;
            }
        }
        if let Some(&param) = params.get(phi.len()).filter(|_| holds) {
            if options.len() == phi.len() {
                watch.spend(4 * count)?;
                room_for(types.bytes())?;
                let instances = alphabet
                    .iter()
                    .map(|con| choices.instance(alphabet, types, param, con, &taken));
                options.push(instances.collect());
                options[phi.len()].extend(choices.free);
            }
            levels.push((0, result.len()));
            phi.push((param, options[phi.len()][0]));
            continue;
        }
        if holds {
            watch.spend(2 + result.len())?;
            found(&phi, &result)?;
        }
        while levels.pop_if(|(option, _)| *option + 1 == count).is_some() {
            phi.pop();
        }
        let Some((option, before)) = levels.last_mut() else { return Ok(falses) };
        *option += 1;
        result.truncate(*before);
        let place = phi.len() - 1;
        phi[place].1 = options[place][*option];
    }
}

/// Each inequation once, in order.
pub fn distinct(system: impl IntoIterator<Item = Inequation>) -> Vec<Inequation> {
    system.into_iter().collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
}
