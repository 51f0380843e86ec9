//! A derivation as an indented tree: each conclusion first, its premises below it.

use super::text::{joined, subtyping};
use super::{Page, Style};
use crate::answer::{Claim, Derivation, Rule};

/// Levels that are drawn; deeper ones are numbered instead.
const LEVELS: usize = 12;

pub fn claim(rule: &Rule, has_context: bool) -> String {
    match &rule.claim {
        Claim::Typing { term, ty } => {
            format!("{}⊢ {term} : {ty}", if has_context { "Γ " } else { "" })
        }
        Claim::Subtype(pair) => subtyping(pair),
        Claim::Equal([low, high]) => format!("{low} = {high}"),
    }
}

/// The premises of a rule that are not derivations themselves.
pub fn conditions(rule: &Rule) -> Vec<String> {
    let bindings = if rule.bindings.is_empty() {
        String::new()
    } else {
        format!(" with [{}]", joined(&rule.bindings, "↦").join(", "))
    };
    let instance = rule.instance.as_ref().map(|instance| format!("{instance}{bindings}"));
    let chains: Vec<String> = rule.chains.iter().map(|chain| chain.join(" ≤ ")).collect();
    let order = (!chains.is_empty()).then(|| format!("by order {}", chains.join(", ")));
    let step: Vec<String> = rule.coercion.iter().map(subtyping).chain(order).collect();
    instance.into_iter().chain((!step.is_empty()).then(|| step.join(" "))).collect()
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
    context.iter().for_each(|context| _ = page.line(6).plain(context));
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
        page.put(Style::Strong, &claim(rule, context.is_some()))
            .put(Style::Dim, &format!("   ({})", rule.name));
        for condition in conditions(rule) {
            let own = if last_premise[at].is_some() { "│ " } else { "  " };
            page.line(3 * drawn + 4)
                .put(Style::Dim, &rails.concat())
                .put(Style::Dim, own)
                .plain(&condition);
        }
    }
}
