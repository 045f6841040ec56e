use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Parameter, Solver};
use crate::circuit::component::{Kind, Loss};
use crate::circuit::netlist::{Coupling, GROUND, Netlist, Transformer};

fn wave(netlist: &Netlist, to: usize, from: usize, frequency_hz: f64) -> Complex64 {
    let solver = Solver::new(netlist.clone());
    let mut solution = solver.solution::<1>();
    solution.solve([frequency_hz], 2);
    solution.wave(to, from).get(0)
}

/// A bridged network with every kind of part, loss, parasitic and coupling.
fn everything() -> Netlist {
    let mut netlist = Netlist::two_port(50.0, 75.0);
    let (input, output) = (1, 2);
    let [one, other] = [netlist.new_node(), netlist.new_node()];
    let crystal = Kind::Crystal {
        motional_h: 1e-5,
        holder_f: 3e-12,
    };
    for (kind, nodes, value) in [
        (Kind::Inductor, [input, one], 1e-6),
        (Kind::Inductor, [one, other], 0.7e-6),
        (Kind::Inductor, [GROUND, output], 2e-6),
        (Kind::Inductor, [other, GROUND], 3e-6),
        (Kind::Capacitor, [one, GROUND], 200e-12),
        (Kind::Capacitor, [other, output], 330e-12),
        (Kind::Resistor, [input, output], 470.0),
        (crystal, [input, other], 11e6),
    ] {
        let part = netlist.add(kind, nodes, value);
        netlist.components[part].loss = Loss::of_skin_effect(30.0, 8e6);
        netlist.components[part].parasitic = if kind == Kind::Inductor { 2e-12 } else { 4e-9 };
    }
    netlist.nodes[one].capacitance_f = 5e-12;
    for (inductors, factor) in [([0, 1], 0.4), ([2, 1], -0.3)] {
        let name = format!("K{}", netlist.couplings.len() + 1);
        netlist.couplings.push(Coupling {
            name,
            inductors,
            factor,
        });
    }
    netlist
}

fn scaled(netlist: &Netlist, parameter: Parameter, factor: f64) -> Netlist {
    let mut scaled = netlist.clone();
    match parameter {
        Parameter::Value(part) => scaled.components[part].value *= factor,
        Parameter::Parasitic(part) => scaled.components[part].parasitic *= factor,
        Parameter::NodeCapacitance(node) => scaled.nodes[node].capacitance_f *= factor,
        Parameter::Coupling(coupling) => scaled.couplings[coupling].factor *= factor,
        Parameter::Loss(part) => {
            scaled.components[part].loss.series *= factor;
            scaled.components[part].loss.parallel *= factor;
        }
    }
    scaled
}

#[test]
fn every_derivative_agrees_with_central_differences() {
    let (netlist, step) = (everything(), 1e-5_f64);
    let parts = 0..netlist.components.len();
    let parameters: Vec<Parameter> = parts
        .flat_map(|part| [Parameter::Value(part), Parameter::Parasitic(part)])
        .chain([0, 1, 3, 4, 7].map(Parameter::Loss))
        .chain([0, 1].map(Parameter::Coupling))
        .chain([Parameter::NodeCapacitance(3)])
        .collect();
    let solver = Solver::new(netlist.clone());
    let mut solution = solver.solution::<2>();
    let frequencies_hz = [3e6, 10.5e6];
    solution.solve(frequencies_hz, 2);
    for parameter in parameters {
        let [up, down] = [step, -step].map(|change| scaled(&netlist, parameter, change.exp()));
        for (lane, hz) in frequencies_hz.into_iter().enumerate() {
            for (to, from) in [(0, 0), (1, 0), (1, 1)] {
                let expected = (wave(&up, to, from, hz) - wave(&down, to, from, hz)) / (2.0 * step);
                let found = solution.slope(to, from, parameter).get(lane);
                assert!(
                    (found - expected).norm() < 1e-7 * expected.norm().max(1.0),
                    "{parameter:?} {found} {expected}"
                );
            }
        }
    }
}

// Closed form: at resonance a lossless series pair is a wire, where a plain elimination divides by zero.
#[test]
fn an_exact_resonance_passes_everything() {
    let mut netlist = Netlist::two_port(1.0, 1.0);
    let middle = netlist.new_node();
    netlist.add(Kind::Inductor, [1, middle], 1.0);
    netlist.add(Kind::Capacitor, [middle, 2], 1.0);
    assert!((wave(&netlist, 1, 0, 1.0 / TAU) - 1.0).norm() < 1e-9);
    assert!(wave(&netlist, 1, 0, 0.0).norm() < 1e-7);
}

// Closed form: 1:3 matches 50 ohms to 450.
#[test]
fn ideal_and_perfectly_coupled_transformers_match_nine_times_the_source() {
    let mut ideal = Netlist::two_port(50.0, 450.0);
    let mut wound = ideal.clone();
    ideal.transformers.push(Transformer {
        name: "T1".to_owned(),
        primary: [1, GROUND],
        secondary: [2, GROUND],
        ratio: 3.0,
    });
    let inductors = [(1, 1e-3), (2, 9e-3)]
        .map(|(node, henries)| wound.add(Kind::Inductor, [node, GROUND], henries));
    wound.couplings.push(Coupling {
        name: "K1".to_owned(),
        inductors,
        factor: 1.0,
    });
    assert!((wave(&ideal, 1, 0, 1e7) - 1.0).norm() < 1e-6);
    assert!((wave(&wound, 1, 0, 1e7) - 1.0).norm() < 1e-3);
}
