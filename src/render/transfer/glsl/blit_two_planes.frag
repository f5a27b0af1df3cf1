#version 450
#extension GL_GOOGLE_include_directive : require
#include "blit.glsl"

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;
layout(set = 0, binding = 0) uniform sampler2D luma;
layout(set = 0, binding = 1) uniform sampler2D chroma;

void main()
{
    vec2 inside = clamp(place, blit.low, blit.high);

    color = rgb_from(vec3(textureLod(luma, inside, 0.0).r, textureLod(chroma, inside * blit.chroma_scale, 0.0).rg));
    color = to_destination(color, gl_FragCoord.xy);
}
