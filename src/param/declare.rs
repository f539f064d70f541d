//! How a key is given its kind, default, limits and help: `ETA.number("damping", 0.3, 0.01..=0.99)`.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use nalgebra::{DMatrix, SVector};

use super::{Choice, Key, Kind, Limits, Param, Params, Setting};

/// A parameter of the type `T`, while it is being declared. `into` makes it a [`Param`].
pub struct Declaration<T> {
    param: Param,
    holds: PhantomData<fn() -> T>,
}

impl<T> From<Declaration<T>> for Param {
    fn from(declaration: Declaration<T>) -> Self {
        declaration.param
    }
}

impl<T: Setting> Key<T> {
    fn declare(self, label: impl Into<Cow<'static, str>>, kind: Kind, default: T) -> Declaration<T> {
        let param = Param {
            name: self.name(),
            label: label.into(),
            symbol: "",
            unit: "".into(),
            help: "".into(),
            kind,
            default: default.into_value(),
            slider: None,
            file_extensions: &[],
            logarithmic: false,
            structural: false,
            is_index: false,
            folded: false,
            applies: |_| true,
            idle_on: &[],
            wording: &[],
            default_from: None,
            reset_with: None,
        };
        Declaration { param, holds: PhantomData }
    }
}

impl Key<f64> {
    pub fn number(
        self,
        label: impl Into<Cow<'static, str>>,
        default: f64,
        limits: RangeInclusive<f64>,
    ) -> Declaration<f64> {
        self.declare(label, Kind::Scalar(Limits::real(limits)), default)
    }

    /// An angle in degrees. The slider covers one turn, and two more can be typed.
    pub fn angle(self, label: &'static str, default: f64) -> Declaration<f64> {
        self.number(label, default, -720.0..=720.0).slider(-180.0..=180.0).unit("°")
    }
}

impl Key<usize> {
    pub fn integer(
        self,
        label: &'static str,
        default: usize,
        limits: RangeInclusive<usize>,
    ) -> Declaration<usize> {
        self.declare(label, Kind::Scalar(Limits::whole(limits)), default)
    }
}

impl Key<bool> {
    pub fn flag(self, label: &'static str, default: bool) -> Declaration<bool> {
        self.declare(label, Kind::Flag, default)
    }
}

fn names_of<C: Choice>() -> Vec<&'static str> {
    C::ALL.iter().map(|choice| choice.name()).collect()
}

impl<C: Choice> Key<C> {
    /// The first choice is the default.
    pub fn choice(self, label: &'static str) -> Declaration<C> {
        self.declare(label, Kind::Choice(names_of::<C>()), C::ALL[0])
    }
}

impl<C: Choice> Key<Vec<C>> {
    /// Any number of the choices, and none by default.
    pub fn choices(self, label: &'static str) -> Declaration<Vec<C>> {
        self.declare(label, Kind::Choices(names_of::<C>()), Vec::new())
    }
}

impl<const N: usize> Key<SVector<f64, N>> {
    pub fn vector(
        self,
        label: &'static str,
        default: [f64; N],
        limits: RangeInclusive<f64>,
    ) -> Declaration<SVector<f64, N>> {
        self.declare(label, Kind::Vector { lengths: N..=N, limits: Limits::real(limits) }, default.into())
    }
}

impl Key<Vec<f64>> {
    /// A list with any of these `lengths`. The lab's settings tie its length to other parameters.
    pub fn numbers(
        self,
        label: &'static str,
        default: &[f64],
        lengths: RangeInclusive<usize>,
        limits: RangeInclusive<f64>,
    ) -> Declaration<Vec<f64>> {
        self.declare(label, Kind::Vector { lengths, limits: Limits::real(limits) }, default.to_vec())
    }
}

impl Key<DMatrix<f64>> {
    /// A list of rows. `sizes` limits the number of rows and of columns.
    pub fn matrix(
        self,
        label: &'static str,
        default: DMatrix<f64>,
        sizes: RangeInclusive<usize>,
        limits: RangeInclusive<f64>,
    ) -> Declaration<DMatrix<f64>> {
        self.declare(label, Kind::Matrix { sizes, limits: Limits::real(limits) }, default)
    }
}

