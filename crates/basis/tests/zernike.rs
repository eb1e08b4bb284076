//! Zernike polynomials against their closed forms and an exact integral representation.

use std::f64::consts::{PI, TAU};

use poreflux_basis::Zernike;

#[test]
fn the_first_ten_have_their_closed_forms() {
    let (r, t) = (0.63_f64, 0.9_f64);
    let coma = 3.0 * r.powi(3) - 2.0 * r;
    let forms = [
        (1.0, 1.0),
        (4.0, r * t.cos()),
        (4.0, r * t.sin()),
        (6.0, r * r * (2.0 * t).cos()),
        (3.0, 2.0 * r * r - 1.0),
        (6.0, r * r * (2.0 * t).sin()),
        (8.0, r.powi(3) * (3.0 * t).cos()),
        (8.0, coma * t.cos()),
        (8.0, coma * t.sin()),
        (8.0, r.powi(3) * (3.0 * t).sin()),
    ];
    assert_eq!(Zernike::up_to(3).count(), forms.len());
    for (zernike, (norm, form)) in Zernike::up_to(3).zip(forms) {
        assert!(
            (zernike.value(r, t) - (norm / PI).sqrt() * form).abs() < 1e-15,
            "{zernike:?}"
        );
    }
}

/// The radial polynomial that is 1 at the rim is the mean of U_m(r cos θ) cos jθ, with U_m
/// Chebyshev's polynomial of the second kind. Equally spaced angles give that mean exactly.
#[test]
fn degree_128_keeps_its_digits() {
    for zernike in Zernike::up_to(128).filter(|z| z.degree() >= 127 && z.order() <= 0) {
        let (m, j) = (zernike.degree() as f64, zernike.order() as f64);
        let rim = ((m + 1.0) * if j == 0.0 { 1.0 } else { 2.0 } / PI).sqrt();
        assert!((zernike.radial(1.0) / rim - 1.0).abs() < 1e-13);
        for r in [0.0, 0.01, 0.3, 0.71, 0.95, 0.999] {
            let term = |theta: f64| {
                let phi = (r * theta.cos()).acos();
                ((m + 1.0) * phi).sin() / phi.sin() * (j * theta).cos()
            };
            let exact = (0..300)
                .map(|i| term(TAU * f64::from(i) / 300.0))
                .sum::<f64>()
                / 300.0;
            let error = zernike.radial(r) / rim - exact;
            assert!(error.abs() < 2e-13, "{zernike:?} at {r}: {error:e}");
        }
    }
}

#[test]
fn only_real_indices_name_a_polynomial() {
    assert!(Zernike::up_to(6).all(|z| Zernike::new(z.degree(), z.order()) == Some(z)));
    for (degree, order) in [(2, 1), (1, 3), (0, isize::MIN)] {
        assert_eq!(Zernike::new(degree, order), None);
    }
}
