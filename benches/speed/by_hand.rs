//! One parametric grammar, and a plain Rust loop written for it alone: the limit for the VM.

pub const GRAMMAR: &str = "
Axiom: Bud(8, 0.6)
Bud(l, w) : l > 0.001 --> !(w) F(l) [ +(25) Bud(l * 0.7, w * 0.6) ] /(140) [ -(15) Bud(l * 0.9, w * 0.8) ]
F(l) --> F(l * 1.05)
!(w) --> !(w + 0.01)";

#[derive(Clone, Copy)]
#[repr(u16)]
enum Symbol {
    Bud,
    Forward,
    Width,
    Left,
    Right,
    Roll,
    Open,
    Close,
}

/// Gives the number of modules.
pub fn derive(steps: usize) -> usize {
    use Symbol::*;
    let (mut symbols, mut values) = (vec![Bud], vec![8.0f32, 0.6]);
    let (mut next_symbols, mut next_values) = (Vec::new(), Vec::<f32>::new());
    let times = |value: f32, factor: f64| (f64::from(value) * factor) as f32;
    for _ in 0..steps {
        next_symbols.clear();
        next_values.clear();
        let mut at = 0;
        for &symbol in &symbols {
            match symbol {
                Bud if values[at] > 0.001 => {
                    let (l, w) = (values[at], values[at + 1]);
                    next_symbols.extend([
                        Width, Forward, Open, Left, Bud, Close, Roll, Open, Right, Bud, Close,
                    ]);
                    next_values.extend([w, l, 25.0, times(l, 0.7), times(w, 0.6), 140.0, 15.0]);
                    next_values.extend([times(l, 0.9), times(w, 0.8)]);
                    at += 2;
                    continue;
                }
                Bud => next_values.extend([values[at], values[at + 1]]),
                Forward => next_values.push(times(values[at], 1.05)),
                Width => next_values.push((f64::from(values[at]) + 0.01) as f32),
                Left | Right | Roll => next_values.push(values[at]),
                Open | Close => {}
            }
            next_symbols.push(symbol);
            at += [2, 1, 1, 1, 1, 1, 0, 0][symbol as usize];
        }
        std::mem::swap(&mut symbols, &mut next_symbols);
        std::mem::swap(&mut values, &mut next_values);
    }
    std::hint::black_box(&values);
    symbols.len()
}
