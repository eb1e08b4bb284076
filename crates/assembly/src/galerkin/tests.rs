use poreflux_geometry::{Pore, layout};
use poreflux_kernels::{DecayingPlane, Ewald, Green, Mixture, OwnBlock, Sealed, Side};

use super::*;

fn solved(pores: &PoreSet, kernel: impl Kernel + 'static, options: &Options) -> Solution {
    let monitor = &Monitor::default();
    let geometry = geometry(pores, options, monitor).unwrap();
    let kinds = vec![Kind::Absorbing; pores.len()];
    let solution = solve(
        &geometry,
        &kinds,
        Arc::new(kernel),
        Task::single(&[]),
        options,
        monitor,
    )
    .unwrap()
    .solution;
    assert!(solution.diagnostics.converged());
    solution
}

/// Another kernel plus a constant c. Its flux J is known from the other's: 1/J = 1/J₀ + c/2π.
#[derive(Debug)]
struct Raised<K>(K, f64);

impl<K> Sealed for Raised<K> {}

impl<K: Kernel> Kernel for Raised<K> {
    fn side(&self) -> Side {
        self.0.side()
    }

    fn on_surface(&self, mu: f64) -> f64 {
        self.0.on_surface(mu) + self.1
    }

    fn evaluate(&self, height: f64, squares: &mut [f64]) {
        self.0.evaluate(height, squares);
        squares.iter_mut().for_each(|value| *value += self.1);
    }

    fn regular_part(&self, height: f64, distances: &mut [f64]) {
        self.0.regular_part(height, distances);
        distances.iter_mut().for_each(|value| *value += self.1);
    }

    fn derivatives(&self, squares: &[f64], rows: &mut [f64]) {
        self.0.derivatives(squares, rows);
        rows[..squares.len()]
            .iter_mut()
            .for_each(|value| *value += self.1);
    }

    fn evaluate_single(&self, squares: &mut [f32]) {
        self.0.evaluate_single(squares);
        squares.iter_mut().for_each(|value| *value += self.1 as f32);
    }

    fn derivatives_single(&self, squares: &[f32], rows: &mut [f32]) {
        self.0.derivatives_single(squares, rows);
        rows[..squares.len()]
            .iter_mut()
            .for_each(|value| *value += self.1 as f32);
    }

    fn own_block(&self) -> OwnBlock {
        OwnBlock::Quadrature
    }

    fn mixture(&self) -> Option<Mixture> {
        None
    }

    fn name(&self) -> Option<&'static str> {
        None
    }

    fn decay_rate(&self) -> f64 {
        self.0.decay_rate()
    }

    fn fading(&self) -> f64 {
        0.0
    }

    fn at_height(&self, _: f64, _: bool) -> Option<Box<dyn Kernel>> {
        None
    }

    fn logarithm(&self) -> f64 {
        self.0.logarithm()
    }

    fn uniform_potential(&self) -> Option<f64> {
        Some(self.0.uniform_potential()? + 2.0 * self.1)
    }

    fn lattice_sum(&self, _: [[f64; 2]; 2]) -> Option<Ewald> {
        None
    }
}

#[test]
fn a_new_kernel_gets_its_own_answer_for_a_close_pair() {
    fn check<K: Kernel + Clone + 'static>(pores: &PoreSet, kernel: K) {
        for method in [Method::Dense, Method::Iterative] {
            let options = Options::default().tolerance(1e-9).method(method);
            let unit = geometry(pores, &options, &Monitor::default())
                .unwrap()
                .sites
                .unit;
            let plain = solved(pores, kernel.clone(), &options).flux / unit;
            let raised = solved(pores, Raised(kernel.clone(), 0.7), &options).flux / unit;
            let exact = (plain.recip() + 0.7 / std::f64::consts::TAU).recip();
            assert!(
                (raised / exact - 1.0).abs() < 2e-9,
                "{kernel:?}, {method}: {raised} is not {exact}"
            );
        }
    }
    let discs = vec![Pore::new([0.0; 3], 1.0), Pore::new([1.8, 0.0, 0.0], 0.6)];
    let discs = PoreSet::plane(discs).unwrap();
    check(&discs, Green::Plane);
    check(&discs, DecayingPlane::new(0.5).unwrap());
    let caps = vec![
        Pore::new([0.0, 0.0, 1.0], 0.2),
        Pore::new([0.352, 0.0, 0.936], 0.12),
    ];
    check(&PoreSet::sphere(1.0, caps).unwrap(), Green::Exterior);
}

