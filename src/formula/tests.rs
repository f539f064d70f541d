use rand::seq::IndexedRandom;

use super::*;

const LIMITS: SizeLimits = SizeLimits { characters: 4000, operators: 500, depth: 40 };

/// A scope with the variables `a` and `b`, and `mean(…)` over so many elements.
struct TwoNames(usize);

impl Scope<usize> for TwoNames {
    fn name(&mut self, name: &str, place: Range<usize>) -> Result<Expr<usize>, Fault> {
        let index = ["a", "b"].iter().position(|known| *known == name);
        index.map(Expr::Variable).ok_or_else(|| Fault::unknown(place, "name", name, &["a", "b"]))
    }

    fn call(&mut self, name: &str, arguments: &[Syntax], place: Range<usize>) -> Result<Expr<usize>, Fault> {
        match (name, arguments) {
            ("mean", [inner]) => Ok(Expr::Mean { inner: inner.bind(self)?.into(), count: self.0 }),
            _ => Err(Fault::unknown(place, "function", name, &["mean"])),
        }
    }
}

fn bound(text: &str, count: usize) -> Result<Expr<usize>, Fault> {
    Syntax::parse(text, LIMITS)?.bind(&mut TwoNames(count))
}

#[test]
fn formulas_mean_what_they_do_on_paper() {
    let cases = [
        ("a^2", 9.0),
        ("-a^2", -9.0),
        ("2^-a", 0.125),
        ("2^-a*8", 1.0),
        ("2^a^2", 512.0),
        ("a**2 − 1", 8.0),
        (" abs(b) * a ", 6.0),
        ("a - b - 1", 4.0),
        ("a\u{a0}–\u{2009}2⋅b", 7.0),
        ("12/a/2", 2.0),
        ("1 + 2*a^2", 19.0),
        ("a * -b + - -1", 7.0),
        ("max(min(a, 1), b) + sign(b)", 0.0),
        ("max(sqrt(b), 1) + min(2, sqrt(b))", 3.0),
        ("cos (pi) + ln(e) + .5e1", 5.0),
        ("step(a) + 2 * step(0) + 4 * step(b) + sigmoid(0)", 1.5),
        ("gauss(b, 2)", (-0.5_f64).exp()),
        ("wrap(pi)", -PI),
        ("wrap(a + 1)", 4.0 - 2.0 * PI),
        ("atan2(a, 0)", PI / 2.0),
    ];
    for (text, value) in cases {
        assert_eq!(bound(text, 1).unwrap().at(&|index| [3.0, -2.0][index]), value, "{text}");
    }
}

#[test]
fn every_fault_is_pointed_at() {
    let cases = [
        ("", "a number, a name or a ( is missing at the end: ▶"),
        ("a + * b", "a number, a name or a ( is missing at character 5: a + ▶* b"),
        ("2a", "an operator such as * is missing at character 2: 2▶a"),
        ("sin(a", "a ) or an operator is missing at the end: sin(a▶"),
        ("a)", "a ) closes nothing at character 2"),
        ("sin a", "a ( is missing at character 5"),
        ("step(a > 0)", "write step(a - b)"),
        ("relu(a)", "Write max(v, 0)"),
        ("np.cos(a) + 1", "Did you mean \"cos\"?"),
        ("sni(a)", "Did you mean \"sin\"?"),
        ("cos(theta)", "▶theta). This formula knows a, b"),
        ("max(a)", "a comma is missing at character 6"),
        ("π × cso(a)", "unknown function \"cso\" at character 5: π × ▶cso(a). Did you mean \"cos\"?"),
        (&"a+".repeat(501), "500 operators, and goes on at character 1002: …+a+"),
        (&"(".repeat(50), "40 deep, and go deeper at character 41"),
        (&"a".repeat(5000), "4000 characters, and goes on at character 4001"),
    ];
    for (text, message) in cases {
        let error = bound(text, 1).unwrap_err().to_error(text);
        assert!(error.to_string().contains(message), "{text}: {error}");
    }
}