impl Key<String> {
    /// Any text, empty by default. The simulation's suggestions fill a drop-down.
    pub fn text(self, label: &'static str) -> Declaration<String> {
        self.text_from(label, "")
    }

    pub fn text_from(self, label: &'static str, default: &str) -> Declaration<String> {
        self.declare(label, Kind::Text, default.to_owned())
    }
}

impl Key<Vec<String>> {
    /// A list of names, empty by default. The simulation's suggestions become check boxes.
    pub fn names(self, label: &'static str) -> Declaration<Vec<String>> {
        self.declare(label, Kind::Names, Vec::new())
    }

    /// A list of files with these `extensions`: names beside the data file that it is reset with, or else paths.
    pub fn files(self, label: &'static str, extensions: &'static [&'static str]) -> Declaration<Vec<String>> {
        let mut declaration = self.names(label);
        declaration.param.file_extensions = extensions;
        declaration
    }
}

impl Key<Option<PathBuf>> {
    /// A data file, none by default. A file with one of these `extensions` can be dropped on the window.
    pub fn path(
        self,
        label: &'static str,
        extensions: &'static [&'static str],
    ) -> Declaration<Option<PathBuf>> {
        self.declare(label, Kind::Path(extensions), None).structural()
    }
}

impl Key<Vec<usize>> {
    /// A list of whole numbers, with any of these `lengths`.
    pub fn counts(
        self,
        label: &'static str,
        default: &[usize],
        lengths: RangeInclusive<usize>,
        limits: RangeInclusive<usize>,
    ) -> Declaration<Vec<usize>> {
        self.declare(label, Kind::Vector { lengths, limits: Limits::whole(limits) }, default.to_vec())
    }

    /// Indices of neurons, none by default.
    pub fn neurons(self, label: &'static str) -> Declaration<Vec<usize>> {
        self.declare(label, Kind::Neurons, Vec::new())
    }
}

/// The fields of [`Param`] say what each of these means.
impl<T: Setting + 'static> Declaration<T> {
    pub fn symbol(mut self, symbol: &'static str) -> Self {
        self.param.symbol = symbol;
        self
    }

    pub fn unit(mut self, unit: impl Into<Cow<'static, str>>) -> Self {
        self.param.unit = unit.into();
        self
    }

    pub fn help(mut self, help: impl Into<Cow<'static, str>>) -> Self {
        self.param.help = help.into();
        self
    }

    pub fn slider(mut self, range: RangeInclusive<f64>) -> Self {
        self.param.slider = Some(range);
        self
    }

    pub fn logarithmic(mut self) -> Self {
        self.param.logarithmic = true;
        self
    }

    pub fn structural(mut self) -> Self {
        self.param.structural = true;
        self
    }

    /// Words for those choices whose names, with spaces for hyphens, would not do.
    pub fn worded(mut self, wording: &'static [(&'static str, &'static str)]) -> Self {
        self.param.wording = wording;
        self
    }

    pub fn index(mut self) -> Self {
        self.param.is_index = true;
        self
    }

    pub fn folded(mut self) -> Self {
        self.param.folded = true;
        self
    }

    /// Names the pages on which nothing depends on the parameter. Its control says so there.
    pub fn idle_on(mut self, pages: &'static [&'static str]) -> Self {
        self.param.idle_on = pages;
        self
    }

    pub fn when(mut self, applies: fn(&Params) -> bool) -> Self {
        self.param.applies = applies;
        self
    }

    /// Makes the default depend on other parameters. Whenever a change moves that default,
    /// this parameter follows, unless the same change sets it too.
    pub fn default_from(mut self, default: fn(&Params) -> T) -> Self {
        self.param.default_from = Some(Arc::new(move |params| default(params).into_value()));
        self
    }

    /// Returns to the default when `leader`, declared earlier, changes without it, as column names do
    /// with a new file.
    pub fn reset_with<L>(mut self, leader: Key<L>) -> Self {
        self.param.reset_with = Some(leader.name());
        self
    }
}
