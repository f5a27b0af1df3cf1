#version 450
#extension GL_GOOGLE_include_directive : require
#include "blit.glsl"

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;
layout(set = 0, binding = 0) uniform sampler2D luma;
layout(set = 0, binding = 1) uniform sampler2D blue;
layout(set = 0, binding = 2) uniform sampler2D red;

void main()
{
    vec2 inside = clamp(place, blit.low, blit.high);
    vec2 chroma = inside * blit.chroma_scale;

    color = rgb_from(vec3(textureLod(luma, inside, 0.0).r, textureLod(blue, chroma, 0.0).r,
                          textureLod(red, chroma, 0.0).r));
    color = to_destination(color, gl_FragCoord.xy);
}
