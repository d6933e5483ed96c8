//! The settings of a `view` statement: `view angle: 25, background: "#fff"`.

#[derive(Debug)]
pub(crate) struct Setting {
    pub name: &'static str,
    pub reader: Reader,
    /// The types it takes, such as `"number"` or `"[string]"`.
    pub types: &'static [&'static str],
    pub text: &'static str,
    /// A whole grammar, which the tests run.
    pub example: &'static str,
}

/// What reads a setting, and so must run after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reader {
    /// The turtle, and so every sub-model.
    Turtle,
    /// `func`.
    Graphs,
    /// `curveX` and its kin.
    Curves,
    /// Only pictures, which come after the run.
    Picture,
}

pub(crate) const SETTINGS: &[Setting] = &[
    Setting {
        name: "angle",
        reader: Reader::Turtle,
        types: &["number"],
        text: "The angle of a turn that has no parameter, in degrees. It starts as 45.",
        example: "view angle: 60\nAxiom: F+F",
    },
    Setting {
        name: "width",
        reader: Reader::Turtle,
        types: &["number"],
        text: "The width that segments start with: 0.1, or 1 for lines measured in pixels.",
        example: "view width: 0.3\nAxiom: F",
    },
    Setting {
        name: "width_step",
        reader: Reader::Turtle,
        types: &["number"],
        text: "What `#` adds to the width and `!` subtracts, when they have no parameter.",
        example: "view width_step: 0.02\nAxiom: F ! F ! F",
    },
    Setting {
        name: "lines",
        reader: Reader::Turtle,
        types: &["string"],
        text: "How segments are drawn: \"cylinder\", \"polygon\" (flat ribbons) or \"pixel\" \
               (plain lines, with widths in pixels).",
        example: "view lines: \"pixel\"\nAxiom: F+F",
    },
    Setting {
        name: "tapered",
        reader: Reader::Turtle,
        types: &["number"],
        text: "Whether segments taper into one another where the width changes. On unless set to 0.",
        example: "view tapered: 0\nAxiom: F !(0.05) F",
    },
    Setting {
        name: "joints",
        reader: Reader::Turtle,
        types: &["string"],
        text: "How cylinders meet: \"smooth\" joins them into limbs, and \"none\" leaves each a solid \
               of its own.",
        example: "view joints: \"none\"\nAxiom: F+F",
    },
    Setting {
        name: "sides",
        reader: Reader::Turtle,
        types: &["number"],
        text: "The number of sides that cylinders and tubes start with: 16.",
        example: "view sides: 6\nAxiom: F",
    },
    Setting {
        name: "caps",
        reader: Reader::Turtle,
        types: &["number"],
        text: "Whether cylinders and tubes are closed at their ends. On unless set to 0.",
        example: "view caps: 0\nAxiom: F",
    },
    Setting {
        name: "twist",
        reader: Reader::Turtle,
        types: &["number"],
        text: "Whether tubes roll with the turtle. Off unless set to 1, so that they twist as \
               little as they can.",
        example: "view twist: 1\nAxiom: @Gs f /(90) @Ge(8)",
    },
    Setting {
        name: "scale",
        reader: Reader::Turtle,
        types: &["number"],
        text: "The scale that the turtle starts with.",
        example: "view scale: 2\nAxiom: F",
    },
    Setting {
        name: "scale_step",
        reader: Reader::Turtle,
        types: &["number"],
        text: "The factor of `@Di` and `@Dd`, when they have no parameter.",
        example: "view scale_step: 1.5\nAxiom: F @Dd F",
    },
    Setting {
        name: "color",
        reader: Reader::Turtle,
        types: &["string", "vec3"],
        text: "The colour that the turtle starts with.",
        example: "view color: \"#4a7c3a\"\nAxiom: F",
    },
    Setting {
        name: "colors",
        reader: Reader::Turtle,
        types: &["[string]", "[vec3]", "[material]"],
        text: "The colours that `;` steps through. `;(0)` is the first, and they repeat.",
        example: "view colors: [\"#6b4a2f\", \"#4a7c3a\"]\nAxiom: F ; F",
    },
    Setting {
        name: "textures",
        reader: Reader::Turtle,
        types: &["[string]"],
        text: "The image files of `@Tx(id)`, counted from 1.",
        example: "view textures: [\"std/bark.png\"]\nAxiom: @Tx(1) !(0.4) F",
    },
    Setting {
        name: "contours",
        reader: Reader::Turtle,
        types: &["[curve]"],
        text: "The cross-sections of `@#(id)`, counted from 1.",
        example: "view contours: [circle(1)]\nAxiom: @#(1) @Gs f @Ge",
    },
    Setting {
        name: "graphs",
        reader: Reader::Graphs,
        types: &["[curve]"],
        text: "The functions of `func(id, x)`, counted from 1.",
        example: "view graphs: [load_graph(\"std/leaf_width.func\")]\nAxiom: F(func(1, 0.2))",
    },
    Setting {
        name: "curves",
        reader: Reader::Curves,
        types: &["[curve]"],
        text: "The curves of `curveX`, `curveY`, `curveZ` and `curveGAL`, counted from 1.",
        example: "view curves: [circle(2)]\nAxiom: F(curveGAL(1))",
    },
    Setting {
        name: "surfaces",
        reader: Reader::Turtle,
        types: &["[surface]"],
        text: "The surfaces that `~` draws.",
        example: "view surfaces: [surface(\"l\", grow(0) { @c(1) })]\nAxiom: F ~l",
    },
    Setting {
        name: "tropisms",
        reader: Reader::Turtle,
        types: &["[tropism]"],
        text: "What bends the turtle before each move. `@Ts` counts them from 1.",
        example: "view tropisms: [tropism(vec3(0, -1, 0), 0.2)]\nAxiom: +(60) F F F",
    },
    Setting {
        name: "background",
        reader: Reader::Picture,
        types: &["string", "vec3"],
        text: "The colour behind the model in pictures.",
        example: "view background: \"#fff\"\nAxiom: F",
    },
    Setting {
        name: "style",
        reader: Reader::Picture,
        types: &["string"],
        text: "How pictures are drawn: \"shaded\", \"toon\" or \"ink\".",
        example: "view style: \"toon\"\nAxiom: @O(1)",
    },
    Setting {
        name: "palette",
        reader: Reader::Picture,
        types: &["[string]", "[vec3]"],
        text: "The colours of the toon style's bands, darkest or farthest first.",
        example: "view palette: [\"#235\", \"#58a\", \"#def\"], style: \"toon\"\nAxiom: @O(1)",
    },
    Setting {
        name: "bands",
        reader: Reader::Picture,
        types: &["string"],
        text: "What the toon style's bands follow: \"light\" or \"depth\".",
        example: "view bands: \"depth\", style: \"toon\"\nAxiom: @O(1)",
    },
    Setting {
        name: "unlit",
        reader: Reader::Picture,
        types: &["number"],
        text: "Whether surfaces show their plain colour, with no lighting.",
        example: "view unlit: 1\nAxiom: @O(1)",
    },
    Setting {
        name: "ground",
        reader: Reader::Picture,
        types: &["number"],
        text: "Whether the model stands on a floor that takes its shadow.",
        example: "view ground: 0\nAxiom: F",
    },
    Setting {
        name: "lights",
        reader: Reader::Picture,
        types: &["[light]"],
        text: "The lights. With none, pictures light themselves.",
        example: "view lights: [light(vec3(1, 2, 1))]\nAxiom: @O(1)",
    },
    Setting {
        name: "direction",
        reader: Reader::Picture,
        types: &["vec3"],
        text: "The direction from the model toward the eye.",
        example: "view direction: vec3(0, 0, 1)\nAxiom: F+F",
    },
    Setting {
        name: "eye",
        reader: Reader::Picture,
        types: &["vec3"],
        text: "The eye's own place. Without it the picture frames itself.",
        example: "view eye: vec3(3, 2, 5)\nAxiom: F+F",
    },
    Setting {
        name: "target",
        reader: Reader::Picture,
        types: &["vec3"],
        text: "The point looked at; by default the model's centre.",
        example: "view target: vec3(0, 1, 0)\nAxiom: F+F",
    },
    Setting {
        name: "projection",
        reader: Reader::Picture,
        types: &["string"],
        text: "\"parallel\" or \"perspective\".",
        example: "view projection: \"parallel\"\nAxiom: F+F",
    },
    Setting {
        name: "fov",
        reader: Reader::Picture,
        types: &["number"],
        text: "The vertical field of view of a perspective picture, in degrees.",
        example: "view fov: 50\nAxiom: F+F",
    },
    Setting {
        name: "roll",
        reader: Reader::Picture,
        types: &["number"],
        text: "Turns the picture counter-clockwise, in degrees.",
        example: "view roll: 90\nAxiom: F+F",
    },
    Setting {
        name: "zoom",
        reader: Reader::Picture,
        types: &["number"],
        text: "Scales the model in the picture; 1 just fits it.",
        example: "view zoom: 0.8\nAxiom: F+F",
    },
    Setting {
        name: "frame",
        reader: Reader::Picture,
        types: &["[vec3]"],
        text: "Points whose box the picture frames, in place of the model's.",
        example: "view frame: [vec3(-2, 0, -2), vec3(2, 4, 2)]\nAxiom: F+F",
    },
];
