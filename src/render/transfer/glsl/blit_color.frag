#version 450
#extension GL_GOOGLE_include_directive : require
#include "blit.glsl"

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;
layout(set = 0, binding = 0) uniform sampler2D source;

void main()
{
    color = textureLod(source, clamp(place, blit.low, blit.high), 0.0);
    color = to_destination(color, gl_FragCoord.xy);
}
