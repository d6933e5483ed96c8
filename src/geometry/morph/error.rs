//! Why poses cannot be blended.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum MorphError {
    #[error("there are no poses")]
    NoPoses,
    /// Poses are counted from 1.
    #[error("poses 1 and {pose} don't correspond: {difference}")]
    Mismatch { pose: usize, difference: String },
    #[error("pose {pose} has a vertex that is not finite")]
    NotFinite { pose: usize },
    #[error("there are {count} {what}, more than the limit of {limit}")]
    TooMany { count: usize, what: &'static str, limit: usize },
    #[error(
        "the poses have {triangles} triangles together, more than the limit of {limit} for plain mean shift"
    )]
    TooLargeForMeanShift { triangles: usize, limit: usize },
    #[error("`{name}` is {value}, outside its limits of {min} to {max}")]
    OutOfRange { name: &'static str, value: f64, min: f64, max: f64 },
    #[error("`t` is {0}, but must be a finite number")]
    TimeNotFinite(f64),
    #[error("the weights sum to {0}, but must sum to more than 0")]
    WeightsNotPositive(f64),
    #[error(
        "the weights nearly cancel: without their signs they come to more than {limit} times their sum"
    )]
    WeightsCancel { limit: f64 },
    #[error("the mesh's triangles are too tangled to solve for: they form no surface")]
    Tangled,
    #[error("the mesh's triangles differ too much in size to solve for")]
    IllConditioned,
    #[error("the blended shape is too large for its coordinates")]
    Overflow,
}
