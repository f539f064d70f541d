//! A formula whose names are bound.

use std::ops::{Add, Div, Mul, Sub};
use std::sync::Arc;

use super::{Binary, Draw, Operand, Program, Unary};

/// The most arrays that one formula keeps of what it has worked out ahead, which bounds its memory.
const MOST_TABLES: usize = 8;

/// A formula in the variables `V`. Whatever depends only on numbers is worked out as it is put together.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr<V> {
    Number(f64),
    /// A value for each element, worked out ahead.
    Table(Arc<[f64]>),
    Variable(V),
    Unary(Unary, Arc<Self>),
    Binary(Binary, Arc<[Self; 2]>),
    /// The mean of `inner` over `count` elements.
    Mean {
        inner: Arc<Self>,
        count: usize,
    },
    /// A random number for each element. Draws with the same `site` are the same numbers.
    Draw {
        distribution: Draw,
        site: u64,
        mean: Arc<Self>,
    },
    /// The array `ring`, whose elements lie evenly from −π round the circle, interpolated at an `angle` in radians.
    Interpolated {
        ring: V,
        angle: Arc<Self>,
    },
}

impl<V: Copy> Expr<V> {
    pub fn apply(self, function: Unary) -> Self {
        match self {
            Self::Number(number) => Self::Number(function.of(number)),
            inner => Self::Unary(function, Arc::new(inner)),
        }
    }

    pub fn combine(self, function: Binary, other: Self) -> Self {
        match (function, self, other) {
            (_, Self::Number(left), Self::Number(right)) => Self::Number(function.of(left, right)),
            (Binary::Power, base, Self::Number(2.0)) => base.apply(Unary::Square),
            (Binary::Multiply, Self::Number(1.0), kept)
            | (Binary::Multiply | Binary::Divide | Binary::Power, kept, Self::Number(1.0))
            | (Binary::Add, Self::Number(0.0), kept)
            | (Binary::Add | Binary::Subtract, kept, Self::Number(0.0)) => kept,
            (_, left, right) => Self::Binary(function, Arc::new([left, right])),
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Number(_) | Self::Table(_) | Self::Variable(_) => &[],
            Self::Binary(_, parts) => parts.as_slice(),
            Self::Unary(_, inner)
            | Self::Mean { inner, .. }
            | Self::Draw { mean: inner, .. }
            | Self::Interpolated { angle: inner, .. } => std::slice::from_ref(inner),
        }
    }

    /// This expression with each of its [parts](Self::parts) replaced.
    fn with_parts(&self, mut replace: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Number(_) | Self::Table(_) | Self::Variable(_) => self.clone(),
            Self::Unary(function, inner) => replace(inner).apply(*function),
            Self::Binary(function, parts) => replace(&parts[0]).combine(*function, replace(&parts[1])),
            Self::Mean { inner, count } => match replace(inner) {
                number @ Self::Number(_) => number,
                inner => Self::Mean { inner: Arc::new(inner), count: *count },
            },
            Self::Draw { distribution, site, mean } => {
                Self::Draw { distribution: *distribution, site: *site, mean: Arc::new(replace(mean)) }
            }
            Self::Interpolated { ring, angle } => {
                Self::Interpolated { ring: *ring, angle: Arc::new(replace(angle)) }
            }
        }
    }

    /// Whether any of its variables `is_meant`.
    pub fn mentions(&self, is_meant: &impl Fn(V) -> bool) -> bool {
        let is_own =
            matches!(self, Self::Variable(own) | Self::Interpolated { ring: own, .. } if is_meant(*own));
        is_own || self.parts().iter().any(|part| part.mentions(is_meant))
    }

    pub fn has_draws(&self) -> bool {
        matches!(self, Self::Draw { .. }) || self.parts().iter().any(Self::has_draws)
    }

    /// This expression with each draw replaced by its mean.
    pub fn without_draws(&self) -> Self {
        match self {
            Self::Draw { mean, .. } => mean.without_draws(),
            _ => self.with_parts(Self::without_draws),
        }
    }

    /// This expression with those variables replaced for which there is a `replacement`.
    pub fn substituted(&self, replacement: &impl Fn(V) -> Option<Self>) -> Self {
        match self {
            Self::Variable(variable) => replacement(*variable).unwrap_or(Self::Variable(*variable)),
            _ => self.with_parts(|part| part.substituted(replacement)),
        }
    }

    /// The value for one element. It is NaN for what needs an array or a generator.
    pub fn at(&self, value_of: &impl Fn(V) -> f64) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(variable) => value_of(*variable),
            Self::Unary(function, inner) => function.of(inner.at(value_of)),
            Self::Binary(function, parts) => function.of(parts[0].at(value_of), parts[1].at(value_of)),
            Self::Table(_) | Self::Mean { .. } | Self::Draw { .. } | Self::Interpolated { .. } => f64::NAN,
        }
    }
}

impl<V: Copy + PartialEq> Expr<V> {
    /// This expression over `count` elements, with all worked out that depends only on the variables that are `fixed`.
    pub fn tabulated<'a>(&self, count: usize, fixed: &dyn Fn(V) -> Option<Operand<'a>>) -> Self {
        self.tabulated_within(count, fixed, &mut { MOST_TABLES })
    }

    fn tabulated_within<'a>(
        &self,
        count: usize,
        fixed: &dyn Fn(V) -> Option<Operand<'a>>,
        tables_left: &mut usize,
    ) -> Self {
        if self.parts().is_empty() {
            return self.clone();
        }
        if *tables_left == 0 || self.has_draws() || self.mentions(&|variable| fixed(variable).is_none()) {
            let count = if let Self::Mean { count, .. } = self { *count } else { count };
            return self.with_parts(|part| part.tabulated_within(count, fixed, tables_left));
        }
        let mut values = vec![0.0; count];
        Program::new(self).evaluate(
            &|variable| fixed(variable).unwrap_or(Operand::One(f64::NAN)),
            0,
            &mut values,
        );
        if values.iter().all(|value| *value == values[0]) {
            return Self::Number(values[0]);
        }
        *tables_left -= 1;
        Self::Table(values.into())
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $function:ident),+) => {$(
        impl<V: Copy> $operator for Expr<V> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.combine(Binary::$function, other)
            }
        }
    )+};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
