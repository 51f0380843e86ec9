//! A derivation as an indented tree: each conclusion first, its premises below it.

use crate::answer::{Claim, Derivation, Rule, RuleName, Scheme};
use crate::render::page::markup::{Page, Style};
use crate::render::page::notation::{Notation, joined};
use crate::render::page::words::{commas, listed};

/// Levels that are drawn; deeper ones are numbered instead.
const LEVELS: usize = 12;

pub fn name(rule: &Rule) -> &'static str {
    match rule.name {
        RuleName::Var => "Var",
        RuleName::App => "App",
        RuleName::Call => "Call",
        RuleName::Fun => "Fun",
        RuleName::Let => "Let",
        RuleName::Ann => "Ann",
        RuleName::Sub => "Sub",
        RuleName::Literal => "Lit",
        RuleName::Record => "Rcd",
        RuleName::Projection => "Proj",
        RuleName::Lambda => "Lambda",
        RuleName::Con => "Con",
        RuleName::Refl => "Refl",
        RuleName::Top => "Top",
        RuleName::Bottom => "Bot",
        RuleName::Named(name) => name,
    }
}

/// With bounds it has brackets, as it stands in a list.
fn scheme(Scheme { own, ty, bounds }: &Scheme, notation: Notation) -> String {
    let ty = notation.ty(ty);
    if own.is_empty() {
        return ty;
    }
    let general = format!("∀{}. {ty}", own.join(" "));
    if bounds.is_empty() {
        return general;
    }
    format!("({general} where {})", commas(bounds.iter().map(|pair| notation.inequation(pair))))
}

pub fn claim(derivation: &Derivation, rule: &Rule, notation: Notation) -> String {
    match &rule.claim {
        Claim::Typing { locals, term, ty } => {
            let mut context: Vec<String> = Vec::new();
            if !derivation.context.is_empty() {
                context.push("Γ".to_owned());
            }
            if locals.has_more {
                context.push("…".to_owned());
            }
            for (name, own) in &locals.shown {
                context.push(format!("{name} : {}", scheme(own, notation)));
            }
            let space = if context.is_empty() { "" } else { " " };
            format!("{}{space}⊢ {term} : {}", context.join(", "), notation.ty(ty))
        }
        Claim::Subtype(pair) => notation.related(pair, "≤"),
    }
}

/// The premises of a rule that are not derivations themselves.
pub fn conditions(rule: &Rule, notation: Notation) -> Vec<String> {
    let mut lines = vec![instance(rule, notation)];
    if !rule.has_steps {
        lines.push(subtypings(rule, notation));
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// The same for a reader who skips the rules of subtyping in the derivation of a typing.
pub fn summary(rule: &Rule, notation: Notation) -> Vec<String> {
    let mut lines = vec![instance(rule, notation), subtypings(rule, notation)];
    lines.retain(|line| !line.is_empty());
    lines
}

fn instance(rule: &Rule, notation: Notation) -> String {
    let mut instances =
        commas(rule.instances.iter().map(|(name, signature)| notation.typed(name, signature)));
    if !rule.bindings.is_empty() {
        instances += &format!(" with [{}]", commas(notation.table(&rule.bindings, "↦")));
    }
    if let Some([number, count]) = rule.pick {
        instances += &format!(" (signature {number} of {count})");
    }
    instances
}

fn subtypings(rule: &Rule, notation: Notation) -> String {
    let chains = rule.chains.iter().map(|chain| listed(chain, " ≤ ", usize::MAX));
    let facts = commas(chains.chain(rule.facts.iter().map(|fact| notation.fact(fact, "≤"))));
    let source = if rule.uses_bounds { "given" } else { "by order" };
    let step = rule
        .coercion
        .iter()
        .map(|pair| notation.related(pair, "≤"))
        .chain((!facts.is_empty()).then(|| format!("{source} {facts}")));
    listed(step, " ", 2)
}

pub fn context(derivation: &Derivation) -> Option<String> {
    (!derivation.context.is_empty())
        .then(|| format!("Γ = {{ {} }}", joined(&derivation.context, ":").join(", ")))
}

/// For each rule, the index of the rule that it is a premise of.
pub fn parents(rules: &[Rule]) -> Vec<Option<usize>> {
    let mut path: Vec<usize> = Vec::new();
    let parent = |(at, rule): (usize, &Rule)| {
        path.truncate(rule.depth);
        let parent = path.last().copied();
        path.push(at);
        parent
    };
    rules.iter().enumerate().map(parent).collect()
}

pub fn tree(page: &mut Page, derivation: &Derivation) {
    let context = context(derivation);
    for context in context.iter() {
        page.line(6).plain(context);
    }
    let parents = parents(&derivation.rules);
    let mut last_premise = vec![None; parents.len()];
    for (at, parent) in parents.iter().enumerate().filter_map(|(at, parent)| Some((at, (*parent)?)))
    {
        last_premise[parent] = Some(at);
    }
    // For each level above, the stroke that passes by the lines below it.
    let mut rails: Vec<&str> = Vec::new();
    for (at, rule) in derivation.rules.iter().enumerate() {
        let is_last = parents[at].is_none_or(|parent| last_premise[parent] == Some(at));
        let drawn = rule.depth.min(LEVELS);
        rails.truncate(drawn.saturating_sub(1));
        page.line(3 * drawn + 4).put(Style::Dim, &rails.concat());
        if drawn > 0 {
            page.put(Style::Dim, if is_last { "└─ " } else { "├─ " });
            rails.push(if is_last { "   " } else { "│  " });
        }
        if rule.depth > LEVELS {
            page.put(Style::Dim, &format!("(level {}) ", rule.depth));
        }
        page.put(Style::Strong, &claim(derivation, rule, Notation::Text))
            .put(Style::Dim, &format!("   ({})", name(rule)));
        for condition in conditions(rule, Notation::Text) {
            let own = if last_premise[at].is_some() { "│ " } else { "  " };
            page.line(3 * drawn + 4)
                .put(Style::Dim, &rails.concat())
                .put(Style::Dim, own)
                .plain(&condition);
        }
    }
}
