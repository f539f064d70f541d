//! A function of `a` and `b` that the user types.

use std::ops::Range;

use crate::Result;
use crate::figure::short_number;
use crate::formula::{Expr, Fault, Scope, SizeLimits, Syntax, built_in_names};

const LIMITS: SizeLimits = SizeLimits { characters: 200, operators: 200, depth: 20 };

/// The largest value that counts as finite. A limit is needed because no search lands exactly on a pole.
const LARGEST: f64 = 1e9;

const INPUTS: [&str; 2] = ["a", "b"];

/// The scope in which a variable is its place among the [`INPUTS`].
struct Inputs;

impl Scope<usize> for Inputs {
    fn name(&mut self, name: &str, place: Range<usize>) -> std::result::Result<Expr<usize>, Fault> {
        INPUTS.iter().position(|known| *known == name).map(Expr::Variable).ok_or_else(|| unknown_at(place))
    }

    fn call(
        &mut self,
        name: &str,
        _: &[Syntax],
        place: Range<usize>,
    ) -> std::result::Result<Expr<usize>, Fault> {
        self.name(name, place.clone())?;
        Err(Fault::new(place.end..place.end, "an operator such as * is missing"))
    }
}

fn unknown_at(place: Range<usize>) -> Fault {
    let names: Vec<&str> = INPUTS.into_iter().chain(built_in_names()).collect();
    Fault::new(place, format!("the names are {}, but there is another", names.join(", ")))
}

/// The value of a `formula` at a, or at a and b.
fn value_at(formula: &Expr<usize>, x: &[f64]) -> f64 {
    formula.at(&|input| x[input.min(x.len() - 1)])
}

/// The innermost operator or function of a formula whose result `is_faulty`.
fn innermost_fault<'a>(syntax: &'a Syntax, is_faulty: &dyn Fn(&Expr<usize>) -> bool) -> &'a Syntax {
    let has_fault = |part: &&Syntax| {
        !part.parts().is_empty() && part.bind(&mut Inputs).is_ok_and(|part| is_faulty(&part))
    };
    syntax.parts().iter().find(has_fault).map_or(syntax, |part| innermost_fault(part, is_faulty))
}

#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    syntax: Syntax,
    bound: Expr<usize>,
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self> {
        let read =
            |syntax: Syntax| Ok(Self { text: text.to_owned(), bound: syntax.bind(&mut Inputs)?, syntax });
        Syntax::parse(text, LIMITS).and_then(read).map_err(|fault| fault.to_error(text).at("formula"))
    }

    /// The number of inputs: 2 if the formula uses b, and otherwise 1.
    pub fn input_count(&self) -> usize {
        1 + usize::from(self.bound.mentions(&|input| input == 1))
    }

    /// The value at a, or at a and b.
    pub fn at(&self, x: &[f64]) -> f64 {
        value_at(&self.bound, x)
    }

    pub fn check_at(&self, x: &[f64]) -> Result<()> {
        self.refuse_if(&|part| !(..=LARGEST).contains(&value_at(part, x).abs()), x)
    }

    fn refuse_if(&self, is_faulty: &dyn Fn(&Expr<usize>) -> bool, x: &[f64]) -> Result<()> {
        if !is_faulty(&self.bound) {
            return Ok(());
        }
        let values: Vec<String> =
            INPUTS.iter().zip(x).map(|(name, x)| format!("{name} = {}", short_number(*x))).collect();
        let cause = format!("with {} it is not finite, or is above 10⁹,", values.join(" and "));
        let place = innermost_fault(&self.syntax, is_faulty).place.clone();
        Err(Fault::new(place, cause).to_error(&self.text).at("formula"))
    }

    /// Fails if the formula is not finite from −`range` to `range`. It looks at a grid, and then ever closer at the
    /// largest value, which may be a pole.
    pub fn check_within(&self, range: f64) -> Result<()> {
        let count = self.input_count();
        let mut middle = [0.0; 2];
        let mut near = middle;
        let mut reach = range;
        let mut half_side = if count == 1 { 500 } else { 50 };
        while reach > 1e-13 * range {
            let step = reach / f64::from(half_side);
            let along = |axis: usize| {
                let side = if axis < count { half_side } else { 0 };
                (-side..=side).map(move |index| (middle[axis] + step * f64::from(index)).clamp(-range, range))
            };
            let mut largest = (0.0, middle);
            for x in along(0).flat_map(|a| along(1).map(move |b| [a, b])) {
                self.check_at(&x[..count])?;
                let size = self.at(&x[..count]).abs();
                if size > largest.0 {
                    largest = (size, x);
                }
            }
            middle = largest.1;
            reach = step;
            half_side = 5;
            if reach > 1e-6 * range {
                near = middle;
            }
        }
        // A logarithm's or a root's pole stays small, but keeps growing where anything else has levelled off.
        self.refuse_if(
            &|part| value_at(part, &middle).abs() > 1.2 * value_at(part, &near).abs() + 2.0,
            &middle[..count],
        )
    }
}

#[cfg(test)]
mod tests {
    use super::Formula;

    #[test]
    fn b_makes_a_second_input() {
        assert_eq!(["abs(a)", "b", "2"].map(|text| Formula::parse(text).unwrap().input_count()), [1, 2, 1]);
    }

    #[test]
    fn unknown_names_and_poles_are_pointed_at() {
        let long = "a+".repeat(150) + "a";
        let deep = "(".repeat(30) + "a" + &")".repeat(30);
        let cases = [
            ("π × x", "there is another at character 5: π × ▶x"),
            ("a(b)", "an operator such as * is missing at character 2"),
            (&long, "200 characters, and goes on at character 201: …a+"),
            (&deep, "20 deep, and go deeper at character 21"),
            ("1 + sqrt(a)", "with a = −1.00 it is not finite, or is above 10⁹, at character 5: 1 + ▶sqrt(a)"),
            ("2 * (1/(a - 0.3337)^2)", "with a = 0.334 it is not finite, or is above 10⁹, at character 7"),
            ("tan(2*a)", "0.785 it is not finite"),
            ("a / (b - 0.123)", "b = 0.123 it is not finite, or is above 10⁹, at character 3"),
            ("2 + ln(abs(a - 1/3))", "a = 0.333 it is not finite, or is above 10⁹, at character 5"),
            ("1/sqrt(abs(a - 1/3))", "at character 2"),
            ("1e999", "not finite, or is above 10⁹, at character 1"),
        ];
        for (text, message) in cases {
            let error = Formula::parse(text).and_then(|formula| formula.check_within(1.0)).unwrap_err();
            assert!(error.to_string().contains(message), "{text}: {error}");
        }
        for text in
            ["sqrt(1 - a^2)", "1/(1 + exp(-1000*a))", "1/(a - 1.05)", "floor(30*a) * b", "1/(a^2 + 0.0001)"]
        {
            assert_eq!(Formula::parse(text).unwrap().check_within(1.0), Ok(()));
        }
    }
}
