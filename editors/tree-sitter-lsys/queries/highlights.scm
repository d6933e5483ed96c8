; Where two patterns capture one node, the later one holds.

(identifier) @variable
(number) @number @constant.numeric
(string) @string
(comment) @comment
(directive) @keyword.directive

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter
[(operator) "=" "?" "<" ">" "*"] @operator
[(keyword) "let" "for" "in" "step" "if" "else" "while" "do" "array" "grow" "as" "with"] @keyword
(arrow) @keyword.operator

(module name: (identifier) @type)
(module name: (member) @type)
(module name: (symbol) @type.builtin)
(module_declaration name: (identifier) @type)
((module name: (identifier) @type.builtin)
  ; Generated: modules
  (#any-of? @type.builtin "Aim" "Color" "F" "G" "Handle" "Material" "Mesh" "Move" "Part" "Place" "Sweep" "f" "g"))

(function name: (identifier) @function)
(call function: (identifier) @function)
((call function: (identifier) @function.builtin)
  ; Generated: functions
  (#any-of? @function.builtin "abs" "acos" "anchors" "arc" "area" "asin" "atan2" "atan" "base_mesh" "bezier" "biran" "blend" "boundaries" "bounds" "box" "bran" "bspline" "ceil" "centroid" "circle" "clamp" "corners" "cos" "count" "cross" "curveGAL" "curveX" "curveY" "curveZ" "cylinder" "displaced_mesh" "displacement_error" "displacement_map" "displacement_saving" "distance" "dot" "edges" "ellipse" "eroded_map" "eroded_mesh" "erode" "error" "exp" "extrude" "fabs" "fclose" "fflush" "first" "fit_bezier" "flatten" "floor" "footprint_name" "footprint_polygons" "fopen" "format" "fprintf" "frames" "fscanf" "fscan" "func" "graph" "heading" "interpolate" "join" "keyframes" "last" "lathe" "length" "light" "line" "load_contour" "load_displacement" "load_footprints" "load_graph" "load_mesh" "load_surface" "loft" "log" "material" "max" "merge" "min" "mirror" "mix" "mod" "mottled" "normalize" "normal" "nran" "oblong" "offset" "paint" "patch" "point_at" "points" "polygon" "polyline" "position" "printf" "property" "range" "ran" "reach" "rectangles" "rectangle" "regular_polygon" "report_displacement" "resample" "reshape" "reverse" "rgb" "rigid_parts" "roof_deck" "roof_gables" "roof_hips" "roof_rafters" "roof_ridges" "roof_surface" "roof" "rotate" "round" "save_displacement" "scale" "sign" "simplify" "sin" "size" "skeleton_arcs" "skeleton_faces" "skeleton_height" "slice" "smoothstep" "smooth" "sort" "sphere" "spline" "sqrt" "srand" "step" "stone_by_image" "stone_by_material" "stone" "stop" "straight_skeleton" "strata" "sum" "surface" "sweep" "tangent_at" "tan" "torque" "translate" "trim" "tropism" "trunc" "vec3" "vvXmax" "vvXmin" "vvYmax" "vvYmin" "vvZmax" "vvZmin" "walls" "weathering"))

((identifier) @constant.builtin
  ; Generated: constants
  (#any-of? @constant.builtin "false" "pi" "true"))
(param name: (identifier) @constant)
(constant name: (identifier) @constant)
(parameters (identifier) @variable.parameter)
(named_argument name: (identifier) @variable.parameter)
(pattern (module (arguments (identifier) @variable.parameter)))
(setting name: (identifier) @attribute)
(field name: (identifier) @attribute)
(call function: (field name: (identifier) @function))
(given name: (identifier) @constant)
(import name: (identifier) @module)
(_ copy: (identifier) @module)
