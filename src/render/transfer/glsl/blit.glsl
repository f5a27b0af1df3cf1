// What the blit shaders share: struct blit_constants.
#include "../../../vk/color.glsl"

layout(push_constant) uniform Blit {
    vec2 corner, size;
    vec2 low, high;
    vec2 chroma_scale;
    vec4 color_matrix[3];
    Conversion color;
} blit;

vec4 rgb_from(vec3 ycbcr)
{
    vec4 terms = vec4(ycbcr, 1.0);

    return vec4(clamp(vec3(dot(blit.color_matrix[0], terms), dot(blit.color_matrix[1], terms),
                           dot(blit.color_matrix[2], terms)), 0.0, 1.0), 1.0);
}

layout(constant_id = 0) const bool converts_color = false;
layout(constant_id = 1) const bool dithers = false;

vec4 to_destination(vec4 color, vec2 pixel)
{
    if (converts_color)
        color.rgb = convert_color(color.rgb, blit.color.from, blit.color.to);
    if (dithers)
        color.rgb = dither(color.rgb, ivec2(pixel), blit.color.dither_step);
    return color;
}
