//! How fast one kind of stone wears: the loss H = Wf / R, from wind and curvature.

use glam::FloatExt;

/// The most that a stone may lose in one step, in erosion units.
pub(crate) const MOST_LOSS: f32 = 20.0;
/// A hollow this deeply curved is out of the wind altogether.
const CALM_HOLLOW: f32 = 0.3;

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Law {
    /// 1 / R at curvature 0, ½ and 1.
    softness: [f32; 3],
    ambient: f32,
    dust: f32,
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
        let range = format!("must be from 0 to {MOST_LOSS}");
        let flat = confine(
            "flat",
            self.flat,
            [0.0, MOST_LOSS / 2.0],
            &format!("must be from 0 to {}", MOST_LOSS / 2.0),
        );
        let reason = format!("must be more than `flat`, and at most {MOST_LOSS}");
        let least_edge = if self.edge > flat * 1.001 { 0.0 } else { 2.0 * flat };
        let edge = confine("edge", self.edge, [least_edge, MOST_LOSS], &reason);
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
        let dust = confine("dust", self.dust, [0.0, MOST_LOSS], &range);
        let reason = format!("must be positive, and keep edge / hardness at most {MOST_LOSS}");
        let softest = (edge / MOST_LOSS).max(1e-6);
        let hardness = confine("hardness", self.hardness, [softest, f32::INFINITY], &reason);
        Self { flat, medium, edge, ambient, dust, hardness }
    }

    /// The law of corrected values.
    pub fn law(self) -> Law {
        let Self { flat, medium, edge, ambient, dust, hardness } = self;
        let softness = [flat / ambient, medium / (ambient + 0.5), edge / (ambient + 1.0)];
        Law { softness: softness.map(|soft| soft / hardness), ambient, dust }
    }
}

fn rounded(value: f32) -> f32 {
    (value * 1e4).round() / 1e4
}

impl Law {
    /// The loss in one step. `wind` is from 0 to 1, and `curvature` counts from -1 to 1.
    pub fn loss(&self, wind: f32, curvature: f32) -> f32 {
        let [flat, medium, edge] = self.softness;
        let force = self.ambient + wind;
        // Ramps, since on a rough surface no branch on curvature could be predicted.
        let ramp = |from: f32, to: f32| ((curvature - from) * (1.0 / (to - from))).clamp(0.0, 1.0);
        let softness = flat * ramp(-CALM_HOLLOW, 0.0)
            + (medium - flat) * ramp(0.0, 0.5)
            + (edge - medium) * ramp(0.5, 1.0);
        force * softness - self.dust * ramp(0.0, -1.0)
    }

    /// The most that one step can change a sample.
    pub fn fastest(&self) -> f32 {
        self.loss(1.0, 1.0).max(self.dust)
    }

    pub fn blend(self, other: Self, share: f32) -> Self {
        Self {
            softness: [0, 1, 2].map(|i| self.softness[i].lerp(other.softness[i], share)),
            ambient: self.ambient.lerp(other.ambient, share),
            dust: self.dust.lerp(other.dust, share),
        }
    }
}
