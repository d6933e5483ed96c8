//! Everything that view files, colour files and `view` statements say.

mod clipping;
mod palette;
mod parts;
mod settings;
mod statement;
mod view_file;

pub(super) use parts::{Contour, Lines, OwnTexture, ViewTexture, load_texture};
pub(crate) use settings::Setup;
pub(crate) use statement::apply_setting;
pub(crate) use view_file::load_view;