#[test]
fn any_text_is_refused_or_gives_over_arrays_what_it_gives_for_each_element() {
    let pieces = [
        "a",
        "b",
        "a",
        "b",
        "-",
        "−",
        "+",
        "^",
        "*",
        "/",
        "(",
        ")",
        ",",
        " ",
        "1",
        "2",
        ".",
        "e",
        "sqrt(",
        "max(",
        "é",
        "\n",
        "²",
        "cos(a)",
        "gauss(a,b)",
    ];
    // More than one block, and not a whole number of them.
    let values: Vec<f64> = (0..700).map(|index| 0.01 * f64::from(index) - 3.0).collect();
    let mut generator = crate::random::stream(1, "formulas");
    let mut compared = 0;
    for length in (0..9).cycle().take(20_000) {
        let text: String = (0..length).map(|_| *pieces.choose(&mut generator).unwrap()).collect();
        let Ok(formula) = bound(&text, 1).map_err(|fault| fault.to_error(&text)) else { continue };
        let inputs = |index: usize| [Operand::Each(&values), Operand::One(0.5)][index];
        for fixed in 0..3 {
            let tabulated = formula.tabulated(values.len(), &|index| (index == fixed).then(|| inputs(index)));
            let mut results = vec![0.0; values.len()];
            Program::new(&tabulated).evaluate(&inputs, 0, &mut results);
            for (a, result) in values.iter().zip(results) {
                let expected = formula.at(&|index| [*a, 0.5][index]);
                assert!(
                    result == expected || result.is_nan() && expected.is_nan(),
                    "{text} at {a}: {result}"
                );
            }
        }
        compared += 1;
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn a_mean_is_over_all_elements_and_what_is_fixed_is_worked_out_ahead() {
    let values: Vec<f64> = (1..=1001).map(f64::from).collect();
    let formula = bound("b * (a - mean(2 * a))", 1001).unwrap();
    let tabulated = formula.tabulated(1001, &|index| (index == 0).then_some(Operand::Each(&values)));
    assert!(matches!(tabulated.parts(), [Expr::Variable(1), Expr::Table(table)] if table[0] == -1001.0));
    assert_eq!(
        Program::new(&formula).mean(&|index| [Operand::Each(&values), Operand::One(2.0)][index], 0, 1001),
        -1002.0
    );
}

#[test]
fn poisson_counts_have_their_mean_as_variance_and_never_fall_as_it_grows() {
    let draws = |mean: f64| -> Vec<f64> {
        let generator = &mut crate::random::stream(1, "counts");
        (0..40_000).map(|_| poisson(mean, generator)).collect()
    };
    for mean in [0.05, 3.0, 90.0, 5000.0] {
        let counts = draws(mean);
        let average = counts.iter().sum::<f64>() / 40_000.0;
        let variance = counts.iter().map(|count| (count - mean).powi(2)).sum::<f64>() / 40_000.0;
        // Four standard errors of each.
        assert!((average - mean).abs() < 4.0 * (mean / 40_000.0).sqrt(), "{mean}: {average}");
        assert!(
            (variance - mean).abs() < 4.0 * ((mean + 2.0 * mean * mean) / 40_000.0).sqrt(),
            "{mean}: {variance}"
        );
    }
    assert!(draws(3.0).iter().zip(draws(3.5)).all(|(lower, higher)| *lower <= higher));
    assert!(draws(-1.0).iter().all(|count| *count == 0.0));
}

/// A browser gives a program a stack of one megabyte.
#[test]
fn the_deepest_formulas_fit_half_a_megabyte_of_stack() {
    let deepest = ["-".repeat(500) + "a", "a^".repeat(500) + "a", "sin(-".repeat(40) + "a" + &")".repeat(40)];
    let evaluate = move || {
        deepest.map(|text| Program::new(&bound(&text, 1).unwrap()).mean(&|_| Operand::One(0.0), 0, 1))
    };
    let values = std::thread::Builder::new().stack_size(1 << 19).spawn(evaluate).unwrap().join().unwrap();
    assert_eq!(values, [0.0; 3]);
}
