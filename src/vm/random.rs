//! Random numbers: cpfg's sequences for `.l`, and for `.lsys` ones that no thread count changes.
//!
//! Models keep their look only as long as these stay as they are.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

use crate::bytecode::Program;
use crate::stable_hash::{GOLDEN, mix, scramble};

/// POSIX's 48-bit linear congruential generator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rand48(u64);

/// The factor and the term that take the generator on by so many steps at once.
static JUMPS: [(u64, u64); 64] = {
    const FACTOR: u64 = 0x5_deec_e66d;
    let (mut jumps, mut count) = ([(1u64, 0u64); 64], 1);
    while count < jumps.len() {
        let (factor, term) = jumps[count - 1];
        jumps[count] = (factor.wrapping_mul(FACTOR), term.wrapping_mul(FACTOR).wrapping_add(11));
        count += 1;
    }
    jumps
};

/// As `JUMPS` would give it, by repeated squaring.
#[cold]
fn long_jump(mut count: usize) -> (u64, u64) {
    let then = |(factor, term): (u64, u64), (by, plus): (u64, u64)| {
        (factor.wrapping_mul(by), term.wrapping_mul(by).wrapping_add(plus))
    };
    let (mut jump, mut power) = (JUMPS[0], JUMPS[1]);
    while count > 0 {
        jump = if count % 2 == 1 { then(jump, power) } else { jump };
        (power, count) = (then(power, power), count / 2);
    }
    jump
}

impl Rand48 {
    /// As after `srand48(seed)`.
    pub fn seeded(seed: u64) -> Self {
        Self((seed & 0xffff_ffff) << 16 | 0x330e)
    }

    /// The generator of cpfg's rule choice, as after `seed48({seed, 0, 155})` unless the seed is 0.
    pub fn for_choice(seed: u64) -> Self {
        Self(if seed == 0 { 0 } else { 155 << 32 | seed & 0xffff })
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        let (factor, term) = JUMPS.get(count).copied().unwrap_or_else(|| long_jump(count));
        self.0 = self.0.wrapping_mul(factor).wrapping_add(term);
    }

    /// The number that it will stand at after so many steps.
    #[inline]
    pub fn ahead(mut self, count: usize) -> f64 {
        self.skip(count);
        self.current()
    }

    /// The number that the generator stands at.
    #[inline]
    pub fn current(self) -> f64 {
        (self.0 & ((1 << 48) - 1)) as i64 as f64 / (1u64 << 48) as f64
    }
}

/// What the numbers of one pass are keyed by, besides the seed and the step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Preparation,
    Before,
    Rewriting,
    After,
    Interpreting,
    End,
    /// The options that wait for `Start`.
    Options,
}

/// Each place has this many numbers in a stream that all places share, so that neighbours are
/// served from one block. A place that wants more gets a stream of its own.
const SHARED_DRAWS: usize = 4;
const PLACES_PER_BLOCK: usize = 16;

/// ChaCha, keyed by seed, step, phase and place in the string.
#[derive(Clone, Debug)]
pub(super) struct Keyed {
    key: [u8; 32],
    block: Option<(usize, [u32; SHARED_DRAWS * PLACES_PER_BLOCK])>,
    own_stream: Option<Box<ChaCha8Rng>>,
}

impl Keyed {
    fn draw(&mut self, place: usize, drawn: usize) -> u32 {
        let stream = |number: u64| {
            let mut generator = ChaCha8Rng::from_seed(self.key);
            generator.set_stream(number);
            generator
        };
        if drawn == SHARED_DRAWS {
            self.own_stream = Some(Box::new(stream(place as u64 + 1)));
        }
        if let Some(own) = self.own_stream.as_mut().filter(|_| drawn >= SHARED_DRAWS) {
            return own.next_u32();
        }
        let index = place / PLACES_PER_BLOCK;
        self.block.take_if(|(cached, _)| *cached != index);
        let (_, block) = self.block.get_or_insert_with(|| {
            let mut shared = stream(0);
            shared.set_word_pos((index * SHARED_DRAWS * PLACES_PER_BLOCK) as u128);
            (index, std::array::from_fn(|_| shared.next_u32()))
        });
        block[place % PLACES_PER_BLOCK * SHARED_DRAWS + drawn]
    }
}

/// Under `random: lineage`, each call that draws has a SplitMix64 stream of its own. That is keyed
/// by the pass, the module's lineage, the call's site in the grammar, and how often the module has
/// come to that site. So no draw depends on how many others there were.
#[derive(Clone, Debug, Default)]
struct Streams {
    pass: u64,
    module: u64,
    visits: FxHashMap<u64, u64>,
    state: u64,
}

/// The site of the number that decides a contest among rules.
const CONTEST: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(super) struct Random {
    /// cpfg's generator for `ran` and its kin; `None` in `.lsys`.
    sequence: Option<Rand48>,
    /// That of a homomorphism with a seed, or the main one while that is in use.
    other_sequence: Rand48,
    uses_own_sequence: bool,
    pub choice: Rand48,
    /// cpfg makes normal numbers in pairs, and starts with a spare 0.
    spare_normal: Option<f64>,
    keyed: Keyed,
    streams: Option<Box<Streams>>,
    place: usize,
    drawn: usize,
}

