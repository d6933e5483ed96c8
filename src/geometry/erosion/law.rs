//! How fast one kind of stone wears: the loss H = Wf / R, from wind and curvature.

use glam::Vec4;

/// The most that a stone may lose in one step, in erosion units.
pub(crate) const MAX_LOSS: f32 = 20.0;
/// The loss is a sum of four ramps over curvature: from a hollow that is out of the wind up to flat
/// ground, on to middle curvature, on to the sharpest edge, and for dust down to the deepest hollow.
const RAMP_STARTS: Vec4 = Vec4::new(-0.6, 0.0, 0.5, 0.0);
const RAMP_ENDS: Vec4 = Vec4::new(0.0, 0.5, 1.0, -1.0);

/// A stone as a user states it. Losses are for one step, in erosion units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Losses {
    /// On flat, sheltered ground.
    pub flat: f32,
    /// At middle curvature, in half the wind.
    pub medium: f32,
    /// On the sharpest edge, in the full wind.
    pub edge: f32,
    /// The wind that reaches everywhere, where the full wind is 1.
    pub ambient: f32,
    /// What the deepest hollow gains.
    pub dust: f32,
    /// Divides the three losses.
    pub hardness: f32,
}

/// The loss that each ramp adds. In this form laws blend to losses between their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ErosionLaw {
    /// In shelter.
    calm: Vec4,
    /// What the full wind adds.
    windy: Vec4,
}

impl Losses {
    /// The nearest values for which resistance falls as curvature rises. Each change is reported.
    pub fn corrected(self, mut warn: impl FnMut(String)) -> Self {
        let mut confine = |name: &str, value: f32, [least, most]: [f32; 2], reason: &str| {
            let used = value.max(least).min(most);
            if used != value {
                warn(format!("`{name}` is {value}, but {reason}; using {}", rounded(used)));
            }
            used
        };
        let range = format!("must be from 0 to {MAX_LOSS}");
        let flat = confine(
            "flat",
            self.flat,
            [0.0, MAX_LOSS / 2.0],
            &format!("must be from 0 to {}", MAX_LOSS / 2.0),
        );
        let reason = format!("must be more than `flat`, and at most {MAX_LOSS}");
        let least_edge = if self.edge > flat * 1.001 { 0.0 } else { 2.0 * flat };
        let edge = confine("edge", self.edge, [least_edge, MAX_LOSS], &reason);
        let bound = if flat > 0.0 { flat / (edge - flat) } else { 0.0 };
        let least_ambient =
            if self.ambient > bound.max(1e-6) { 0.0 } else { (1.1 * bound).max(0.01) };
        let reason =
            format!("must be more than flat / (edge - flat) = {}, and finite", rounded(bound));
        let ambient = confine("ambient", self.ambient, [least_ambient, 1e6], &reason);
        let limits = [flat / ambient, edge / (1.0 + ambient)].map(|soft| soft * (ambient + 0.5));
        let [least, most] = limits.map(rounded);
        let reason =
            format!("resistance falls with curvature only if it is from {least} to {most}");
        let medium = confine("medium", self.medium, limits, &reason);
        let dust = confine("dust", self.dust, [0.0, MAX_LOSS], &range);
        let reason = format!("must be positive, and keep edge / hardness at most {MAX_LOSS}");
        let softest = (edge / MAX_LOSS).max(1e-6);
        let hardness = confine("hardness", self.hardness, [softest, f32::INFINITY], &reason);
        Self { flat, medium, edge, ambient, dust, hardness }
    }

    /// The law of corrected values.
    pub fn law(self) -> ErosionLaw {
        let Self { flat, medium, edge, ambient, dust, hardness } = self;
        // 1 / R at curvature 0, ½ and 1.
        let [flat, medium, edge] =
            [flat / ambient, medium / (ambient + 0.5), edge / (ambient + 1.0)];
        let windy = Vec4::new(flat, medium - flat, edge - medium, 0.0) / hardness;
        ErosionLaw { calm: (windy * ambient).with_w(-dust), windy }
    }
}

fn rounded(value: f32) -> f32 {
    (value * 1e4).round() / 1e4
}

impl ErosionLaw {
    /// The loss in one step. `wind` is from 0 to 1, and `curvature` counts from -1 to 1.
    #[inline]
    pub fn loss(&self, wind: f32, curvature: f32) -> f32 {
        let ramps = ((curvature - RAMP_STARTS) * (RAMP_ENDS - RAMP_STARTS).recip())
            .clamp(Vec4::ZERO, Vec4::ONE);
        ramps.dot(self.calm + self.windy * wind)
    }

    /// The most that one step can change a sample.
    pub fn fastest(&self) -> f32 {
        self.loss(1.0, 1.0).max(-self.loss(0.0, -1.0))
    }

    pub fn blend(self, other: Self, share: f32) -> Self {
        Self { calm: self.calm.lerp(other.calm, share), windy: self.windy.lerp(other.windy, share) }
    }
}
