#version 450
#extension GL_GOOGLE_include_directive : require
#include "blit.glsl"

layout(location = 0) in vec2 place;
layout(set = 0, binding = 0) uniform sampler2D source;

void main()
{
    gl_FragDepth = textureLod(source, place, 0.0).r;
}
