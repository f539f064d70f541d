use rand::seq::IndexedRandom;

use super::Formula;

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
        ("12/a/2", 2.0),
        ("1 + 2*a^2", 19.0),
        ("a * -b + - -1", 7.0),
        ("max(min(a, 1), b) + sign(b)", 0.0),
        ("cos (pi) + ln(e) + .5e1", 5.0),
    ];
    for (text, value) in cases {
        assert_eq!(Formula::parse(text).unwrap().at(&[3.0, -2.0]), value, "{text}");
    }
    assert_eq!(["abs(a)", "b", "2"].map(|text| Formula::parse(text).unwrap().input_count()), [1, 2, 1]);
}

#[test]
fn every_fault_is_pointed_at() {
    let long = "a+".repeat(150) + "a";
    let deep = "(".repeat(30) + "a" + &")".repeat(30);
    let cases = [
        ("", "a number, a name or a ( is missing at the end: ▶"),
        ("a + * b", "a number, a name or a ( is missing at character 5: a + ▶* b"),
        ("2a", "an operator such as * is missing at character 2: 2▶a"),
        ("sin(a", "a ) or an operator is missing at the end: sin(a▶"),
        ("a)", "a ) closes nothing at character 2"),
        ("sin a", "a ( is missing at character 5"),
        ("max(a)", "a comma is missing at character 6"),
        ("π × x", "there is another at character 5: π × ▶x"),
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

#[test]
fn no_text_makes_it_panic() {
    let pieces = [
        "a", "b", "-", "−", "^", "*", "/", "(", ")", ",", " ", "1", ".", "e", "sqrt(", "max(", "é", "\n", "²",
    ];
    let mut generator = crate::random::stream(1, "formulas");
    let mut parsed = 0;
    for length in (0..9).cycle().take(4000) {
        let text: String = (0..length).map(|_| *pieces.choose(&mut generator).unwrap()).collect();
        parsed += usize::from(Formula::parse(&text).map(|formula| formula.check_at(&[-0.5, 0.0])).is_ok());
    }
    assert!(parsed > 100, "{parsed}");
    assert_eq!(Formula::parse(&("-".repeat(199) + "a")).unwrap().at(&[1.0]), -1.0);
}
