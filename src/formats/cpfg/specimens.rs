//! Small files for tests.

pub(crate) const FUNCTION: &str =
    "fver 1 1\nname: wave\nsamples: 4\nflip: off\npoints: 5\n0 0.1\n0.2 1\n0.3 -1\n0.8 3\n1 2\n";

pub(crate) const CONTOUR: &str =
    "cver 1 3\nname: arch\npoints: 4 5\ntype: or\nsamples: 8\n0 0 0 1\n1 0 0 1\n2 1 1 2\n6 3 0 1\n";

/// A 3 by 4 rectangle with a hump, in units of 2.
pub(crate) const SURFACE: &str = "0 3 0 4 0 9
CONTACT POINT X: 0 Y: 0 Z: 0
END POINT X: 1 Y: 2 Z: 3
HEADING X: 0 Y: 1 Z: 0
UP X: 0 Y: 0 Z: 1
SIZE: 2
Hump
TOP COLOR: 0 DIFFUSE: 0.00 BOTTOM COLOR: 0 DIFFUSE: 0.00
AL: ~ A: ~ AR: ~
L: ~ R: ~
BL: ~ B: ~ BR: ~
0 0 0  1 0 0  2 0 0  3 0 0
0 1 0  1 1 9  2 1 9  3 1 0
0 2 0  1 2 9  2 2 9  3 2 0
0 4 0  1 4 0  2 4 0  3 4 0
";

/// A grey image with 7 7 on its bottom row and 1 2 on its top one.
pub(crate) fn sgi(packed: bool) -> Vec<u8> {
    let mut bytes = vec![0x01, 0xda, packed.into(), 1, 0, 2, 0, 2, 0, 2, 0, 1];
    bytes.resize(512, 0);
    if packed {
        bytes.extend([528, 531, 3, 4].into_iter().flat_map(u32::to_be_bytes));
        bytes.extend([2, 7, 0, 0x82, 1, 2, 0]);
    } else {
        bytes.extend([7, 7, 1, 2]);
    }
    bytes
}
