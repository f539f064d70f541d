//! What the names in each of a circuit's formulas mean.

use std::ops::Range;

use crate::formula::{Draw, Expr, Fault, Form, Scope, Syntax};
use crate::models::circuit::{Axis, Formula, Grid, Links, Space, Variable};

/// What all formulas of a circuit can refer to.
pub struct Vocabulary {
    pub dt: f64,
    pub knobs: Vec<&'static str>,
    pub groups: Vec<(&'static str, Grid)>,
}

/// What a formula is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The `rate`, `tau` or `noise` of the group with this index.
    Own(usize),
    Start(usize),
    Input(usize),
    Readout,
    Weight(Links),
    Learn(Links),
    Delay,
}

/// The names of a weight's formula, and of a group's.
const LINK_NAMES: [&str; 8] = ["x", "y", "x0", "y0", "dx", "dy", "d", "N"];
const GROUP_NAMES: [&str; 5] = ["x", "y", "t", "u", "N"];
pub const LEARNING_NAMES: [&str; 3] = ["w", "pre", "post"];

struct Binder<'a> {
    vocabulary: &'a Vocabulary,
    role: Role,
    /// The group over whose neurons the part that is being bound runs.
    domain: Option<usize>,
    draws: u64,
}

impl Vocabulary {
    /// Binds a formula. Also gives the number of neurons that it has a value for, if it is a group's or a readout.
    pub fn bind(&self, syntax: &Syntax, role: Role) -> Result<(Formula, usize), Fault> {
        let domain = if role == Role::Readout { self.first_spread_group(syntax) } else { role.group() };
        let mut binder = Binder { vocabulary: self, role, domain, draws: 0 };
        Ok((syntax.bind(&mut binder)?, binder.count()))
    }

    fn group(&self, name: &str) -> Option<usize> {
        self.groups.iter().position(|(known, _)| *known == name)
    }

    /// The first group of several neurons that a formula names outside any mean.
    fn first_spread_group(&self, syntax: &Syntax) -> Option<usize> {
        match &syntax.form {
            Form::Name(name) => {
                self.group(name.split('.').next()?).filter(|group| self.groups[*group].1.count() > 1)
            }
            Form::Call(name, _) if name == "mean" => None,
            _ => syntax.parts().iter().find_map(|part| self.first_spread_group(part)),
        }
    }

    /// A group's name with its shape, such as "field (32 × 32)".
    fn described(&self, group: usize) -> String {
        match self.groups[group] {
            (name, Grid { sides: [count, 1], .. }) => format!("{name} ({count})"),
            (name, Grid { sides: [x, y], .. }) => format!("{name} ({x} × {y})"),
        }
    }
}

impl Role {
    fn group(self) -> Option<usize> {
        if let Self::Own(group) | Self::Start(group) | Self::Input(group) = self { Some(group) } else { None }
    }

    fn sees_groups(self) -> bool {
        matches!(self, Self::Input(_) | Self::Readout | Self::Learn(_))
    }

    fn own_names(self) -> Vec<&'static str> {
        match self {
            Self::Own(_) | Self::Input(_) => GROUP_NAMES.to_vec(),
            Self::Start(_) | Self::Readout => GROUP_NAMES.into_iter().filter(|name| *name != "u").collect(),
            Self::Weight(_) => LINK_NAMES.to_vec(),
            Self::Learn(_) => [&LINK_NAMES[..], &LEARNING_NAMES].concat(),
            Self::Delay => Vec::new(),
        }
    }
}

fn link_variable(links: &Links, name: &str) -> Formula {
    let axis = if name.contains('y') { Axis::Y } else { Axis::X };
    match name {
        "x" | "y" => links.target_place(axis),
        "x0" | "y0" => links.source_place(axis),
        "dx" | "dy" => links.offset(axis),
        "d" => links.distance(),
        "N" => Expr::Number(links.source.count() as f64),
        "pre" => Expr::Variable(Variable::Pre),
        "post" => Expr::Variable(Variable::Post),
        _ => Expr::Variable(Variable::Weight),
    }
}

