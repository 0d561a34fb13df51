//! Which derivatives of a network an expression needs, and how few channels can carry them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

use super::{Ansatz, tuning};
use crate::symbolic::{Derivative, Expr, FieldRef, Node, Pool, Site};

/// A weighted sum of derivatives that travels through the layers as one quantity.
///
/// Expressions refer to it by its first derivative, whose weight is 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel(pub Vec<(f64, Derivative)>);

impl Channel {
    pub fn leader(&self) -> &Derivative {
        &self.0[0].1
    }
}

/// One pass through one network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Probe {
    pub network: usize,
    pub site: Site,
    /// The plain value first. The chain rule needs the lower derivatives, so with `∂xt` come `∂x` and `∂t`,
    /// each in a channel by itself.
    pub channels: Vec<Channel>,
}

/// Expressions of the networks' outputs that are computed together, at the same points.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Formulas {
    pub probes: Vec<Probe>,
    /// Their field references name the probes' channels.
    pub values: Vec<Expr>,
}

impl Formulas {
    /// Carries every derivative in a channel of its own.
    pub fn plain(ansatz: &Ansatz, values: Vec<Expr>) -> Self {
        let mut needed: BTreeMap<(usize, Site), BTreeSet<(usize, Derivative)>> = BTreeMap::new();
        for (_, reference) in ansatz.pool.field_refs(&values) {
            let owns = |&network: &usize| ansatz.outputs_of(network).contains(&reference.field);
            for network in (0..ansatz.networks.len()).filter(owns) {
                let parts =
                    parts(&reference.derivative).into_iter().map(|part| (part.order(), part));
                needed.entry((network, reference.site.clone())).or_default().extend(parts);
            }
        }
        let probe = |((network, site), derivatives): (_, BTreeSet<_>)| {
            let channels = derivatives.into_iter().map(|(_, part)| Channel(vec![(1.0, part)]));
            Probe { network, site, channels: channels.collect() }
        };
        Formulas { probes: needed.into_iter().map(probe).collect(), values }
    }

    /// Lets derivatives share a channel where the values use only one fixed combination of them.
    ///
    /// `u_t - u_xx` needs the value, `∂x` and `∂t - ∂xx`: three channels rather than four.
    pub fn merged(ansatz: &mut Ansatz, values: Vec<Expr>) -> Self {
        let mut formulas = Formulas::plain(ansatz, values);
        for probe in &mut formulas.probes {
            let outputs = ansatz.outputs_of(probe.network).collect::<Vec<_>>();
            merge_channels(&mut ansatz.pool, probe, &outputs, &mut formulas.values);
        }
        formulas
    }
}

/// Every derivative that can be had by leaving out some of this one's variables.
fn parts(derivative: &Derivative) -> BTreeSet<Derivative> {
    let mut parts = BTreeSet::from([Derivative::default()]);
    for &variable in derivative.variables() {
        let longer: Vec<_> = parts.iter().map(|part| part.then(variable)).collect();
        parts.extend(longer);
    }
    parts
}

/// Two derivatives can share a channel if the slopes of all the values by one are a fixed multiple of those by the other.
fn merge_channels(pool: &mut Pool, probe: &mut Probe, outputs: &[usize], values: &mut [Expr]) {
    let mut needed_alone = BTreeSet::from([Derivative::default()]);
    for channel in &probe.channels {
        needed_alone
            .extend(parts(channel.leader()).into_iter().filter(|part| part != channel.leader()));
    }
    let switched = switched_references(pool, values);
    let mut kept: Vec<(Channel, Option<Vec<Expr>>)> = Vec::new();
    let mut absorbed = HashSet::new();
    for channel in std::mem::take(&mut probe.channels) {
        let derivative = channel.leader().clone();
        let reference = |&field: &usize| FieldRef {
            field,
            derivative: derivative.clone(),
            site: probe.site.clone(),
        };
        let references: Vec<FieldRef> = outputs.iter().map(reference).collect();
        if needed_alone.contains(&derivative) || references.iter().any(|r| switched.contains(r)) {
            kept.push((channel, None));
            continue;
        }
        let mut slopes = Vec::new();
        for reference in &references {
            let leaf = pool.field_ref(reference.clone());
            slopes.extend(values.iter().map(|&value| pool.partial(value, leaf)));
        }
        let host = kept
            .iter_mut()
            .find_map(|(host, theirs)| Some((ratio(pool, &slopes, theirs.as_ref()?)?, host)));
        match host {
            Some((ratio, host)) => {
                host.0.push((ratio, derivative));
                absorbed.extend(references);
            }
            None => kept.push((channel, Some(slopes))),
        }
    }
    probe.channels = kept.into_iter().map(|(channel, _)| channel).collect();
    for value in values {
        *value = pool.substitute(*value, |pool, node| {
            matches!(node, Node::Field(reference) if absorbed.contains(reference))
                .then(|| pool.number(0.0))
        });
    }
}

/// References that decide a branch. Slopes say nothing about that kind of dependence.
fn switched_references(pool: &Pool, values: &[Expr]) -> HashSet<FieldRef> {
    let mut steps = pool.reachable(values);
    steps.retain(|&part| pool[part].is_step());
    pool.field_refs(&steps).into_iter().map(|(_, reference)| reference).collect()
}

/// The one constant by which each of `theirs` must be multiplied to give `ours`.
fn ratio(pool: &Pool, ours: &[Expr], theirs: &[Expr]) -> Option<f64> {
    let mut common: Option<f64> = None;
    for (&our, &their) in ours.iter().zip(theirs) {
        let ((our_factor, our_rest), (their_factor, their_rest)) =
            (pool.split_factor(our), pool.split_factor(their));
        if our_factor == 0.0 && their_factor == 0.0 {
            continue;
        }
        let ratio = our_factor / their_factor;
        let agrees = (ratio / *common.get_or_insert(ratio) - 1.0).abs() <= tuning::RATIO_TOLERANCE;
        if our_rest != their_rest || !agrees {
            return None;
        }
    }
    common
}
