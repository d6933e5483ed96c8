// The GLSL programs. Lights and toon bands follow the ones in src/render, which makes the PNG.

/** The most colours of a toon palette that the page uses. */
export const PALETTE_SIZE = 32;

const HEAD = `#version 300 es
precision highp float;
precision highp sampler2D;
precision highp sampler2DShadow;
`;

const PLACED = `${HEAD}
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;
layout(location = 4) in mat4x3 placement;
uniform mat4 camera;
out vec3 atPosition, atNormal, atColor;
out vec2 atUv;
flat out float handedness;
void main() {
  atPosition = placement * vec4(position, 1);
  // The cofactors turn normals as the inverse transpose does, and also exist for a flattened mesh.
  mat3 m = mat3(placement) / length(abs(placement[0]) + abs(placement[1]) + abs(placement[2]));
  atNormal = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * normal;
  handedness = determinant(m) < 0. ? -1. : 1.;
  atUv = vec2(uv.x, 1. - uv.y);
  atColor = color;
  gl_Position = camera * vec4(atPosition, 1);
}`;

const SUNLIGHT = `
uniform sampler2DShadow shadows;
uniform mat4 sun;
float sunlight(vec3 position, float softness) {
  vec3 at = (sun * vec4(position, 1)).xyz * .5 + .5;
  if (any(greaterThan(abs(at.xy - .5), vec2(.5)))) return 1.;
  vec2 reach = softness / vec2(textureSize(shadows, 0));
  float sum = 0.;
  for (int y = -1; y <= 1; y++)
    for (int x = -1; x <= 1; x++)
      sum += textureLod(shadows, vec3(at.xy + vec2(x, y) * reach, min(at.z - .001, .9999)), 0.);
  return sum / 9.;
}`;

const TEXEL = `
in vec2 atUv;
uniform sampler2D image;
uniform float isTextured;
vec4 texel() {
  vec4 found = isTextured > 0. ? texture(image, atUv) : vec4(1);
  if (found.a < .5) discard;
  return found;
}`;

const SURFACE = `${HEAD}${SUNLIGHT}${TEXEL}
in vec3 atPosition, atNormal, atColor;
flat in float handedness;
uniform vec3 front, back, emission, eye, palette[${PALETTE_SIZE}];
uniform mat3 toCamera;
uniform vec4 depthBands;
uniform float opacity, roughness, metallic, hasColors, isLit, isToon, bands, shadowTexel;
out vec4 result;

const vec3 KEY = vec3(-.516, .615, .595), FILL = vec3(.78, .05, .62), RIM = vec3(.6, .45, -.66);
const vec3 TINTS[4] = vec3[](vec3(.55, .54, .66), vec3(.76, .75, .83), vec3(.95), vec3(1.1, 1.09, 1.05));

vec3 toon(vec3 color, vec3 normal, float sunny) {
  float level = .2 + .15 * normal.y + .65 * max(dot(normal, KEY), 0.) * sunny;
  if (depthBands != vec4(0)) level = dot(depthBands, vec4(atPosition, 1));
  level = clamp(level, 0., .999);
  return bands > 0. ? palette[int(level * bands)] : color * TINTS[int(level * 4.)];
}

vec3 shaded(vec3 color, vec3 normal, vec3 toEye, float sunny) {
  color = pow(color, vec3(2.2));
  vec3 key = vec3(.92, .85, .74) * max(dot(normal, KEY), 0.) * sunny;
  vec3 sky = mix(vec3(.2, .18, .16), vec3(.36, .39, .44), normal.y * .5 + .5);
  vec3 light = key + sky + vec3(.15, .17, .21) * max(dot(normal, FILL), 0.) + .22 * max(dot(normal, RIM), 0.);
  float sharpness = 2. / max(pow(roughness, 4.), .002);
  float glint = pow(max(dot(normal, normalize(KEY + toEye)), 0.), sharpness) * (sharpness + 2.) / 8.;
  light = color * light * (1. - .3 * metallic) + mix(vec3(.04), color * .5, metallic) * glint * key;
  light += pow(emission, vec3(2.2));
  float peak = max(light.r, max(light.g, light.b));
  if (peak > .75) light *= (1. - .0625 / (peak - .5)) / peak;
  return pow(light, vec3(1. / 2.2));
}

void main() {
  float side = gl_FrontFacing ? 1. : -1.;
  vec3 color = (hasColors > 0. ? atColor : side * handedness > 0. ? front : back) * texel().rgb;
  if (isLit > 0.) {
    vec3 normal = normalize(atNormal) * side;
    float sunny = sunlight(atPosition + normal * 2.5 * shadowTexel, 1.2);
    normal = toCamera * normal;
    color = isToon > 0. ? toon(color, normal, sunny)
                        : shaded(color, normal, toCamera * normalize(eye - atPosition), sunny);
  }
  result = vec4(color, 1) * opacity;
}`;

const CORNER = "vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2. - 1.;";

const FLOOR = `${HEAD}
uniform mat4 camera;
uniform vec4 disc;
out vec3 atPosition;
out vec2 atCorner;
void main() {
  ${CORNER}
  atCorner = corner;
  atPosition = disc.xyz + vec3(corner.x, 0, corner.y) * disc.w;
  gl_Position = camera * vec4(atPosition, 1);
}`;

const FLOOR_SHADOW = `${HEAD}${SUNLIGHT}
in vec3 atPosition;
in vec2 atCorner;
out vec4 result;
void main() {
  result = vec4(.1, .1, .2, 1) * .2 * (1. - sunlight(atPosition, 2.)) * (1. - smoothstep(.5, 1., length(atCorner)));
}`;

const OUTLINE = `${HEAD}
uniform sampler2D image;
uniform vec3 pen;
uniform vec2 depths;
uniform float reach, pixelAngle;
out vec4 result;
// The inverse of distance, which changes evenly across a plane.
float nearness(ivec2 at) {
  float depth = texelFetch(image, clamp(at, ivec2(0), textureSize(image, 0) - 1), 0).r;
  return mix(1. / depths.x, 1. / depths.y, depth);
}
float bend(ivec2 at, ivec2 stride) {
  float here = nearness(at);
  return abs(nearness(at + stride) + nearness(at - stride) - 2. * here) / here;
}
void main() {
  // The depth image has four samples to a pixel, which smooths the line.
  float cover = 0.;
  for (int i = 0; i < 4; i++) {
    ivec2 at = 2 * ivec2(gl_FragCoord.xy) + ivec2(i & 1, i >> 1);
    float most = max(bend(at, ivec2(reach, 0)), bend(at, ivec2(0, reach)));
    cover += smoothstep(1., 2.5, most / (pixelAngle * reach)) / 4.;
  }
  result = vec4(pen, 1) * cover;
}`;

/** Each program's vertex and fragment shader. */
export const PROGRAMS = {
  surface: [PLACED, SURFACE],
  depth: [PLACED, `${HEAD}${TEXEL} void main() { texel(); }`],
  floor: [FLOOR, FLOOR_SHADOW],
  outline: [`${HEAD} void main() { ${CORNER} gl_Position = vec4(corner, 0, 1); }`, OUTLINE],
};