impl Binder<'_> {
    fn grid(&self, group: usize) -> Grid {
        self.vocabulary.groups[group].1
    }

    fn count(&self) -> usize {
        self.domain.map_or(1, |group| self.grid(group).count())
    }

    /// A `variable` that has a value for each neuron of a `group`, if that fits the neurons that the formula runs over.
    fn of_each(&self, variable: Variable, group: usize, place: Range<usize>) -> Result<Formula, Fault> {
        let grid = self.grid(group);
        if matches!(self.role, Role::Learn(links) if grid.count() > 1 && links.target.sides != grid.sides) {
            let cause = format!(
                "{} is no point, and has not the shape of the target,",
                self.vocabulary.described(group)
            );
            return Err(Fault::new(place, cause));
        }
        match self.domain.filter(|domain| grid.count() > 1 && self.grid(*domain).sides != grid.sides) {
            None => Ok(Expr::Variable(variable)),
            Some(domain) => {
                let [theirs, ours] = [group, domain].map(|group| self.vocabulary.described(group));
                let name = self.vocabulary.groups[group].0;
                let by_angle = if grid.space == Space::Ring { format!(", {name}(x)") } else { String::new() };
                let fault = Fault::new(place, format!("the shapes of {theirs} and {ours} disagree"));
                Err(fault.advising(format!("Use mean({name}){by_angle} or a connection")))
            }
        }
    }

    /// One of the [`GROUP_NAMES`].
    fn group_variable(&self, name: &str, place: Range<usize>) -> Result<Formula, Fault> {
        let own = self.role.group().or(self.domain);
        match (name, self.domain.zip(own)) {
            ("t", _) => Ok(Expr::Variable(Variable::Time)),
            (_, None) => Err(Fault::new(place, format!("{name} is of no group"))
                .advising(format!("Name one beside it, as in {name} * GROUP"))),
            ("N", Some((_, own))) => Ok(Expr::Number(self.grid(own).count() as f64)),
            ("u", Some((_, own))) => self.of_each(Variable::Potential(own), own, place),
            (_, Some((domain, _))) => {
                let axis = if name == "x" { Axis::X } else { Axis::Y };
                Ok(if self.grid(domain).space.has(axis) {
                    Expr::Variable(Variable::Place(domain, axis))
                } else {
                    Expr::Number(0.0)
                })
            }
        }
    }

    /// The fault of a `name` that means nothing here. `kind` says whether it stands as a name or as a function.
    fn unknown(&self, kind: &str, name: &str, place: Range<usize>) -> Fault {
        let Vocabulary { knobs, groups, .. } = self.vocabulary;
        let own = self.role.own_names();
        if self.vocabulary.group(name).is_some() {
            return Fault::new(
                place,
                format!(
                    "the group {name} can be named only in an input, a readout or a learning rule, but stands"
                ),
            );
        }
        if [&LINK_NAMES[..], &GROUP_NAMES, &LEARNING_NAMES].concat().contains(&name) && !own.contains(&name) {
            let besides = if own.is_empty() { String::new() } else { format!(" and {}", own.join(", ")) };
            return Fault::new(place, format!("{name} has no meaning here,"))
                .advising(format!("This formula can use the knobs{besides}"));
        }
        let groups = groups.iter().map(|(name, _)| *name).filter(|_| self.role.sees_groups());
        let known: Vec<&str> = knobs
            .iter()
            .copied()
            .chain(groups)
            .chain(own)
            .chain(["dt", "mean", "normal", "poisson"])
            .collect();
        Fault::unknown(place, kind, name, &known)
    }

    fn mean(&mut self, inner: &Syntax) -> Result<Formula, Fault> {
        let outer = self.domain;
        let named = self.vocabulary.first_spread_group(inner);
        // Over neurons like a group's own, x and y stay its own.
        let own = self
            .role
            .group()
            .filter(|own| named.is_some_and(|named| self.grid(named).sides == self.grid(*own).sides));
        self.domain = own.or(named).or(outer);
        let mean = inner.bind(self).map(|inner| Expr::Mean { inner: inner.into(), count: self.count() });
        self.domain = outer;
        mean
    }

    fn draw(&mut self, distribution: Draw, mean: Formula, place: Range<usize>) -> Result<Formula, Fault> {
        if !matches!(self.role, Role::Start(_) | Role::Input(_) | Role::Weight(_)) {
            return Err(Fault::new(
                place,
                "only start, input and weight can draw random numbers, but there is a draw",
            ));
        }
        self.draws += 1;
        Ok(Expr::Draw { distribution, site: self.draws, mean: mean.into() })
    }
}