#[test]
fn eight_loads_solved_together_equal_eight_solves() {
    let pores = layout::fibonacci(30, 0.2).unwrap();
    // The sources lie just above different pores, so each load needs degrees that the others do not.
    let above = |index: usize| {
        pores.pores()[4 * index]
            .centre
            .map(|x| x * (1.01 + 0.02 * index as f64))
    };
    let tolerance = 1e-9;
    for method in [Method::Dense, Method::Iterative] {
        let options = Options::default().tolerance(tolerance).method(method);
        let mut block = options.clone();
        block.sources = (0..7).map(above).collect();
        // One that starts on a pore has no load, and must not shift the others.
        block.sources.insert(2, pores.pores()[1].centre);
        let together = solved(&pores, Green::Exterior, &block);
        let alone = solved(&pores, Green::Exterior, &options);
        assert!((together.flux / alone.flux - 1.0).abs() < tolerance);
        assert_eq!(together.hits.len(), block.sources.len());
        for (hits, &source) in together.hits.iter().zip(&block.sources) {
            let alone = solved(&pores, Green::Exterior, &options.clone().source(source));
            for (found, expected) in hits.iter().zip(&alone.hits[0]) {
                assert!(
                    (found - expected).abs() < 100.0 * tolerance,
                    "{found} is not {expected}"
                );
            }
        }
    }
}

#[test]
fn a_series_gives_each_rates_own_flux_in_half_the_iterations() {
    let layout = layout::Layout::new(layout::Kind::Random).surface(layout::SurfaceKind::Plane);
    let pores = layout.count(300).area_fraction(0.1).generate().unwrap();
    let options = &Options::default();
    let geometry = geometry(&pores, options, &Monitor::default()).unwrap();
    let kinds = vec![Kind::Absorbing; pores.len()];
    let at = |rate: f64, history: Option<&mut Option<History>>, options: &Options| {
        let task = Task {
            measure: Measure::Conductance,
            series: history.map(|history| Series {
                history,
                next_tolerance: options.tolerance,
            }),
            ..Task::single(&[])
        };
        let kernel = Arc::new(DecayingPlane::new(rate).unwrap());
        solve(
            &geometry,
            &kinds,
            kernel,
            task,
            options,
            &Monitor::default(),
        )
        .map(|own| own.solution)
    };
    let mut history = None;
    let mut iterations = [0; 2];
    for step in 0..20 {
        let rate = 10_f64.powf(f64::from(step - 15) / 5.0);
        let both = [Some(&mut history), None].map(|own| at(rate, own, options).unwrap());
        assert!(both.iter().all(|own| own.diagnostics.converged()));
        assert!((both[0].flux / both[1].flux - 1.0).abs() < options.tolerance);
        (iterations.iter_mut().zip(both)).for_each(|(sum, own)| *sum += own.diagnostics.iterations);
    }
    assert!(2 * iterations[0] < iterations[1], "{iterations:?}");

    // The least memory that serves a solve has no room for a history.
    let cramped = (0..).find_map(|step| {
        let options = options
            .clone()
            .memory_limit((1e5 * 1.05_f64.powi(step)) as u64);
        let mut history = None;
        let solution = at(1.0, Some(&mut history), &options).ok()?;
        solution.diagnostics.converged().then_some(history)
    });
    assert!(cramped.unwrap().is_none());
}
