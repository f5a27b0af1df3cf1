// What the blit shaders share: struct blit_constants.
layout(push_constant) uniform Blit {
    vec2 corner, size;
    vec2 low, high;
    vec2 chroma_scale;
    vec4 color_matrix[3];
} blit;

vec4 rgb_from(vec3 ycbcr)
{
    vec4 terms = vec4(ycbcr, 1.0);

    return vec4(clamp(vec3(dot(blit.color_matrix[0], terms), dot(blit.color_matrix[1], terms),
                           dot(blit.color_matrix[2], terms)), 0.0, 1.0), 1.0);
}