impl Scope<Variable> for Binder<'_> {
    fn name(&mut self, name: &str, place: Range<usize>) -> Result<Formula, Fault> {
        if let Some(knob) = self.vocabulary.knobs.iter().position(|known| *known == name) {
            return Ok(Expr::Variable(Variable::Knob(knob)));
        }
        let (head, part) = name.split_once('.').map_or((name, None), |(head, part)| (head, Some(part)));
        if let Some(group) = self.vocabulary.group(head).filter(|_| self.role.sees_groups()) {
            let variable = match part {
                None => Variable::Rate(group),
                Some("u") => Variable::Potential(group),
                Some("spikes") => Variable::Sent(group),
                Some(_) => {
                    return Err(Fault::unknown(
                        place,
                        "name",
                        name,
                        &[&format!("{head}.u"), &format!("{head}.spikes")],
                    ));
                }
            };
            return self.of_each(variable, group, place);
        }
        match self.role {
            _ if name == "dt" => Ok(Expr::Number(self.vocabulary.dt)),
            _ if ["mean", "normal", "poisson"].contains(&name) => {
                Err(Fault::new(place.end..place.end, "a ( is missing"))
            }
            role if !role.own_names().contains(&name) => Err(self.unknown(
                "name",
                if self.vocabulary.group(head).is_some() { head } else { name },
                place,
            )),
            Role::Weight(links) | Role::Learn(links) => Ok(link_variable(&links, name)),
            _ => self.group_variable(name, place),
        }
    }

    fn call(&mut self, name: &str, arguments: &[Syntax], place: Range<usize>) -> Result<Formula, Fault> {
        let has_neurons = self.role.group().is_some() || self.role == Role::Readout;
        let group = self.vocabulary.group(name).filter(|_| self.role.sees_groups() && has_neurons);
        match (name, arguments, group) {
            ("mean", [inner], _) if has_neurons => self.mean(inner),
            ("mean", [_], _) => Err(Fault::new(
                place,
                "only a group's formulas and readouts can take a mean, but there is one",
            )),
            ("normal", [], _) => self.draw(Draw::Normal, Expr::Number(0.0), place),
            ("normal", ..) => {
                Err(Fault::new(place, "normal() takes no value")
                    .advising("Write MEAN + DEVIATION * normal()"))
            }
            ("poisson", [mean], _) => mean.bind(self).and_then(|mean| self.draw(Draw::Poisson, mean, place)),
            (_, [angle], Some(group)) if self.grid(group).space == Space::Ring => {
                Ok(Expr::Interpolated { ring: Variable::Rate(group), angle: angle.bind(self)?.into() })
            }
            (_, [_], Some(_)) => {
                Err(Fault::new(place, format!("{name} is no ring, so it cannot be read at an angle,")))
            }
            ("mean" | "poisson", ..) | (.., Some(_)) => {
                Err(Fault::new(place, format!("{name}(…) takes one value")))
            }
            _ if self.name(name, place.clone()).is_ok() => {
                Err(Fault::new(place.end..place.end, "an operator such as * is missing"))
            }
            _ => Err(self.unknown("function", name, place)),
        }
    }
}