impl Random {
    pub fn new(seed: u64, program: &Program) -> Self {
        let in_sequence = program.habits.draws_in_sequence;
        let mut random = Self {
            sequence: in_sequence.then_some(Rand48(0)),
            other_sequence: Rand48(0),
            uses_own_sequence: false,
            choice: Rand48::for_choice(seed),
            spare_normal: None,
            keyed: Keyed { key: [0; 32], block: None, own_stream: None },
            streams: program.uses_lineage.then(Box::default),
            place: 0,
            drawn: 0,
        };
        random.reseed(seed);
        random.spare_normal = in_sequence.then_some(0.0);
        random
    }

    pub fn reseed(&mut self, seed: u64) {
        self.sequence = self.sequence.map(|_| Rand48::seeded(seed));
        self.spare_normal = None;
        self.rekey(0, seed);
    }

    pub fn is_in_sequence(&self) -> bool {
        self.sequence.is_some()
    }

    /// The generator of `ran` in a `.l` file.
    pub fn sequence(&mut self) -> &mut Rand48 {
        self.sequence.as_mut().expect("the numbers are drawn in sequence")
    }

    pub fn seed_homomorphism(&mut self, seed: u64) {
        self.other_sequence = Rand48::seeded(seed);
    }

    /// Changes to the homomorphism's own sequence, or back to the main one.
    pub fn use_own_sequence(&mut self, is_wanted: bool) {
        let changes = std::mem::replace(&mut self.uses_own_sequence, is_wanted) != is_wanted;
        if let Some(sequence) = self.sequence.as_mut().filter(|_| changes) {
            std::mem::swap(sequence, &mut self.other_sequence);
        }
    }

    pub fn begin(&mut self, phase: Phase, step: usize) {
        self.rekey(1, step as u64);
        self.rekey(2, phase as u64);
        self.place = 0;
        self.move_to_module(0);
    }

    fn rekey(&mut self, part: usize, value: u64) {
        self.keyed.key[part * 8..][..8].copy_from_slice(&value.to_le_bytes());
        (self.keyed.block, self.drawn) = (None, 0);
        if let Some(streams) = &mut self.streams {
            let parts = self.keyed.key.as_chunks().0.iter().map(|&part| u64::from_le_bytes(part));
            **streams =
                Streams { pass: parts.fold(0, mix), module: streams.module, ..Streams::default() };
        }
    }

    /// What the numbers of `.lsys` are keyed by.
    pub fn seed(&self) -> u64 {
        u64::from_le_bytes(self.keyed.key.as_chunks().0[0])
    }

    /// Under `random: lineage`, makes the next numbers those of a module with this key.
    #[inline]
    pub fn move_to_module(&mut self, key: u64) {
        if let Some(streams) = &mut self.streams {
            streams.module = key;
            streams.visits.clear();
        }
    }

    pub fn enter_site(&mut self, site: u64) {
        if let Some(streams) = &mut self.streams {
            let visits = streams.visits.entry(site).or_default();
            *visits += 1;
            streams.state = [streams.module, site, *visits].into_iter().fold(streams.pass, mix);
        }
    }

    #[inline]
    pub fn move_to(&mut self, place: usize) {
        (self.place, self.drawn) = (place, 0);
    }

    /// From 0 up to 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        match &mut self.sequence {
            Some(sequence) => {
                sequence.skip(1);
                sequence.current()
            }
            None => self.keyed_uniform(),
        }
    }

    fn keyed_uniform(&mut self) -> f64 {
        if let Some(streams) = &mut self.streams {
            streams.state = streams.state.wrapping_add(GOLDEN);
            return (scramble(streams.state) >> 11) as f64 / (1u64 << 53) as f64;
        }
        self.drawn += 1;
        f64::from(self.keyed.draw(self.place, self.drawn - 1)) / (1u64 << 32) as f64
    }

    /// The number that decides a contest among rules.
    #[inline]
    pub fn for_contest(&mut self) -> f64 {
        if self.sequence.is_some() {
            return self.choice.current();
        }
        self.enter_site(CONTEST);
        self.keyed_uniform()
    }

    /// The standard normal distribution, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare_normal.take() {
            return spare;
        }
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square < 1.0 && square > 0.0 {
                let scale = (-2.0 * libm::log(square) / square).sqrt();
                self.spare_normal = self.sequence.map(|_| x * scale);
                return y * scale;
            }
        }
    }

    /// The beta distribution, by Cheng's rejection method BA. Both shapes are above 0.
    pub fn beta(&mut self, a: f64, b: f64) -> f64 {
        // Over a quarter of all tries succeed, unless rounding has spoilt an extreme shape.
        const MAX_TRIES: usize = 1000;
        let sum = a + b;
        let spread = if a.min(b) <= 1.0 {
            1.0 / a.min(b)
        } else {
            ((sum - 2.0) / (2.0 * a * b - sum)).sqrt()
        };
        for _ in 0..MAX_TRIES {
            let (u, test) = (self.uniform(), self.uniform());
            let v = spread * libm::log(u / (1.0 - u));
            let w = a * libm::exp(v);
            let bound = sum * libm::log(sum / (b + w)) + (a + 1.0 / spread) * v - libm::log(4.0);
            if bound >= libm::log(u * u * test) {
                return w / (b + w);
            }
        }
        a / sum
    }
}
